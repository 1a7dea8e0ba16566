# The newest form of the plan that is being driven. A repair moves poses, but adds and removes none.

# The whole plan, under its id. Counted from the end, its poses are those of the plan as it was given.
Plan plan

# Unless the reason is empty, the robot must stop with this many poses left, and wait.
uint32 stop_before
string reason
