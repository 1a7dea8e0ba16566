# A rectangular robot in a storeroom where every aisle has something in it.
map: maps/storeroom.yaml
robot: {size: [0.56, 0.42]}
start: [1.0, 1.0, 1.57]
goal: [11.0, 7.0, 1.57]
objects:
- {id: pallet, pose: [3.9, 0.92, 0.05], size: [0.9, 1.0], fixed: true}
- {id: crate-1, pose: [4.7, 3.0, 0.05], size: [0.6, 0.7]}
- {id: crate-2, pose: [4.6, 5.0, -0.1], size: [0.6, 0.7]}
- {id: crate-3, pose: [3.4, 7.08, 0.1], size: [0.7, 0.8]}
- {id: crate-4, pose: [8.0, 0.92, 0.3], size: [0.7, 0.7]}
- {id: crate-5, pose: [9.2, 5.0, 0.0], size: [0.6, 0.7]}
- {id: crate-6, pose: [8.4, 7.08, -0.15], size: [0.6, 0.8]}
- {id: drum, pose: [8.6, 3.0, 0.0], radius: 0.35}
- {id: bin, pose: [0.6, 4.6, 0.0], radius: 0.22}
- {id: carton, pose: [11.2, 2.0, 0.6], size: [0.5, 0.4]}
- id: corner-desk
  pose: [0.9, 7.1, 0.0]
  polygon: [[-0.6, -0.6], [-0.1, -0.6], [-0.1, 0.1], [0.8, 0.1], [0.8, 0.6], [-0.6, 0.6]]
  fixed: true
