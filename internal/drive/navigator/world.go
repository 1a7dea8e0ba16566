package navigator

import (
	"cmp"
	"time"

	"pamo/internal/core/floor"
	"pamo/internal/core/geom"
	"pamo/internal/drive/fault"
	"pamo/internal/drive/laser"
	"pamo/internal/drive/perceive"
)

// mapPatience is how long a goal waits for the first map, as with Nav2's costmap_update_timeout.
const mapPatience = time.Second

// world is all that the navigator has heard of the map, the objects and the robot.
type world struct {
	model     *perceive.Model
	footprint *geom.Outline
	sensors   laser.Sensors
	compared  time.Duration // the wall time at which the memory was last compared with the stored one

	walls  *floor.Map
	fix    perceive.Fix
	placed *geom.Pose // by the user, which stands in for a fix
	listed bool       // a list of objects has been taken

	// Why nothing can be planned.
	noMap, noList, noFix *fault.Failure
}

// Model returns what the navigator knows of the world. The caller must not change it.
func (n *Navigator) Model() *perceive.Model { return n.world.model }

func (e Map) happen(n *Navigator) {
	w := &n.world
	w.walls, w.noMap = e.Map, e.Failure
	w.model.SetMap(n.at.Now, e.Map)
	n.shown.objectsChanged = true
}

func (e Located) happen(n *Navigator) {
	w := &n.world
	w.fix, w.noFix = e.Fix, e.Failure
	n.reportPermissions()
	if e.Failure != nil {
		return
	}
	w.model.Drive(n.at.Now, w.footprint, e.Fix)
	n.mission.Moved(n.at.Now, w.model.Locate(n.at.Now, e.Fix).Point())
	n.shown.objectsChanged = true
}

func (e Placed) happen(n *Navigator) {
	w := &n.world
	w.placed = &e.Pose
	if w.noFix == nil { // otherwise it is only the start of a plan
		w.model.WithdrawAll("the robot's pose has been set anew")
		n.shown.objectsChanged = true
	}
}

func (e Sensed) happen(n *Navigator) {
	w := &n.world
	if !n.settings.UseScan || w.walls == nil || e.Reading.Kind == laser.Bumper {
		return
	}
	known := len(w.sensors.Lasers())
	scan, err := w.sensors.Read(e.Reading, w.footprint)
	if lasers := w.sensors.Lasers(); len(lasers) > known {
		n.emit(Sensors{lasers})
	}
	if err == nil {
		err = w.model.Scan(n.scene(), &scan, e.Fix)
	}
	if err != nil {
		n.refuse(err)
		return
	}
	correction, refined := w.model.Correction(scan.Stamp)
	if refined {
		n.emit(Correction{correction})
	}
	n.shown.objectsChanged = true
}

func (e Listed) happen(n *Navigator) {
	w := &n.world
	failure := e.Failure
	if failure == nil {
		failure = fault.Of(w.model.Tracker.SetList(n.at.Now, e.Objects))
	}
	if failure == nil {
		w.listed, w.noList = true, nil
		n.shown.objectsChanged, n.shown.allDue = true, 0
		return
	}
	n.refuse(failure)
	if !w.listed { // there is nothing to fall back on
		w.noList = failure.Reworded("the message on objects was refused: %v", failure)
	}
}

func (e Detected) happen(n *Navigator) {
	n.refuse(n.world.model.Tracker.Observe(e.Stamp, e.Source, e.Objects, e.Labels))
	n.shown.objectsChanged = true
}

// scene is the map and the robot, with nothing else.
func (n *Navigator) scene() floor.Scene {
	s := &n.settings
	return floor.Scene{Map: n.world.walls, Robot: s.Robot, AllowUnknown: s.AllowUnknown, Tolerance: s.Tolerance}
}

// snapshot returns the world of the moment, which starts at a pose or else at the robot.
func (n *Navigator) snapshot(start *geom.Pose) (perceive.Snapshot, *fault.Failure) {
	w := &n.world
	robot, lost := n.locate()
	if start != nil {
		robot, lost = *start, nil
	}
	lack := cmp.Or(w.noList, w.noMap, lost)
	if lack != nil {
		return perceive.Snapshot{}, lack
	}
	scene := n.scene()
	scene.Start = robot
	known := w.model.Snapshot(n.at.Now, scene)
	if !n.settings.UseScan {
		known.Marks = nil
	}
	return known, nil
}

// locate takes the newest fix however old it is, as Nav2's planner does. The controller is the one to stop.
func (n *Navigator) locate() (geom.Pose, *fault.Failure) {
	w := &n.world
	switch {
	case w.noFix == nil:
		return w.model.Locate(n.at.Now, w.fix), nil
	case w.placed != nil:
		return *w.placed, nil
	}
	return geom.Pose{}, w.noFix
}

// Locatable reports whether the robot's pose is known, if only from the user.
func (n *Navigator) Locatable() bool {
	_, lost := n.locate()
	return lost == nil
}

// mayYetCome reports whether to go on waiting for what a snapshot lacks, since a goal may overtake the map or the
// transform that was sent just before it.
func (n *Navigator) mayYetCome(lack *fault.Failure, since time.Duration) bool {
	if lack.Kind == fault.Transform {
		return n.at.Wall-since < n.settings.PosePatience
	}
	return n.at.Wall-since < mapPatience
}
