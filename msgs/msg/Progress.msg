# How a controller is getting on with a plan. It sends this several times a second while it has one.

std_msgs/Header header
uint64 plan_id

uint8 FOLLOWING=0
uint8 WAITING=1   # held up by something that may pass, such as an obstacle in the scan or late tf
uint8 ARRIVED=2
uint8 STRAYED=3   # the robot or the pushed object has left the plan, and a new one is needed
uint8 STALLED=4   # the push made no progress, and the robot has backed off
uint8 state

# The last pose that the robot has passed, counted from the start of the whole plan.
uint32 index
# Metres still to drive.
float64 distance_remaining
# The object that is being pushed or would not move; otherwise empty.
string object_id
# Why, in words, unless the state is FOLLOWING.
string reason
