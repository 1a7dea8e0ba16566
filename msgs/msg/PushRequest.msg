# The planner asks whether an object may be pushed. Answer by calling pamo/allow_push with its id.

std_msgs/Header header

# Its id is empty once nothing is asked any more.
MovableObject object
# What the laser takes it for, such as chair or door. Empty for a plain box or disc.
string kind

# Seconds that the push would save. Infinite if there is no other way.
float64 time_saved
