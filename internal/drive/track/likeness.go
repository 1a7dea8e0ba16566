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
// That is dear to ask, and can wait until the robot comes near.
func (t *track) resembles(view *fit.View, e fit.Estimate) bool {
	const near = 1.5 // metres
	return t.body.Distance(view.Eye()) > near || !slices.ContainsFunc(t.portraits, func(p fit.Portrait) bool { return !p.Matches(view, e) })
}

// carry takes an estimate that differs from the last because the object has been moved.
func (t *track) carry(e fit.Estimate) {
	by := geom.Compose(e.Pose(), geom.Inverse(t.body.Pose))
	t.portraits = slices.Clone(t.portraits)
	for i, p := range t.portraits {
		t.portraits[i] = p.Shifted(by)
	}
	t.set(e)
}
