image: zone.pgm
resolution: 0.2
origin: [2.0, -0.4, 0.3]
negate: 0
occupied_thresh: 0.65
free_thresh: 0.196
