# Something on the floor that is not part of the map. Lengths are in metres.

# Names the object in plans. Unique within a list, and the same from one list to the next.
string id
geometry_msgs/Pose pose

# The outline, around the pose: a rectangle (length along x, width along y), a circle or a polygon.
float64 length
float64 width
float64 radius
geometry_msgs/Point32[] polygon

# A fixed object is never pushed.
bool fixed
# Kilograms; 0 if unknown.
float64 mass
