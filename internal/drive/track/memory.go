package track

import (
	"slices"
	"time"

	"pamo/internal/core/floor"
	"pamo/internal/core/geom"
	"pamo/internal/drive/fit"
)

const (
	loadLife    = 2 * time.Minute  // for which a push may be interrupted by a restart
	loadGap     = 0.1              // metres from the robot within which a pushed object is still at its bumper
	resumeTime  = 10 * time.Second // for which scans are waited for
	resumeScans = 10               // in which it must be recognised
)

// loadDeviation is how far a pushed object may have slipped on the bumper. Its size is known.
var loadDeviation = fit.Deviation{Shift: 0.04, Turn: 0.15, Size: 0.005}

// Memory is what must outlive the process, for one map.
type Memory struct {
	Prohibitions []Prohibition
	Imprints     []floor.Object // where the map may show objects that have left
	Load         *Load
}

// Load is the object at the robot's bumper, if a click or push_unknown is what lets it be pushed.
type Load struct {
	floor.Object
	Robot   geom.Pose
	Time    time.Time
	Unasked bool
}

// resumption is a load from before a restart, which the first scans may recognise.
type resumption struct {
	Load
	restored time.Time
	scans    int
	matches  int // the last ones, in a row
}

// Empty reports whether there is nothing to remember.
func (m *Memory) Empty() bool { return len(m.Prohibitions)+len(m.Imprints) == 0 && m.Load == nil }

// Like reports whether another memory differs too little to be stored in place of this one.
func (m *Memory) Like(other *Memory) bool {
	const shift, loadShift, loadAge = 0.1, 0.25, loadLife / 4 // metres
	near := func(a, b floor.Object) bool { return geom.Distance(a.Pose.Point(), b.Pose.Point()) < shift }
	alike := func(a, b Prohibition) bool { return a.Reasons == b.Reasons && near(a.Object, b.Object) }
	if !slices.EqualFunc(m.Prohibitions, other.Prohibitions, alike) || !slices.EqualFunc(m.Imprints, other.Imprints, near) {
		return false
	}
	a, b := m.Load, other.Load
	if a == nil || b == nil {
		return a == b
	}
	return a.Unasked == b.Unasked && geom.Distance(a.Pose.Point(), b.Pose.Point()) < loadShift && recent(a.Time, b.Time, loadAge)
}

// Shifted returns the memory moved with the walls of the map.
func (m Memory) Shifted(by geom.Pose) Memory {
	m.Prohibitions, m.Imprints = slices.Clone(m.Prohibitions), slices.Clone(m.Imprints)
	for i := range m.Prohibitions {
		m.Prohibitions[i].Pose = geom.Compose(by, m.Prohibitions[i].Pose)
	}
	for i := range m.Imprints {
		m.Imprints[i].Pose = geom.Compose(by, m.Imprints[i].Pose)
	}
	if m.Load != nil {
		load := *m.Load
		load.Pose, load.Robot = geom.Compose(by, load.Pose), geom.Compose(by, load.Robot)
		m.Load = &load
	}
	return m
}

// Memory returns what a tracker that starts afresh on this map must be told. The caller may keep it.
func (t *Tracker) Memory(now time.Time) Memory {
	return Memory{Prohibitions: t.Prohibitions(), Imprints: t.imprints(nil, t.stale.marks), Load: t.load(now)}
}

func (t *Tracker) load(now time.Time) *Load {
	if t.robot.Outline == nil {
		return nil
	}
	for _, k := range t.near(t.robot.Pose.Point(), t.robot.Outline.Reach+loadGap) {
		status := t.status(k)
		atBumper := len(k.pushes) > 0 && !geom.Apart(t.robot, k.body, loadGap)
		if atBumper && (status == Approved || status == Unasked) {
			return &Load{Object: k.object(), Robot: t.robot.Pose, Time: now, Unasked: status == Unasked}
		}
	}
	return nil
}

// Restore adds a memory of this map. What has a bad shape is left out.
func (t *Tracker) Restore(now time.Time, m Memory) {
	for _, p := range m.Prohibitions {
		body, err := geom.NewBody(p.Shape, p.Pose)
		if err == nil && len(t.places) < MostProhibitions {
			t.places = append(t.places, place{p, body})
		}
	}
	for _, k := range t.tracks {
		if !k.decided {
			t.inherit(k)
		}
	}
	for _, object := range m.Imprints {
		t.stale.add(object, now)
	}
	if m.Load == nil || !recent(m.Load.Time, now, loadLife) {
		return
	}
	if _, err := geom.NewOutline(m.Load.Shape); err == nil {
		t.resuming = &resumption{Load: *m.Load, restored: now}
	}
}

// Resuming reports whether the next scans may yet recognise the object that was being pushed before a restart.
func (t *Tracker) Resuming(now time.Time) bool {
	return t.resuming != nil && recent(t.resuming.restored, now, resumeTime)
}

// resume gives the thing at the bumper its permission back, if the robot is where it was, and in some scans running
// no other outline fits better than the load's.
func (t *Tracker) resume(s Sweep) {
	const coasting = 1.0 // metres that the robot may have gone on since the load was stored
	r := t.resuming
	if r == nil {
		return
	}
	r.scans++
	late := r.scans > resumeScans || !t.Resuming(s.Stamp)
	if late || geom.Distance(r.Robot.Point(), t.robot.Pose.Point()) > coasting {
		t.resuming = nil
		t.notify("the push of %q from before the restart does not go on, since the laser does not show it at the bumper", r.ID)
		return
	}
	expected := &track{}
	expected.set(fit.New(r.Shape, geom.Compose(t.robot.Pose, geom.Relative(r.Robot, r.Pose)), loadDeviation))
	shown, _ := assign(s, []*track{expected})
	view := fit.NewView(s.Scan, shown[0])
	if view.Points() < 2*LeastReturns {
		return
	}
	e := expected.estimate.Refined(view)
	score := e.Score(view)
	_, best := fit.Guess(view)
	if !score.Close() || score.Cost > best.Cost+betterBy || geom.Distance(e.Pose().Point(), expected.centre()) > carriedBy {
		r.matches = 0
		return
	}
	if r.matches++; r.matches < believedAfter {
		return
	}
	t.resuming = nil
	k := t.begin(s, e, view)
	k.pushes, k.boxLike = []displacement{{at: s.Stamp}}, r.Unasked
	if !r.Unasked && !k.prohibited.Has(Forbidden) {
		k.approve()
	}
}

// SetClicksOnly says whether prohibitions have been lost, so that nothing is pushed without a click.
func (t *Tracker) SetClicksOnly(only bool) { t.clicksOnly = only }

// ClicksOnly returns that.
func (t *Tracker) ClicksOnly() bool { return t.clicksOnly }

// Clear forgets all that [Tracker.Memory] holds, and every approval.
func (t *Tracker) Clear() {
	t.places, t.stale, t.resuming = nil, staleMarks{}, nil
	for _, k := range t.tracks {
		k.prohibited, k.approved, k.decided, k.atMaps = 0, false, false, nil
		k.watch = watch{}
	}
}

// LeaveMap forgets all that was seen and said on a map. A list holds until the next one comes.
func (t *Tracker) LeaveMap(now time.Time) {
	t.WithdrawAll("there is another map")
	t.drop(now, func(k *track) bool { return k.origin != listed })
	for _, k := range t.tracks {
		k.sight = sight{}
	}
	t.Clear()
	t.proposals, t.robot = nil, geom.Body{}
}

// Shift moves all that is known with the walls of the map.
func (t *Tracker) Shift(by geom.Pose) {
	shift := func(body geom.Body) geom.Body { return geom.Place(body.Outline, geom.Compose(by, body.Pose)) }
	for _, k := range t.tracks {
		k.shift(by)
	}
	for i := range t.places {
		p := &t.places[i]
		p.body = shift(p.body)
		p.Pose = p.body.Pose
	}
	for i := range t.stale.marks {
		mark := &t.stale.marks[i]
		mark.body = shift(mark.body)
		mark.Pose = mark.body.Pose
	}
	if t.robot.Outline != nil {
		t.robot = shift(t.robot)
	}
	t.proposals, t.posts = nil, nil
}

func (t *track) shift(by geom.Pose) {
	e := t.estimate
	e.Shift(by)
	t.carry(e)
	if d := t.door; d != nil {
		d.Place(geom.Compose(by, d.Pivot()))
		d.asBox.Shift(by)
		d.shut, d.first = d.shut+by.Yaw, d.first+by.Yaw
	}
	t.appearance = t.appearance.Shifted(by)
	t.rest.Pose = geom.Compose(by, t.rest.Pose)
	t.atMaps, t.presumed = nil, nil
	if t.pushedFrom != nil {
		from := geom.Apply(by, *t.pushedFrom)
		t.pushedFrom = &from
	}
	for _, p := range [...]*geom.Point{&t.anchor, &t.approval.at, &t.stuckAt} {
		*p = geom.Apply(by, *p)
	}
}
