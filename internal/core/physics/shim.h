// The one call into Box2D. It builds a world, pushes, and tears the world down, so nothing outlives it.
// Lengths are in metres, about an origin that the caller keeps near the robot.
#ifndef PAMO_SHIM_H
#define PAMO_SHIM_H

#ifdef __cplusplus
extern "C" {
#endif

enum { PAMO_MOVABLE, PAMO_SOLID, PAMO_FRAGILE, PAMO_ROBOT };

typedef struct {
  float x, y, yaw;
} pamo_pose;

// A convex polygon, counterclockwise, or a disc: one corner and a radius.
typedef struct {
  int count;
  float radius;
  float x[8], y[8];
} pamo_piece;

// A body's origin is its centre of friction. Its pieces follow those of the body before it.
typedef struct {
  int kind, pieces;
  pamo_pose pose;
  float drag;   // newtons that slide it over the floor
  float lever;  // the torque that turns it on the floor, over its drag
  float grip;   // friction of its sides
  int hinged;   // it is a door's leaf, which turns about its origin
  int is_wall;  // a leaf passes through it, since each touches its own frame
  float least_turn, most_turn;  // of a leaf, from where it stands
} pamo_body;

typedef struct {
  int steps;    // how many poses of the path were reached before a jam
  int leaned;   // bits 1 << PAMO_SOLID and 1 << PAMO_FRAGILE: what a movable body was pressed against
  float force;  // the most newtons that the robot needed
} pamo_report;

// Drives the robot, bodies[0], through the path in strides of at most the given length.
// tracks receives the pose of every body at each step reached.
pamo_report pamo_push(const pamo_body *bodies, int body_count, const pamo_piece *pieces, const pamo_pose *path,
                      int steps, float reach, float stride, pamo_pose *tracks);

#ifdef __cplusplus
}
#endif
#endif
