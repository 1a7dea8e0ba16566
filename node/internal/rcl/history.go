//go:build ros

package rcl

import (
	"slices"
	"time"
)

const (
	// rememberedPublishers bounds the memory that short-lived publishers leave behind.
	rememberedPublishers = 256
	// clockStep is how far a publisher's time of sending must fall back before
	// we blame its clock, and not the order of delivery.
	clockStep = 10 * time.Second
)

// origin identifies a message among all that are published on a topic.
type origin struct {
	publisher [16]byte
	number    uint64 // counts the publisher's messages; 0 if the middleware does not tell
	sent      int64  // nanoseconds on the publisher's system clock; 0 if the middleware does not tell
}

// history holds the newest message of each publisher, the last one heard first.
type history []origin

// admit reports whether a message is newer than all from its publisher so far.
func (h *history) admit(o origin) bool {
	i := slices.IndexFunc(*h, func(seen origin) bool { return seen.publisher == o.publisher })
	switch {
	case i >= 0 && !o.follows((*h)[i]):
		return false
	case i < 0:
		if len(*h) < rememberedPublishers {
			*h = append(*h, origin{})
		}
		i = len(*h) - 1
	}
	copy((*h)[1:], (*h)[:i])
	(*h)[0] = o
	return true
}

func (o origin) follows(last origin) bool {
	if o.number != 0 {
		return o.number > last.number
	}
	return o.sent == 0 || o.sent > last.sent || o.sent < last.sent-int64(clockStep)
}
