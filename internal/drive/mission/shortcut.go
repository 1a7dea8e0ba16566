package mission

import (
	"context"
	"slices"
	"time"

	"pamo/internal/drive/perceive"
	"pamo/internal/drive/track"
)

// Shortcut is a thing that is only found, and whose push would be quicker than the way round.
type Shortcut struct {
	ID    string
	Saved float64 // seconds
}

func anyFound(world *perceive.Snapshot) bool {
	return slices.ContainsFunc(world.Tracked, func(o track.Object) bool { return o.Status == track.Found })
}

// shortcutGain returns what a shortcut must save, or nil if none is sought now. That costs another search, so it seldom is.
func (t *trip) shortcutGain(now time.Time, world *perceive.Snapshot, settings *Settings) *float64 {
	due := settings.AnswerTime > 0 && now.Sub(t.soughtShortcut).Abs() >= recheckTime && anyFound(world)
	if !due {
		return nil
	}
	t.soughtShortcut = now
	gain := settings.MinGain // a copy, since the search runs while the settings may change
	return &gain
}

// withShortcut adds one to a result that has a plan, if it saves enough.
func (s *Search) withShortcut(ctx context.Context, solver Solver, r Result) Result {
	if s.shortcutGain == nil {
		return r
	}
	pushed, duration := s.worthApproving(ctx, solver)
	if saved := r.Plans[0].Duration - duration; pushed != nil && saved > *s.shortcutGain {
		r.Shortcut = &Shortcut{pushed.ID, saved}
	}
	return r
}
