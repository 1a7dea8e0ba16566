# What one of pamo's Nav2 plugins knows of the robot. It is sent again whenever it changes.

# The frames of the plugin's costmap.
string global_frame
string robot_base_frame

# The outline without its padding, in metres. Nav2 draws a circle with 16 corners.
geometry_msgs/Point32[] footprint
float64 footprint_padding

# The numbers and flags among the wrapped plugin's parameters, less its name. A flag is 0 or 1.
string[] parameter_names
float64[] parameter_values
