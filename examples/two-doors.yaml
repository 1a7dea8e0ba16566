# A crate blocks the near door. Pushing it is quicker; with --max-push 0 the robot takes the far one.
map: maps/two-doors.yaml
robot: {radius: 0.22}
start: [1.5, 1.5, 0.0]
goal: [7.2, 0.6, 0.0]
objects:
- {id: crate, pose: [4.975, 1.5, 0.0], size: [0.6, 0.7]}
- {id: bin, pose: [3.6, 3.4, 0.0], radius: 0.22}
- {id: bench, pose: [6.5, 4.45, 0.0], size: [1.5, 0.5], fixed: true}
