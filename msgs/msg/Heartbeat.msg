# A sign of life, 20 times a second of wall time, from the detector and from the planner while it is active.
# When heartbeats cease, the robot must stand still.

# The plan for the current goal_pose, which may be driven now. 0 if there is none, and from the detector.
uint64 plan_id
