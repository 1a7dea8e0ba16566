package navigator

import (
	"time"

	"pamo/internal/drive/perceive"
	"pamo/internal/drive/track"
)

// storePeriod is how often what the robot learns by itself may be stored. The user's word is stored at once.
const storePeriod = 250 * time.Millisecond

func (e Found) happen(n *Navigator) { n.refuse(n.world.model.Tracker.Propose(e.Stamp, e.Objects)) }

func (e PushUnknown) happen(n *Navigator) {
	n.world.model.Tracker.SetPushUnknown(e.Allowed)
	n.shown.objectsChanged = true
}

func (e Click) happen(n *Navigator) {
	scene := n.scene()
	scene.Start, _ = n.locate() // without a pose or a map, a click can still hit an object
	n.announce(n.world.model.Click(n.at.Now, scene, e.At))
}

func (e Permit) happen(n *Navigator) {
	n.announce(perceive.Verdict{ID: e.ID, Allowed: e.Allow, Err: n.world.model.Tracker.Allow(e.ID, e.Allow)})
}

func (n *Navigator) announce(verdict perceive.Verdict) {
	n.emit(Verdict{Changed: verdict.Err == nil, Text: verdict.String()})
	n.takeUsersWord()
}

func (ListLearnt) happen(n *Navigator) { n.emit(Learnt{n.world.model.Tracker.Immovables()}) }

func (e ForgetLearnt) happen(n *Navigator) {
	n.emit(Forgotten{n.world.model.Tracker.Forget(e.IDs...)})
	n.takeUsersWord()
}

func (e Restore) happen(n *Navigator) {
	n.world.model.Restore(n.at.Now, e.Memory)
	n.shown.objectsChanged = true
}

func (ListPermissions) happen(n *Navigator) {
	tracker := n.world.model.Tracker
	memory := tracker.Memory(n.at.Now)
	list := Permissions{Approved: tracker.Approvals(), Imprints: memory.Imprints, ClicksOnly: tracker.ClicksOnly()}
	for _, p := range memory.Prohibitions {
		p.Fixed = true
		if p.Reasons.Has(track.Forbidden) {
			list.Forbidden = append(list.Forbidden, p.Object)
		}
		if p.Reasons.Has(track.Immovable) {
			list.Immovable = append(list.Immovable, p.Object)
		}
		if p.Reasons.Has(track.Animate) {
			list.Animate = append(list.Animate, p.Object)
		}
	}
	n.emit(list)
}

func (ClearPermissions) happen(n *Navigator) {
	n.world.model.Clear()
	n.takeUsersWord()
}

func (n *Navigator) takeUsersWord() {
	n.shown.objectsChanged, n.shown.allDue = true, 0
	n.store()
}

// reportPermissions tells of the permissions that have begun or ended by themselves, and stores what has been learnt.
func (n *Navigator) reportPermissions() {
	for _, notice := range n.world.model.TakeNotices() {
		n.emit(Verdict{Changed: notice.Allowed, Text: notice.Text})
	}
	if n.at.Wall-n.world.compared >= storePeriod {
		n.store()
	}
}

func (n *Navigator) store() {
	n.world.compared = n.at.Wall
	memory, changed := n.world.model.Unstored(n.at.Now)
	if changed {
		n.emit(Store{memory})
	}
}
