# A differential drive, as the planner's parameters describe it.

# The outline about the middle of the axle, in metres: a circle or a polygon.
float64 radius
geometry_msgs/Point32[] footprint

# Top speeds in m/s and rad/s. A reverse speed of 0 forbids reversing.
float64 speed
float64 push_speed
float64 reverse_speed
float64 turn_rate

# Metres kept from whatever is not being pushed.
float64 margin
