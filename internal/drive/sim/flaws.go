package sim

import (
	"cmp"
	"math"
	"math/rand"
	"time"

	"pamo/internal/core/geom"
	"pamo/internal/drive/follow"
)

// flaws are what sets a real robot apart from a perfect one. Their sizes are estimates for a small indoor robot.
type flaws struct {
	commandDelay time.Duration
	wheelLag     float64 // seconds: the time constant
	leastWheel   float64 // m/s under which a wheel does not turn

	drift       float64 // odometry's error, as a share of the motion
	misplacedBy float64 // the localiser's standard deviation in metres; in radians it is half that

	laserAhead float64 // metres from the axle
	scanNoise  float64 // metres
	scanDelay  time.Duration
	dropouts   float64 // the share of beams that fail

	fieldOfView, blindZone, viewRange float64 // of the camera; radians, metres, metres
	detectorNoise                     float64 // metres and radians
	sizeNoise                         float64
	detectorDelay                     time.Duration

	typedBy float64 // metres and radians that a pose is off which a user has typed
}

func flawsOf(s Settings) flaws {
	k := s.Imperfection
	seconds := func(s float64) time.Duration { return time.Duration(k * s * float64(time.Second)) }
	f := flaws{
		commandDelay: seconds(0.07), wheelLag: k * 0.08, leastWheel: k * 0.008,
		drift: k * 0.025, misplacedBy: k * 0.05,
		scanNoise: s.ScanNoise + k*0.013, scanDelay: seconds(0.05), dropouts: k * 0.002,
		fieldOfView: s.FieldOfView, viewRange: s.ViewRange,
		detectorNoise: s.Noise + k*0.02, sizeNoise: k * 0.015, detectorDelay: seconds(0.18), typedBy: k * 0.06,
	}
	if k > 0 {
		f.laserAhead, f.blindZone, f.fieldOfView, f.viewRange = 0.08, 0.55, cmp.Or(s.FieldOfView, 1.4), cmp.Or(s.ViewRange, 4.5)
	}
	return f
}

// base is a pair of wheels that hear a command late, and take time to follow it.
type base struct {
	heard       Delay[follow.Command]
	wish        follow.Command
	left, right float64 // m/s
}

// respond returns how the wheels turn over a step in which they are given a command.
func (b *base) respond(f *flaws, now time.Duration, command follow.Command, dt time.Duration) follow.Command {
	const halfTrack = 0.16 // metres
	b.heard.Put(now+f.commandDelay-dt/2, command)
	b.heard.Take(now, func(c follow.Command) { b.wish = c })
	follows := func(wheel *float64, wish float64) {
		if math.Abs(wish) < f.leastWheel {
			wish = 0
		}
		*wheel += (wish - *wheel) * dt.Seconds() / (dt.Seconds() + f.wheelLag)
	}
	follows(&b.left, b.wish.Speed-halfTrack*b.wish.TurnRate)
	follows(&b.right, b.wish.Speed+halfTrack*b.wish.TurnRate)
	return follow.Command{Speed: (b.left + b.right) / 2, TurnRate: (b.right - b.left) / (2 * halfTrack)}
}

// localiser is odometry that drifts, and a particle filter's correction of it. That is off by an error which wanders,
// and it changes only after some motion, in a jump.
type localiser struct {
	flaws  *flaws
	random *rand.Rand

	odometry, correction geom.Pose
	scale, turnScale     float64 // of the odometry
	veer                 float64 // radians for each metre
	err                  [3]float64
	updated              geom.Pose // the odometry at the last correction
}

func newLocaliser(f *flaws, start geom.Pose, random *rand.Rand) localiser {
	normal := random.NormFloat64
	l := localiser{
		flaws: f, random: random, scale: 1 + f.drift*normal(), turnScale: 1 + f.drift*normal(), veer: f.drift * normal(),
		err: [3]float64{normal(), normal(), normal()},
	}
	l.update(start)
	return l
}

func (l *localiser) move(step, truth geom.Pose) {
	const metres, radians = 0.2, 0.25 // of motion between corrections
	l.odometry = geom.Compose(l.odometry, geom.Pose{X: l.scale * step.X, Y: l.scale * step.Y, Yaw: l.turnScale*step.Yaw + l.veer*step.X})
	if since := geom.Relative(l.updated, l.odometry); l.flaws.misplacedBy > 0 && (since.Point().Norm() > metres || math.Abs(since.Yaw) > radians) {
		l.update(truth)
	}
}

func (l *localiser) update(truth geom.Pose) {
	const kept = 0.92 // of the error, from one correction to the next
	for i := range l.err {
		l.err[i] = kept*l.err[i] + math.Sqrt(1-kept*kept)*l.random.NormFloat64()
	}
	by := l.flaws.misplacedBy
	believed := geom.Pose{X: truth.X + by*l.err[0], Y: truth.Y + by*l.err[1], Yaw: truth.Yaw + by/2*l.err[2]}
	l.correction, l.updated = geom.Compose(believed, geom.Inverse(l.odometry)), l.odometry
}

// Delay holds messages back until they are due. They must be put in that order.
type Delay[T any] struct {
	due   []time.Duration
	items []T
}

// Put adds a message.
func (d *Delay[T]) Put(due time.Duration, item T) {
	d.due, d.items = append(d.due, due), append(d.items, item)
}

// Take hands over those that are due.
func (d *Delay[T]) Take(now time.Duration, deliver func(T)) {
	for len(d.due) > 0 && d.due[0] <= now {
		item := d.items[0]
		d.due, d.items = d.due[1:], d.items[1:]
		deliver(item)
	}
}
