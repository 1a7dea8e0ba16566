# Every object that the planner should know of. Each message replaces the one before.

std_msgs/Header header
MovableObject[] objects
