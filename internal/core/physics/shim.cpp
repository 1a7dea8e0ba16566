#include "shim.h"

#include <box2d/box2d.h>

#include <algorithm>
#include <cmath>
#include <vector>

namespace {

// Box2D's skin and slop are fixed numbers of its own units. At ten units a metre they are 1 and 0.5 mm.
constexpr float kUnits = 10;
// Bodies that the solver cannot bring closer to parting than this, skins included, are jammed.
constexpr float kJamDepth = 0.004f * kUnits;
// Velocities are dropped after every stride, so its duration only has to be too short for a body to fall asleep.
constexpr float kStrideTime = 1e-3f;
constexpr int kVelocityIterations = 8, kPositionIterations = 12, kSettlingRounds = 3;

// AddPiece fills the polygon itself, since b2PolygonShape::Set aborts the process on a sliver.
void AddPiece(b2Body *body, const pamo_piece &piece, const pamo_body &of) {
  b2PolygonShape polygon;
  int &count = polygon.m_count;
  for (int i = 0; i < piece.count; i++) {
    const b2Vec2 corner(kUnits * piece.x[i], kUnits * piece.y[i]);
    const auto distinct = [&](int k) { return b2Distance(corner, polygon.m_vertices[k]) > b2_linearSlop; };
    if (count == 0 || (distinct(0) && distinct(count - 1))) polygon.m_vertices[count++] = corner;
  }
  for (int i = 0; i < count; i++) {
    polygon.m_normals[i] = b2Cross(polygon.m_vertices[(i + 1) % count] - polygon.m_vertices[i], 1.0f);
    polygon.m_normals[i].Normalize();
    polygon.m_centroid += 1.0f / count * polygon.m_vertices[i];
  }
  b2CircleShape disc;
  disc.m_p = polygon.m_centroid;
  disc.m_radius = kUnits * piece.radius + b2_polygonRadius;

  b2FixtureDef fixture;
  fixture.shape = count > 1 ? static_cast<b2Shape *>(&polygon) : &disc;
  fixture.friction = of.grip;
  fixture.filter.groupIndex = of.hinged || of.is_wall ? -1 : 0;
  body->CreateFixture(&fixture);
}

void AddHinge(b2World &world, b2Body *leaf, const pamo_body &from) {
  const b2BodyDef frame;
  b2RevoluteJointDef hinge;
  hinge.Initialize(world.CreateBody(&frame), leaf, leaf->GetPosition());
  hinge.enableLimit = true;
  hinge.lowerAngle = from.least_turn;
  hinge.upperAngle = from.most_turn;
  world.CreateJoint(&hinge);
}

// A body that starts each stride at rest, with its drag for a mass and its lever for a radius of gyration,
// answers a contact as one does that slides slowly on a floor with an ellipsoidal limit surface.
b2Body *AddBody(b2World &world, const pamo_body &from, const pamo_piece *pieces) {
  b2BodyDef def;
  def.type = from.kind == PAMO_ROBOT ? b2_kinematicBody : from.kind == PAMO_MOVABLE ? b2_dynamicBody : b2_staticBody;
  def.position.Set(kUnits * from.pose.x, kUnits * from.pose.y);
  def.angle = from.pose.yaw;
  def.userData.pointer = from.kind;
  b2Body *body = world.CreateBody(&def);
  for (int i = 0; i < from.pieces; i++) AddPiece(body, pieces[i], from);
  const float lever = kUnits * from.lever;
  const b2MassData mass{from.drag, b2Vec2_zero, from.drag * lever * lever};
  body->SetMassData(&mass);
  if (from.hinged) AddHinge(world, body, from);
  return body;
}

int KindOf(b2Fixture *fixture) { return static_cast<int>(fixture->GetBody()->GetUserData().pointer); }

float DepthOf(b2Contact *contact) {
  b2WorldManifold manifold;
  contact->GetWorldManifold(&manifold);
  float depth = 0;
  for (int i = 0; i < contact->GetManifold()->pointCount; i++) depth = std::max(depth, -manifold.separations[i]);
  return depth;
}

class Pusher : b2ContactListener {
 public:
  Pusher(const pamo_body *bodies, int count, const pamo_piece *pieces) {
    world_.SetContinuousPhysics(false);
    world_.SetWarmStarting(false);
    for (int i = 0; i < count; pieces += bodies[i++].pieces) bodies_.push_back(AddBody(world_, bodies[i], pieces));
    world_.Step(0, 0, 0);
    for (b2Contact *c = world_.GetContactList(); c; c = c->GetNext()) {
      const float excess = DepthOf(c) - kJamDepth;
      if (excess > 0) overlaps_.push_back({c->GetFixtureA(), c->GetFixtureB(), excess * 1.001f});
    }
    world_.SetContactListener(this);
    if (!overlaps_.empty()) world_.Step(0, 0, 0);
    for (b2Body *body : bodies_) body->SetAwake(body == bodies_[0]);
  }

  // DriveTo reports whether the robot got to a pose without jamming anything.
  bool DriveTo(const pamo_pose &to, float reach, float stride) {
    const b2Vec2 shift = b2Vec2(kUnits * to.x, kUnits * to.y) - bodies_[0]->GetPosition();
    const float turn = to.yaw - bodies_[0]->GetAngle();
    const float travel = shift.Length() + kUnits * reach * std::fabs(turn);
    const int strides = static_cast<int>(std::ceil(travel / (kUnits * stride)));
    for (int i = 0; i < strides; i++) {
      const float rate = 1 / (strides * kStrideTime);
      Stride(rate * shift, rate * turn);
      report.force = std::max(report.force, impulse_ / (rate * travel));
    }
    for (int round = 0;; round++) {
      world_.Step(0, 0, 0);  // brings the contacts up to date
      float depth = 0;
      for (b2Contact *c = world_.GetContactList(); c; c = c->GetNext()) {
        if (c->GetFixtureA()->GetBody()->IsAwake() || c->GetFixtureB()->GetBody()->IsAwake()) {
          depth = std::max(depth, DepthOf(c));
        }
      }
      if (depth <= kJamDepth / 2 || round == kSettlingRounds) return depth <= kJamDepth;
      Stride(b2Vec2_zero, 0);
    }
  }

  void Record(pamo_pose *poses) const {
    for (const b2Body *body : bodies_) {
      *poses++ = {body->GetPosition().x / kUnits, body->GetPosition().y / kUnits, body->GetAngle()};
    }
  }

  pamo_report report{};

 private:
  struct Overlap {
    const b2Fixture *a, *b;
    float excess;
  };

  void Stride(b2Vec2 velocity, float spin) {
    for (b2Body *body : bodies_) {
      body->SetLinearVelocity(body == bodies_[0] ? velocity : b2Vec2_zero);
      body->SetAngularVelocity(body == bodies_[0] ? spin : 0);
    }
    impulse_ = 0;
    world_.Step(kStrideTime, kVelocityIterations, kPositionIterations);
  }

  // Shapes that begin deep in each other would fly apart. Moving their contact hides the excess from the solver,
  // which still keeps them from going deeper.
  void PreSolve(b2Contact *contact, const b2Manifold *) override {
    for (const Overlap &overlap : overlaps_) {
      if (overlap.a != contact->GetFixtureA() || overlap.b != contact->GetFixtureB()) continue;
      b2Manifold *manifold = contact->GetManifold();
      b2Vec2 outward = manifold->localNormal;
      if (manifold->type == b2Manifold::e_circles) {
        b2WorldManifold placed;
        contact->GetWorldManifold(&placed);
        outward = overlap.a->GetBody()->GetLocalVector(placed.normal);
      }
      manifold->localPoint -= overlap.excess * outward;
    }
  }

  void PostSolve(b2Contact *contact, const b2ContactImpulse *impulses) override {
    float impulse = 0;
    for (int i = 0; i < impulses->count; i++) impulse += impulses->normalImpulses[i];
    const int kinds = 1 << KindOf(contact->GetFixtureA()) | 1 << KindOf(contact->GetFixtureB());
    if (kinds & 1 << PAMO_ROBOT) impulse_ += impulse;
    if (impulse > 0) report.leaned |= kinds & (1 << PAMO_SOLID | 1 << PAMO_FRAGILE);
  }

  b2World world_{b2Vec2_zero};
  std::vector<b2Body *> bodies_;
  std::vector<Overlap> overlaps_;
  float impulse_ = 0;  // on the robot, in the last stride
};

// Box2D fills its table of contact types at the first contact, without a lock. This makes that contact.
bool FillContactTable() {
  const pamo_body bodies[] = {{PAMO_ROBOT, 1, {}, 1, 1, 0, 0, 0, 0, 0}, {PAMO_MOVABLE, 1, {}, 1, 1, 0, 0, 0, 0, 0}};
  const pamo_piece discs[] = {{1, 1, {}, {}}, {1, 1, {}, {}}};
  Pusher pusher(bodies, 2, discs);
  return true;
}

}  // namespace

pamo_report pamo_push(const pamo_body *bodies, int body_count, const pamo_piece *pieces, const pamo_pose *path,
                      int steps, float reach, float stride, pamo_pose *tracks) {
  [[maybe_unused]] static const bool filled = FillContactTable();
  Pusher pusher(bodies, body_count, pieces);
  for (int &step = pusher.report.steps; step < steps && pusher.DriveTo(path[step], reach, stride); step++) {
    pusher.Record(tracks + step * body_count);
  }
  return pusher.report;
}
