# A path with its pushes. A failure has an empty path and says why, so that whatever follows plans stops.

std_msgs/Header header
nav_msgs/Path path
Segment[] segments

# Metres driven, seconds expected, and metres driven while pushing.
float64 length
float64 duration
float64 push_distance

# True only when the search proved it.
bool optimal
# The pushes did not go well under every mass and friction that the search tried, and it found no better plan.
bool delicate

# 0, or one of the codes in ComputePlan's result.
uint16 error_code
string error_msg

# Names the plan in Heartbeat and Progress. The rest of an earlier plan keeps its id.
uint64 id
# The plan answers an action and is only shown. Nothing should start or stop driving because of it.
bool preview
# The robot that the plan was made for. All zeros if that is not known.
Robot robot
