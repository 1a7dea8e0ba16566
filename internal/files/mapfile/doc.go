// Package mapfile reads and writes the maps of ROS's map_server: a YAML file that describes an image.
//
// The keys image, resolution, origin, negate, occupied_thresh and free_thresh are required, and mode is optional.
// Others are ignored, unless one looks like a misspelling of a key that is absent. The origin is the pose of the
// image's lower left corner.
//
// A colour becomes one of 256 greys by the Rec. 601 weights. Its darkness runs from 0 for white to 1 for black, or
// the other way with negate. The modes are:
//
//   - trinary: free up to free_thresh, wall from occupied_thresh, and unknown between or where not opaque.
//   - scale: wall from 100% of the way between the thresholds, rounded, unknown where not opaque, and else free.
//   - raw: the greys 0 to 99 are free, 100 is wall, and the rest are unknown.
//
// It reads plain and raw PGM, PPM and PBM of up to 16 bits, every PNG, BMP of 1 to 32 bits with bit masks or
// run-length coding, JPEG, and the first frame of a GIF. An image's size is checked from its header, against the
// limits and the file's length, before memory is set aside for it.
//
// It differs from map_server in these ways:
//
//   - It keeps the resolution in double precision.
//   - It refuses a free_thresh of 1 or more, which would erase every wall, and a PGM with more pixels than its
//     header says.
//   - It scales a PGM whose largest value is neither 255 nor 65535 as the format specifies. GraphicsMagick 1.3.40,
//     which map_server uses, gives other greys.
//   - JPEG decoders round differently, so a shade close to a threshold may fall on its other side.
//   - It reads no other formats, such as TIFF.
package mapfile
