package navigator

import (
	"math"
	"slices"
	"time"

	"pamo/internal/core/floor"
	"pamo/internal/drive/follow"
	"pamo/internal/drive/mission"
	"pamo/internal/drive/track"
)

// operator is what a program that watches over the robot is being asked, and has yet to be told.
type operator struct {
	question Question
	asked    time.Time      // when that was last renewed
	waited   time.Time      // since when Nav2's trip has waited for an answer; zero if it has not
	pushing  []floor.Object // as they stood before the push that is under way
}

// undecided returns an object that is only found, unless the user has said no to it already.
func (n *Navigator) undecided(id string) (_ floor.Object, open bool) {
	tracker := n.world.model.Tracker
	object, known := tracker.Find(id)
	return object.Object, known && object.Status == track.Found && !tracker.IsForbidden(id)
}

func (n *Navigator) ask(id string, saved float64) {
	o := &n.operator
	object, open := n.undecided(id)
	if !open {
		return
	}
	o.asked = n.at.Now
	if id != o.question.Object.ID || math.IsInf(saved, 1) != o.question.onlyWay() {
		o.question = Question{object, saved}
		n.emit(o.question)
	}
}

func (q Question) onlyWay() bool { return math.IsInf(q.Saved, 1) }

// reviewQuestion withdraws one that has been answered, or no longer arises.
func (n *Navigator) reviewQuestion() {
	o := &n.operator
	id := o.question.Object.ID
	if id == "" {
		return
	}
	arises := n.shown.asked == id
	if !o.question.onlyWay() {
		arises = n.at.Now.Sub(o.asked).Abs() < n.settings.Mission.AnswerTime
	}
	if _, open := n.undecided(id); !arises || !open {
		o.question = Question{}
		n.emit(o.question)
	}
}

// awaitsAnswer reports whether Nav2's request is to be kept waiting, since a failure would use up its recoveries.
func (n *Navigator) awaitsAnswer() bool {
	o := &n.operator
	if o.question.onlyWay() && o.waited.IsZero() {
		o.waited = n.at.Now
	}
	return o.question.onlyWay() && n.at.Now.Sub(o.waited).Abs() < n.settings.Mission.AnswerTime
}

func (n *Navigator) proposeShortcut(shortcut *mission.Shortcut) {
	if shortcut != nil {
		n.ask(shortcut.ID, shortcut.Saved)
	}
}

// notePush tells what a push has moved, once the robot does something else than push or wait.
func (n *Navigator) notePush(progress follow.Progress) {
	o, tracker := &n.operator, n.world.model.Tracker
	switch progress.State {
	case follow.Waiting, follow.Blocked:
	case follow.Pushing:
		object, known := tracker.Find(progress.Object)
		if known && !slices.ContainsFunc(o.pushing, func(before floor.Object) bool { return before.ID == object.ID }) {
			o.pushing = append(o.pushing, object.Object)
		}
	default:
		for _, before := range o.pushing {
			if after, known := tracker.Find(before.ID); known {
				n.emit(Moved{Object: after.Object, Before: before.Pose})
			}
		}
		o.pushing = nil
	}
}

func (e Zones) happen(n *Navigator) {
	n.world.model.Tracker.SetZones(e.Mask)
	n.shown.objectsChanged = true
}
