# A stretch of a plan's path. Segments cover the path and share their end poses.

uint8 MOVE=0
uint8 PUSH=1
uint8 kind

# Indices into the path's poses, both included.
uint32 first
uint32 last

# What a PUSH moves.
ObjectTrack[] objects
