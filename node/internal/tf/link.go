package tf

import (
	"cmp"
	"slices"
	"time"
)

const (
	history    = 10 * time.Second
	maxSamples = 10_000 // of one link: its whole history at 1 kHz

	// rewindAfter is how many samples in a row, each later than the last but all earlier than a link's newest,
	// show that their publisher's clock has gone back. tf2 would ignore them until that clock caught up.
	rewindAfter = 5
)

// sample is a link at one moment, which is counted from the clock's zero.
type sample struct {
	at        time.Duration
	parent    string
	transform Transform
}

// link is the history of one frame's place in its parent.
type link struct {
	static  bool
	samples []sample // oldest first, never empty

	lateRun  int
	lastLate time.Duration
}

func (l *link) newest() sample { return l.samples[len(l.samples)-1] }

func (l *link) find(at time.Duration) (index int, exact bool) {
	return slices.BinarySearchFunc(l.samples, at, func(s sample, at time.Duration) int { return cmp.Compare(s.at, at) })
}

func (l *link) insert(s sample) {
	if l.rewound(s.at) {
		*l = link{samples: []sample{s}}
		return
	}
	if i, exact := l.find(s.at); exact {
		l.samples[i] = s
	} else {
		l.samples = slices.Insert(l.samples, i, s)
	}
	expired, _ := l.find(l.newest().at - history)
	l.samples = l.samples[max(expired, len(l.samples)-maxSamples):]
}

func (l *link) rewound(at time.Duration) bool {
	switch {
	case at >= l.newest().at:
		l.lateRun = 0
	case at >= l.lastLate:
		l.lateRun++
	default:
		l.lateRun = 1
	}
	l.lastLate = at
	return l.lateRun >= rewindAfter
}

// at interpolates the link. Outside its history it returns the nearest sample and false.
func (l *link) at(at time.Duration) (sample, bool) {
	i, exact := l.find(at)
	switch {
	case l.static:
		return l.newest(), true
	case exact:
		return l.samples[i], true
	case i == 0:
		return l.samples[0], false
	case i == len(l.samples):
		return l.newest(), false
	}
	before, after := l.samples[i-1], l.samples[i]
	if before.parent == after.parent {
		before.transform = between(before.transform, after.transform, float64(at-before.at)/float64(after.at-before.at))
	}
	return before, true
}
