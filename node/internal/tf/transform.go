package tf

import (
	"math"

	"pamo/node/internal/msg"
)

// Transform is a rigid motion in space. Its rotation is a unit quaternion.
type Transform msg.Transform

// Identity moves nothing.
var Identity = Transform{Rotation: msg.Quaternion{W: 1}}

// Apply takes a pose from the transform's source frame to its target frame.
func (t Transform) Apply(p msg.Pose) msg.Pose {
	return t.Compose(Transform{Translation: msg.Vector3(p.Position), Rotation: Unit(p.Orientation)}).Pose()
}

// Pose returns where the source frame stands in the target frame.
func (t Transform) Pose() msg.Pose {
	return msg.Pose{Position: msg.Point(t.Translation), Orientation: t.Rotation}
}

// Compose returns the motion that does u first, and then t.
func (t Transform) Compose(u Transform) Transform {
	v := Rotate(t.Rotation, u.Translation)
	return Transform{
		Translation: msg.Vector3{X: t.Translation.X + v.X, Y: t.Translation.Y + v.Y, Z: t.Translation.Z + v.Z},
		Rotation:    multiply(t.Rotation, u.Rotation),
	}
}

func (t Transform) inverse() Transform {
	back := conjugate(t.Rotation)
	v := Rotate(back, t.Translation)
	return Transform{Translation: msg.Vector3{X: -v.X, Y: -v.Y, Z: -v.Z}, Rotation: back}
}

// between returns the transform at a share of the way from a to b, turning evenly by the shorter way.
func between(a, b Transform, share float64) Transform {
	p, q := a.Rotation, b.Rotation
	cos, fromA, fromB := dot(p, q), 1-share, share
	if angle := math.Acos(min(1, math.Abs(cos))); angle > 1e-6 {
		fromA, fromB = math.Sin(fromA*angle), math.Sin(fromB*angle)
	}
	fromB = math.Copysign(fromB, cos)
	turn := func(x, y float64) float64 { return fromA*x + fromB*y }
	move := func(x, y float64) float64 { return x + share*(y-x) }
	u, v := a.Translation, b.Translation
	return Transform{
		Translation: msg.Vector3{X: move(u.X, v.X), Y: move(u.Y, v.Y), Z: move(u.Z, v.Z)},
		Rotation:    Unit(msg.Quaternion{X: turn(p.X, q.X), Y: turn(p.Y, q.Y), Z: turn(p.Z, q.Z), W: turn(p.W, q.W)}),
	}
}

// Unit scales a quaternion to length 1. All zeros, which is what an unset orientation looks like, is no rotation.
// One that is not finite stays so.
func Unit(q msg.Quaternion) msg.Quaternion {
	largest := max(math.Abs(q.X), math.Abs(q.Y), math.Abs(q.Z), math.Abs(q.W))
	if largest == 0 {
		return Identity.Rotation
	}
	q = divide(q, largest) // so that squaring neither overflows nor vanishes
	return divide(q, math.Sqrt(dot(q, q)))
}

// Rotate turns a vector by a unit quaternion.
func Rotate(q msg.Quaternion, v msg.Vector3) msg.Vector3 {
	r := multiply(multiply(q, msg.Quaternion{X: v.X, Y: v.Y, Z: v.Z}), conjugate(q))
	return msg.Vector3{X: r.X, Y: r.Y, Z: r.Z}
}

func multiply(p, q msg.Quaternion) msg.Quaternion {
	return msg.Quaternion{
		X: p.W*q.X + p.X*q.W + p.Y*q.Z - p.Z*q.Y,
		Y: p.W*q.Y - p.X*q.Z + p.Y*q.W + p.Z*q.X,
		Z: p.W*q.Z + p.X*q.Y - p.Y*q.X + p.Z*q.W,
		W: p.W*q.W - p.X*q.X - p.Y*q.Y - p.Z*q.Z,
	}
}

func divide(q msg.Quaternion, by float64) msg.Quaternion {
	return msg.Quaternion{X: q.X / by, Y: q.Y / by, Z: q.Z / by, W: q.W / by}
}

func conjugate(q msg.Quaternion) msg.Quaternion {
	return msg.Quaternion{X: -q.X, Y: -q.Y, Z: -q.Z, W: q.W}
}

func dot(p, q msg.Quaternion) float64 { return p.X*q.X + p.Y*q.Y + p.Z*q.Z + p.W*q.W }
