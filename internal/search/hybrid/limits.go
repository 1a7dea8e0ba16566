package hybrid

import "context"

// What the search counts for a few things, in bytes. Counting rather than measuring keeps the limit the same on every run.
const (
	poseBytes     = 24
	layoutBytes   = 256
	holderBytes   = 96 // a label's entries in the maps of holders and visits
	gateBytes     = 512
	approachBytes = 64
)

// limits ends a search when its context ends or its memory is used up.
type limits struct {
	ctx     context.Context
	bytes   int64 // left
	calls   int
	stopped bool
}

// reached is cheap enough for an inner loop, since it looks at the context only now and then.
func (l *limits) reached() bool {
	const callsPerLook = 8
	if l.calls%callsPerLook == 0 && l.ctx.Err() != nil {
		l.stopped = true
	}
	l.calls++
	return l.stopped
}

// take counts memory that is about to be used, and reports whether the search may go on.
func (l *limits) take(bytes int) bool {
	l.bytes -= int64(bytes)
	l.stopped = l.stopped || l.bytes < 0
	return !l.stopped
}
