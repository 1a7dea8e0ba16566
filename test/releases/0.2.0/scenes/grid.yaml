grid: ["S.B.G", "..#.."]
move_time: 2
push_time: 3
algorithm: mo
max_push: 4
