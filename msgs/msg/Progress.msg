# How a controller is getting on with a plan. It sends this ten times a second, also while idle.

std_msgs/Header header
uint64 plan_id

uint8 IDLE=0
uint8 DRIVING=1
uint8 PUSHING=2
uint8 WAITING=3      # tf or the scan is late
uint8 BLOCKED=4      # the scan shows something in the way
uint8 BACKING_OFF=5  # from a push that failed
uint8 ARRIVED=6
uint8 STRAYED=7      # the robot has left the path
uint8 SLIPPED=8      # the pushed object has left its track
uint8 STALLED=9      # the pushed object would not move
uint8 state

# The poses and metres that are still to drive.
uint32 poses_left
float64 distance_left

# The object of the current or failed push, and whether it has moved at all.
string object_id
bool budged

# For BLOCKED, where the obstacle is.
geometry_msgs/Point obstacle

string reason
