# Three doorways on the way: a shut door, then a chair, then a crate.
map: maps/office.yaml
robot: {size: [0.5, 0.44]}
start: [0.8, 2.4, 0.6]
goal: [5.9, 0.6, 3.14]
objects:
- {id: door, kind: door, pose: [2.56, 3.45, -1.571], size: [0.86, 0.04], opens: 1.6}
- {id: chair, kind: chair, pose: [5.1, 3.65, 0.05], size: [0.45, 0.45]}
- {id: crate, pose: [6.95, 2.05, 0.0], size: [0.5, 0.5]}
- {id: desk, pose: [3.9, 0.5, 0.0], size: [1.6, 0.7], fixed: true}
