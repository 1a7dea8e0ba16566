# Every key of a floor, none at its default.
map: room.yaml
keepout: zone.yaml
seen: room.yaml
robot: {size: [0.4, 0.3], speed: 0.4, push_speed: 0.2, reverse_speed: 0, turn_rate: 0.8, margin: 0.04}
start: [-0.4, 0.5, 0.1]
goal: [1.8, 0.9, 1.57]
end_anywhere: true
allow_unknown: true
tolerance: 0.2
objects:
- {id: crate, pose: [1.1, 0.5, 0.05], size: [0.4, 0.5], mass: 4, kind: cart, to: [1.5, 0.5, 0.1]}
- {pose: [0.0, 1.2, 0.0], radius: 0.15, to: [0.4, 1.2]}
- {id: "stand: 2", pose: [0.2, -0.3, 0.0], polygon: [[-0.2, -0.1], [0.2, -0.1], [0.0, 0.2]], fixed: true}
- {id: door, pose: [1.2, 1.3, 0.0], size: [0.7, 0.04], kind: door, opens: -1.2, closer: 3}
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
