// Package sim is a simulated robot among objects, and the whole loop of planning and driving run in it.
package sim

import (
	"fmt"
	"math"
	"math/rand"
	"slices"
	"time"

	"pamo/internal/core/floor"
	"pamo/internal/core/geom"
	"pamo/internal/core/physics"
	"pamo/internal/drive/follow"
	"pamo/internal/drive/perceive"
)

// MaxImperfection is the worst robot that is simulated.
const MaxImperfection = 4

const (
	contactGap = 0.006 // metres that the physics may leave between a robot and what has stopped it
	maxBeams   = 10_000
	heavyMass  = 1000 // kg, which no robot here can shift
)

// Settings say how a world differs from its scene. Start from [DefaultSettings].
type Settings struct {
	Seed  int64    // draws the noise, and each object's mass, friction and centre of mass
	Heavy []string // ids of objects that look movable and are not
	Low   []string // ids of objects, now or to come, that lie under the lasers and that no detector names

	WheelSpin bool // the wheels of a robot that is stuck go on turning, and odometry with them

	// Imperfection scales every flaw of the robot: 0 is none, 1 a typical indoor robot, and 2 a poor one.
	Imperfection float64

	// These add to those flaws.
	Noise       float64 // standard deviation of a detected position in metres, and of a heading in radians
	FieldOfView float64 // radians of the detector's view; 0 is all around
	ViewRange   float64 // metres; with neither this nor a field of view it sees everything, even through walls

	Beams     int     // of the scan, all around; 0 is no scan
	ScanRange float64 // metres
	ScanNoise float64 // standard deviation in metres

	Sensors []Sensor // if there are any, in place of the one laser that Beams describes
}

// DefaultSettings has a perfect robot.
func DefaultSettings() Settings { return Settings{Seed: 1, Beams: 360, ScanRange: 12} }

func (s Settings) check() error {
	for _, field := range []struct {
		name        string
		value, most float64
	}{
		{"imperfection", s.Imperfection, MaxImperfection},
		{"noise", s.Noise, 1},
		{"field of view", s.FieldOfView, 2*math.Pi + 0.01},
		{"view range", s.ViewRange, 1000},
		{"number of beams", float64(s.Beams), maxBeams},
		{"scan range", s.ScanRange, 1000},
		{"scan noise", s.ScanNoise, 1},
	} {
		if !(field.value >= 0 && field.value <= field.most) {
			return fmt.Errorf("the %s is %v, and must be between 0 and %.5g", field.name, field.value, field.most)
		}
	}
	for _, sensor := range s.Sensors {
		if err := sensor.check(); err != nil {
			return err
		}
	}
	return nil
}

// World is the truth, which the planner knows only through the sensors. It is not safe for concurrent use.
type World struct {
	settings Settings
	origin   geom.Pose // of the map, in whose axes the physics works
	physics  physics.World
	objects  []floor.Object // one for each of the physics' bodies, which have the poses
	random   *rand.Rand

	flaws     flaws
	typed     []floor.Object
	elapsed   time.Duration
	base      base
	localiser localiser
	velocity  follow.Command
	touching  bool
	touches   int
	touched   []string
	held      bool
	pressed   bool // the robot's front is against something
	sensors   []Sensor
}

// NewWorld puts the robot at a scene's start.
func NewWorld(scene floor.Scene, settings Settings) (*World, error) {
	if err := settings.check(); err != nil {
		return nil, err
	}
	surveyed, err := floor.Survey(scene)
	if err != nil {
		return nil, err
	}
	w := &World{
		settings: settings, origin: surveyed.Origin, random: rand.New(rand.NewSource(settings.Seed)),
		physics: physics.World{Robot: surveyed.RobotAt(surveyed.Start), Strength: physics.DefaultStrength, Walls: surveyed.Walls},
	}
	w.flaws = flawsOf(settings)
	w.sensors = slices.Clone(settings.Sensors)
	if len(w.sensors) == 0 {
		w.sensors = []Sensor{{Name: "scan", Mount: geom.Pose{X: w.flaws.laserAhead}}}
	}
	for i, object := range scene.Objects {
		w.add(object, surveyed.Things[i].Outline)
	}
	for _, id := range settings.Heavy {
		if w.find(id) < 0 {
			return nil, fmt.Errorf("there is no object %q to make heavy", id)
		}
	}
	// A source of its own keeps a seed's objects the same on any robot.
	random := rand.New(rand.NewSource(^settings.Seed))
	w.localiser, w.typed = newLocaliser(&w.flaws, scene.Start, random), slices.Clone(scene.Objects)
	for i := range w.typed {
		p, by := &w.typed[i].Pose, w.flaws.typedBy
		p.X, p.Y, p.Yaw = p.X+by*random.NormFloat64(), p.Y+by*random.NormFloat64(), p.Yaw+by*random.NormFloat64()
	}
	return w, nil
}

func (w *World) add(object floor.Object, outline *geom.Outline) {
	between := func(least, most float64) float64 { return least + (most-least)*w.random.Float64() }
	const offCentre = 0.1 // of the object's reach
	material := physics.Material{
		Mass: between(2, 8), FloorFriction: between(0.25, 0.6), SideFriction: between(0.25, 0.6),
		CentreOfMass: geom.Point{X: between(-1, 1), Y: between(-1, 1)}.Scale(offCentre * outline.Reach),
	}
	if object.Mass > 0 {
		material.Mass = object.Mass
	}
	if slices.Contains(w.settings.Heavy, object.ID) {
		material.Mass = heavyMass
	}
	body := geom.Place(outline, geom.Relative(w.origin, object.Pose))
	w.objects = append(w.objects, object)
	w.physics.Bodies = append(w.physics.Bodies, physics.Body{Body: body, Material: material, Fixed: object.Fixed, Hinge: object.Hinge})
}

func (w *World) find(id string) int {
	return slices.IndexFunc(w.objects, func(o floor.Object) bool { return o.ID == id })
}

// Put adds an object, or replaces the one that has its id.
func (w *World) Put(object floor.Object) error {
	outlines, err := floor.CheckObjects([]floor.Object{object})
	if err != nil {
		return err
	}
	w.Remove(object.ID)
	w.add(object, outlines[0])
	return nil
}

// Remove takes an object away, if it is there.
func (w *World) Remove(id string) {
	if i := w.find(id); i >= 0 {
		w.objects, w.physics.Bodies = slices.Delete(w.objects, i, i+1), slices.Delete(w.physics.Bodies, i, i+1)
	}
}

// Place carries the robot to a pose, and its odometry with it.
func (w *World) Place(pose geom.Pose) {
	w.localiser.odometry = geom.Compose(w.localiser.odometry, geom.Relative(w.Robot(), pose))
	w.physics.Robot = geom.Place(w.physics.Robot.Outline, geom.Relative(w.origin, pose))
	w.velocity = follow.Command{}
	w.localiser.update(pose)
}

// Hold keeps the wheels from turning, as a stop button does, or lets them go.
func (w *World) Hold(held bool) { w.held = held }

// Step drives the robot for a time.
func (w *World) Step(command follow.Command, dt time.Duration) {
	if dt <= 0 {
		return
	}
	if w.held {
		command = follow.Command{}
	}
	before, seconds := w.physics.Robot.Pose, dt.Seconds()
	bodies := slices.Clone(w.physics.Bodies)
	wheels := w.base.respond(&w.flaws, w.elapsed, command, dt)
	contact := w.physics.Step(wheels.Speed, wheels.TurnRate, seconds)
	after := w.physics.Robot.Pose
	w.elapsed += dt
	w.velocity = follow.Command{Speed: geom.Advance(before, after) / seconds, TurnRate: geom.Turn(before.Yaw, after.Yaw) / seconds}
	rolled := geom.Relative(before, after)
	if w.settings.WheelSpin {
		rolled = geom.Drive(geom.Pose{}, wheels.Speed, wheels.TurnRate, seconds)
	}
	w.localiser.move(rolled, w.Robot())

	touching := contact.HitWall || contact.Stalled && slices.ContainsFunc(w.physics.Bodies, func(b physics.Body) bool {
		return b.Fixed && !geom.Apart(w.physics.Robot, b.Body, contactGap)
	})
	if touching && !w.touching {
		w.touches++
	}
	w.touching = touching
	w.touched = w.findTouched(bodies, wheels, contact.Stalled)
	w.pressed = wheels.Speed > 0 && (contact.Stalled || contact.Pushed)
}

// findTouched returns the objects that a step has moved, and those against which it has stalled.
func (w *World) findTouched(before []physics.Body, wheels follow.Command, stalled bool) (ids []string) {
	robot, bodies := w.physics.Robot, w.physics.Bodies
	touched := make([]bool, len(bodies))
	press := func(from, to geom.Body) (found []int) {
		for i, body := range bodies {
			if !touched[i] && !geom.Apart(from, body.Body, 2*contactGap) && geom.Gap(to, body.Body) < min(0, geom.Gap(from, body.Body)) {
				touched[i], found = true, append(found, i)
			}
		}
		return found
	}
	if stalled {
		speed := math.Abs(wheels.Speed) + robot.Outline.Reach*math.Abs(wheels.TurnRate)
		next := geom.Drive(robot.Pose, wheels.Speed, wheels.TurnRate, 2*contactGap/speed)
		pressed := press(robot, geom.Place(robot.Outline, next))
		for k := 0; k < len(pressed); k++ {
			if body := bodies[pressed[k]]; !body.Fixed && body.Mass < heavyMass {
				pressed = append(pressed, press(body.Body, body.Shifted(next.Point().Sub(robot.Pose.Point())))...)
			}
		}
	}
	for i, object := range w.objects {
		if touched[i] || bodies[i].Pose != before[i].Pose {
			ids = append(ids, object.ID)
		}
	}
	return ids
}

// Touched returns the objects that the robot pressed on in the last step, itself or through what it pushes.
// One that has come up to a standing robot is not among them.
func (w *World) Touched() []string { return w.touched }

// Fix returns where the robot's odometry and localiser say that it is.
func (w *World) Fix() perceive.Fix {
	l := &w.localiser
	return perceive.Fix{Localised: geom.Compose(l.correction, l.odometry), Odometry: l.odometry, HasOdometry: true}
}

// Robot returns where the robot is.
func (w *World) Robot() geom.Pose { return geom.Compose(w.origin, w.physics.Robot.Pose) }

// Velocity returns how the robot really moved in the last step.
func (w *World) Velocity() follow.Command { return w.velocity }

// WallTouches returns how many times the robot has run into a wall or a fixed object.
func (w *World) WallTouches() int { return w.touches }

// Objects returns all objects where they really are.
func (w *World) Objects() []floor.Object {
	objects := slices.Clone(w.objects)
	for i := range objects {
		objects[i].Pose, objects[i].Hinge = geom.Compose(w.origin, w.physics.Bodies[i].Pose), w.physics.Bodies[i].Hinge
	}
	return objects
}
