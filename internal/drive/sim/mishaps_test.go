package sim

import (
	"time"

	"pamo/internal/core/floor"
	"pamo/internal/core/geom"
	"pamo/internal/drive/laser"
	"pamo/internal/drive/track"
)

// mishap is something that goes wrong on a hunt. It may have to wait for its chance to begin.
type mishap struct {
	name     string
	harmless bool // the robot should arrive all the same
	begin    func(*hunt) bool
}

var mishaps = []mishap{
	{"someone steps into the way", false, (*hunt).stepIntoTheWay},
	{"someone stands at the crate", false, (*hunt).standAtTheCrate},
	{"someone waits beyond the door", false, (*hunt).waitBeyondTheDoor},
	{"someone takes the crate's place", false, (*hunt).swap},
	{"the crate is forbidden", false, (*hunt).forbid},
	{"a click misses", true, (*hunt).missClick},
	{"the laser fails", true, (*hunt).failLaser},
	{"the laser's clock drifts", true, (*hunt).driftClock},
	{"the map shifts", true, (*hunt).shiftMap},
	{"a node restarts", true, (*hunt).restart},
}

// visit has someone come from a corner of the room on one side of the door, stand somewhere, and go back.
func (h *hunt) visit(cornerX float64, spot geom.Point) bool {
	corner := geom.Point{X: cornerX, Y: pick(h, 0.4, 2.6)}
	p := h.newPerson(corner)
	p.to = spot
	if p.gapTo(h.physics.Robot) < 1 || !p.enter(h) {
		return false
	}
	h.after(h.seconds(5, 20), func() bool { p.to = corner; return true })
	return true
}

func (h *hunt) stepIntoTheWay() bool {
	robot := h.physics.Robot.Pose
	spot := geom.Apply(robot, geom.Point{X: h.between(0.5, 1.2), Y: h.between(-0.3, 0.3)})
	return spot.X < 2.6 && spot.X > 0.4 && spot.Y > 0.4 && spot.Y < 2.6 && h.visit(h.between(0.4, 2.6), spot)
}

func (h *hunt) standAtTheCrate() bool {
	return h.visit(h.between(1.5, 2.6), geom.Point{X: 2.65, Y: h.between(1.2, 1.8)})
}

func (h *hunt) waitBeyondTheDoor() bool {
	return h.visit(h.between(3.5, 5.5), geom.Point{X: h.between(3.5, 4.8), Y: h.between(0.9, 2.1)})
}

// swap also hands the crate's id to the person, as a camera that tracks by place would.
func (h *hunt) swap() bool {
	crate, there := h.crate()
	if !there {
		return false
	}
	p := h.newPerson(crate.Pose.Point().Add(geom.Point{X: h.between(-0.15, 0.1), Y: h.between(-0.1, 0.1)}))
	if p.gapTo(h.physics.Robot) <= h.stoppingGap() {
		return false
	}
	h.Remove("crate")
	h.names[p.parts[0].ID] = "crate"
	return p.enter(h)
}

func (h *hunt) forbid() bool {
	marker, at, found := h.shown()
	crate, _ := h.crate()
	allowed := h.wanted && (marker.Status == track.Approved || marker.Status == track.Unasked)
	if !found || !allowed || h.Elapsed() < h.nextClick-2*time.Second || !geom.Apart(h.physics.Robot, crate, h.stoppingGap()) {
		return false
	}
	h.click(at)
	h.wanted, h.allowed = false, false
	return true
}

func (h *hunt) missClick() bool {
	at := geom.Point{X: h.between(1.8, 2.8), Y: h.between(1, 2)}
	crate, there := h.crate()
	if h.planner.core == nil || len(h.people) > 0 || there && crate.Distance(at) < 0.3 {
		return false
	}
	h.click(geom.Apply(h.origin, at))
	return true
}

func (h *hunt) failLaser() bool {
	fail := func(how Failure) bool {
		if err := h.Fail("scan", how); err != nil {
			h.t.Error(err)
		}
		h.blind = how != Working
		return true
	}
	h.after(h.seconds(0.3, 4), func() bool { return fail(Working) })
	return fail(pick(h, Silent, AllZero, AllNaN, AllInf))
}

// driftClock lets the stamps run away either way, until a time service sets the clock.
func (h *hunt) driftClock() bool {
	began, rate := h.Elapsed(), h.between(-0.1, 0.1)
	h.spoil = func(r *laser.Reading) { r.Stamp = h.now().Add(time.Duration(rate * float64(h.Elapsed()-began))) }
	h.after(h.seconds(2, 8), func() bool { h.spoil = nil; return true })
	return true
}

// shiftMap is a loop closure, which moves the map and the robot's pose in it. The goal stays where it was in the map.
func (h *hunt) shiftMap() bool {
	if h.origin != (geom.Pose{}) {
		return false
	}
	raster := h.setup.Scene.Map.Raster()
	raster.Origin = geom.Pose{X: h.between(-0.2, 0.4), Y: h.between(-0.2, 0.2), Yaw: h.between(-0.02, 0.02)}
	shifted, err := floor.NewMap(raster)
	if err != nil {
		h.t.Error(err)
		return true
	}
	h.origin = raster.Origin
	h.localiser.update(h.Robot())
	h.after(h.seconds(0, 1), func() bool { h.SetMap(shifted); return true })
	return true
}

func (h *hunt) restart() bool {
	process := pick(h, Planner, Follower, Detector)
	if h.network.dead[process] {
		return false
	}
	h.Kill(process)
	if process == Follower {
		h.followerDied = h.Elapsed()
	}
	h.after(h.seconds(0.2, 3), func() bool {
		h.Restart(process)
		if process == Planner && h.nav2 == nil {
			h.after(time.Second, func() bool { h.SetGoal(h.setup.Scene.Goal); return true })
		}
		return true
	})
	return true
}
