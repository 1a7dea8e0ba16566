# The kinds of object that pamo knows. To add your own, write a file like this one and name it in the parameter kinds_file.
# A kind is never a permission. Sizes are [least, most], in metres.
version: 1
kinds:
  # A laser sees the whole of these.
  - {name: box, posts: 0, moves: slides}
  - {name: bin, posts: 0, moves: slides}

  # It sees a post at each corner. The outline reaches `overhang` beyond their middles.
  # With `open_below` a bumper meets only the posts, so a robot that would fit between them does not push.
  - {name: chair, posts: 4, thickness: [0.018, 0.05], length: [0.35, 0.6], width: [0.35, 0.6], overhang: 0.02, open_below: true, moves: slides}
  - {name: cart, posts: 4, thickness: [0.018, 0.05], length: [0.55, 1.05], width: [0.35, 0.65], overhang: 0.035, moves: rolls}

  # It sees one column, and the base passes under its beam.
  - {name: office_chair, posts: 1, thickness: [0.04, 0.06], radius: [0.25, 0.35], moves: rolls}

  # It sees a straight face that ends at a doorway's side, and turns about that end.
  - {name: door, posts: 0, length: [0.6, 1.2], width: [0.03, 0.05], moves: swings}
