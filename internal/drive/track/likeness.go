package track

import (
	"slices"

	"pamo/internal/core/geom"
	"pamo/internal/drive/fit"
)

// mostPortraits is how many are kept of one object.
const mostPortraits = 4

// portray keeps a plain view of an object, if the last was from well elsewhere.
func (t *track) portray(view *fit.View) {
	const elsewhere = 0.3 // of the distance to the object
	if !t.origin.byLaser() && !t.approved {
		return // its class allows the push, whatever it looks like
	}
	n := len(t.portraits)
	if n == 0 || geom.Distance(t.portraits[n-1].Eye(), view.Eye()) > elsewhere*geom.Distance(view.Eye(), view.Middle()) {
		t.portraits = append(slices.Clone(t.portraits[max(0, n+1-mostPortraits):]), view.Portrait(&t.estimate))
	}
}

// resembles reports whether a view, and the outline that has been fitted to it, could be of the thing that the track has been.
func (t *track) resembles(view *fit.View, e fit.Estimate) bool {
	return !slices.ContainsFunc(t.portraits, func(p fit.Portrait) bool { return !p.Matches(view, e) })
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
