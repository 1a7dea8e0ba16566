# Where a pushed object is expected to go.

string id
# One pose for each of the robot's poses, from the segment's first to its last.
geometry_msgs/Pose[] poses
