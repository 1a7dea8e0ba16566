# A push has ended.

std_msgs/Header header
string id
string kind
geometry_msgs/Pose before
geometry_msgs/Pose after
