# Every key of a floor, none at its default.
map: room.yaml
keepout: zone.yaml
robot: {size: [0.4, 0.3], speed: 0.4, push_speed: 0.2, reverse_speed: 0, turn_rate: 0.8, margin: 0.04}
start: [-0.4, 0.5, 0.1]
goal: [1.8, 0.9, 1.57]
allow_unknown: true
tolerance: 0.2
objects:
- {id: crate, pose: [1.1, 0.5, 0.05], size: [0.4, 0.5], mass: 4}
- {pose: [0.0, 1.2, 0.0], radius: 0.15}
- {id: "stand: 2", pose: [0.2, -0.3, 0.0], polygon: [[-0.2, -0.1], [0.2, -0.1], [0.0, 0.2]], fixed: true}
imprints:
- {id: crate, pose: [0.5, 0.5, 0.0], size: [0.4, 0.5]}
algorithm: hybrid
max_push: 2.5
timeout: 1500ms
memory_limit: 256MiB
touch_cost: 3
clearance: 0.25
effort: 2
paper_preset: true
