package grid

import "context"

// pollMask spaces the looks at the context in loops whose turns take well under
// a microsecond.
const pollMask = 1<<9 - 1

// limits tell a search when to give up.
type limits struct {
	done     <-chan struct{}
	maxBytes int64 // 0 for no limit
	bytes    int64
	ticks    uint32
	over     bool
}

func newLimits(ctx context.Context, maxBytes int64) *limits {
	return &limits{done: ctx.Done(), maxBytes: maxBytes}
}

// spend books memory and reports whether the search may go on.
func (l *limits) spend(bytes int) bool {
	l.bytes += int64(bytes)
	if l.maxBytes > 0 && l.bytes > l.maxBytes {
		l.over = true
	}
	return !l.over
}

// tick is a cheap exceeded for hot loops.
func (l *limits) tick() bool {
	l.ticks++
	return l.over || l.ticks&pollMask == 0 && l.exceeded()
}

func (l *limits) exceeded() bool {
	select {
	case <-l.done:
		l.over = true
	default:
	}
	return l.over
}
