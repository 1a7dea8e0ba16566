package navigator

import (
	"math"
	"reflect"
	"slices"
	"time"

	"pamo/internal/core/route"
	"pamo/internal/drive/fault"
	"pamo/internal/drive/track"
)

const (
	redrawPeriod = 200 * time.Millisecond // at which the picture follows objects that move

	// Of more objects than a crowd, only those nearby are told of at each change, and all of them once a period.
	crowd       = 100
	crowdPeriod = time.Second
)

// display is what others have last been told.
type display struct {
	objects, nearby []track.Object
	listed          bool          // they have been told of objects at all
	allDue          time.Duration // the wall time from which a crowd may be listed again
	mayPush         bool
	plan            route.Plan
	asked           string // the id of the thing that the user is asked to click
	offered         bool   // the controller has a plan of ours for Nav2's path

	objectsChanged bool          // they may have, since they were last compared
	undrawn        bool          // the picture is out of date
	urgent         bool          // and not only in where the objects are
	drawn          time.Duration // wall time
}

// show publishes a plan. A preview does not displace a plan that is being driven.
func (n *Navigator) show(plan Plan) {
	if plan.Preview && n.mission.Followed() {
		return
	}
	n.emit(plan)
	n.shown.plan, n.shown.urgent = plan.Plan, true
	if len(plan.Plan.Poses) > 0 {
		n.shown.asked = ""
	}
}

// pointOut marks the thing that a failure asks the user to click, if it does.
func (n *Navigator) pointOut(failure *fault.Failure) {
	asked := fault.ToClick(failure)
	n.shown.urgent = n.shown.urgent || asked != n.shown.asked
	n.shown.asked = asked
	n.ask(asked, math.Inf(1))
}

// showChanges follows each event.
func (n *Navigator) showChanges() {
	d := &n.shown
	if d.objectsChanged {
		d.objectsChanged = false
		crowded := n.world.model.Tracker.Count() > crowd
		if !crowded || n.at.Wall >= d.allDue {
			n.showObjects()
		}
		if crowded {
			n.showNearby()
		}
	}
	if d.urgent || d.undrawn && n.at.Wall-d.drawn >= redrawPeriod {
		d.urgent, d.undrawn, d.drawn = false, false, n.at.Wall
		n.emit(Picture{Objects: d.objects, Asked: d.asked, Plan: d.plan})
	}
}

func (n *Navigator) showObjects() {
	d := &n.shown
	d.allDue = n.at.Wall + crowdPeriod
	tracked, _ := n.world.model.Tracker.Objects()
	anyPushable := slices.ContainsFunc(tracked, func(o track.Object) bool { return o.Status.Pushable() })
	mayAsk := len(tracked) > 0 && n.settings.Mission.AnswerTime > 0
	mayPush := (anyPushable || mayAsk) && n.settings.Mission.Search.Budget > 0
	if mayPush != d.mayPush {
		d.mayPush = mayPush
		n.emit(MayPush{mayPush})
	}
	if alike(tracked, d.objects) && d.listed {
		return
	}
	d.objects, d.nearby, d.listed, d.undrawn = tracked, nil, true, true
	n.emit(Objects{track.Bare(tracked)})
}

func (n *Navigator) showNearby() {
	robot, _ := n.locate() // without a pose, nobody has a use for them
	nearby, _ := n.world.model.Tracker.ObjectsNear(robot.Point(), track.Range+1)
	if !alike(nearby, n.shown.nearby) {
		n.shown.nearby = nearby
		n.emit(Nearby{track.Bare(nearby)})
	}
}

func alike(a, b []track.Object) bool {
	if len(a) != len(b) {
		return false
	}
	for i := range a {
		if a[i].Pose != b[i].Pose { // which settles it on most scans, and quickly
			return false
		}
	}
	return len(a) == 0 || reflect.DeepEqual(a, b)
}
