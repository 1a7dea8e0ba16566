# A crate seals the only door: the gap on each side of it is 15 cm.
map: maps/two-rooms.yaml
robot: {radius: 0.22}
start: [1.2, 3.8, 0.0]
goal: [7.8, 1.0, 0.0]
objects:
- {id: crate, pose: [4.375, 2.5, 0.0], size: [0.6, 0.7]}
- {id: bin, pose: [3.5, 0.7, 0.0], radius: 0.22}
- {id: desk, pose: [5.7, 4.35, 0.0], size: [1.6, 0.7], fixed: true}
