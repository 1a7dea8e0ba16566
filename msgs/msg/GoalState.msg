# What became of the last goal_pose. Sent whenever that changes.

std_msgs/Header header
geometry_msgs/Pose goal

uint8 PLANNING=0  # there is no plan at the moment, and the planner is looking for one
uint8 ACTIVE=1    # there is a plan
uint8 ARRIVED=2
uint8 CANCELED=3
uint8 FAILED=4
uint8 state

# For FAILED, one of the codes in ComputePlan's result.
uint16 error_code
string reason
