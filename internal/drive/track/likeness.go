package track

import (
	"slices"

	"pamo/internal/core/geom"
	"pamo/internal/drive/fit"
)

// mostPortraits is how many are kept of one object.
const mostPortraits = 10

// portray keeps a plain view of an object, if the last was from well elsewhere.
func (t *track) portray(view *fit.View) {
	const elsewhere = 0.3 // of the distance to the object
	if !t.origin.byLaser() && !t.approved {
		return // its class allows the push, whatever it looks like
	}
	n := len(t.portraits)
	if n > 0 && geom.Distance(t.portraits[n-1].Eye(), view.Eye()) < elsewhere*geom.Distance(view.Eye(), view.Middle()) {
		return
	}
	t.portraits = append(slices.Clone(t.portraits), view.Portrait(&t.estimate))
	if n == mostPortraits { // the first ones are of what the user saw
		t.portraits = slices.Delete(t.portraits, n/2, n/2+1)
	}
}

// resembles reports whether a view, and the outline that has been fitted to it, could be of the thing that the track has been.
// If the object was carried to that outline, its earlier views go with it. That is dear to ask, and waits until the robot is near.
func (t *track) resembles(view *fit.View, e fit.Estimate, carried bool) bool {
	const near = 1.5 // metres
	if t.body.Distance(view.Eye()) > near {
		return true
	}
	portraits := t.portraits
	if carried {
		portraits = t.portraitsAt(e.Pose())
	}
	return !slices.ContainsFunc(portraits, func(p fit.Portrait) bool { return !p.Matches(view, e) })
}

// portraitsAt returns the portraits as they would be if the object had been moved to a pose.
func (t *track) portraitsAt(pose geom.Pose) []fit.Portrait {
	by, portraits := geom.Compose(pose, geom.Inverse(t.body.Pose)), make([]fit.Portrait, len(t.portraits))
	for i, p := range t.portraits {
		portraits[i] = p.Shifted(by)
	}
	return portraits
}

// carry takes an estimate that differs from the last because the object has been moved.
func (t *track) carry(e fit.Estimate) {
	t.portraits = t.portraitsAt(e.Pose())
	t.set(e)
}
