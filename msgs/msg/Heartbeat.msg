# The planner's sign of life, 20 times a second of wall time while it is active.

# The plan that may be driven now. With 0, or when heartbeats cease, the robot must stand still.
uint64 plan_id
