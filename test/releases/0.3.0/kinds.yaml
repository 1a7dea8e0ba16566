# Every key of a kind, and each of the forms that it takes.
version: 1
kinds:
  - {name: crate, posts: 0, moves: slides}
  - {name: stool, posts: 4, thickness: [0.02, 0.04], length: [0.3, 0.4], width: [0.28, 0.38], overhang: 0.01, open_below: true}
  - {name: drip_stand, posts: 1, thickness: [0.02, 0.03], radius: [0.2, 0.3], moves: rolls}
  - {name: gate, posts: 0, length: [0.7, 1.4], width: [0.02, 0.06], moves: swings}
