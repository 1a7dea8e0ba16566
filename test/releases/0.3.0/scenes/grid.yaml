grid: ["S.B.G", ".B#.."]
fixed: [[1, 1]]
move_time: 2
push_time: 3
algorithm: mo
max_push: 4
