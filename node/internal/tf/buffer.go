// Package tf keeps the tree of coordinate frames, as tf2's buffer does. Only [Listen] needs ROS.
//
// It is more forgiving than tf2: a leading slash is ignored on lookup too, a sample replaces an earlier one with
// the same stamp, a link follows a publisher whose clock has gone back, and a loop loses its least used link.
package tf

import (
	"errors"
	"fmt"
	"math"
	"strings"
	"sync"
	"time"

	"pamo/internal/core/geom"
	"pamo/node/internal/msg"
)

// Limits on the tree.
const (
	MaxFrames     = 10_000
	MaxNameLength = 256 // bytes
	maxDepth      = 1000
)

// ErrNotAtThatTime means that two frames are joined, but not at the time that was asked for.
var ErrNotAtThatTime = errors.New("that time is outside the history")

// Buffer holds the last ten seconds of every frame. Its zero value is ready, and safe for concurrent use.
type Buffer struct {
	fetch func() // if it is set, inserts the transforms that have arrived

	mutex sync.RWMutex
	links map[string]*link // by child frame
}

func (b *Buffer) catchUp() {
	if b.fetch != nil {
		b.fetch()
	}
}

// Name returns a frame's name without the leading slash of ROS 1.
func Name(frame string) string { return strings.TrimPrefix(frame, "/") }

// Insert adds a transform. A static one holds at all times.
func (b *Buffer) Insert(m msg.TransformStamped, static bool) error {
	parent, child := Name(m.Header.FrameID), Name(m.ChildFrameID)
	if err := check(parent, child, m.Transform); err != nil {
		return fmt.Errorf("the transform from %.80q to %.80q %w", parent, child, err)
	}
	s := sample{sinceZero(m.Header.Stamp), parent, Transform{m.Transform.Translation, Unit(m.Transform.Rotation)}}

	b.mutex.Lock()
	defer b.mutex.Unlock()
	known := b.links[child]
	newParent := known == nil || known.newest().parent != parent
	switch {
	case known == nil && len(b.links) >= MaxFrames:
		return fmt.Errorf("the frame %q is beyond the limit of %d frames", child, MaxFrames)
	case known == nil || known.static || static:
		if b.links == nil {
			b.links = map[string]*link{}
		}
		b.links[child] = &link{static: static, samples: []sample{s}}
	default:
		known.insert(s)
	}
	if newParent {
		b.breakLoop(child, s.at)
	}
	return nil
}

// breakLoop deals with a loop through a frame that has just got a parent. It drops the moving link that has had the
// fewest samples lately, which is the stray one. The new link wins a tie, since a stray one is not sent again.
func (b *Buffer) breakLoop(frame string, at time.Duration) {
	weakest, fewest := "", math.MaxInt
	for next, depth := frame, 0; b.links[next] != nil && depth < maxDepth; depth++ {
		l := b.links[next]
		expired, _ := l.find(at - history)
		if lately := len(l.samples) - expired; !l.static && lately <= fewest {
			weakest, fewest = next, lately
		}
		next = l.newest().parent
		if next == frame {
			delete(b.links, weakest)
			return
		}
	}
}

func check(parent, child string, t msg.Transform) error {
	v, q := t.Translation, t.Rotation
	switch {
	case parent == "" || child == "" || parent == child:
		return errors.New("must name two different frames")
	case max(len(parent), len(child)) > MaxNameLength:
		return fmt.Errorf("has a name of over %d bytes", MaxNameLength)
	case !geom.Finite(v.X, v.Y, v.Z, q.X, q.Y, q.Z, q.W):
		return errors.New("is not finite")
	case math.Abs(dot(q, q)-1) >= 0.01:
		return errors.New("has a quaternion that is not of length 1")
	}
	return nil
}

// Clear forgets all but the static transforms, which are not sent again.
func (b *Buffer) Clear() {
	b.catchUp()
	b.mutex.Lock()
	defer b.mutex.Unlock()
	for child, l := range b.links {
		if !l.static {
			delete(b.links, child)
		}
	}
}

// Stamped is a transform and the time at which it holds.
type Stamped struct {
	Transform
	Stamp  msg.Time
	Static bool // only static links lie between the frames, so it never grows stale
}

// Latest returns the transform that takes poses in source to target, at the last time that every link between
// them is known for.
func (b *Buffer) Latest(target, source string) (Stamped, error) {
	return b.Lookup(target, source, msg.Time{})
}

// Lookup is Latest for a given time. It interpolates but never extrapolates. A zero stamp means the latest.
func (b *Buffer) Lookup(target, source string, stamp msg.Time) (Stamped, error) {
	b.catchUp()
	b.mutex.RLock()
	defer b.mutex.RUnlock()
	target, source = Name(target), Name(source)
	at := sinceZero(stamp)
	if stamp.IsZero() {
		newest, err := b.route(target, source, math.MaxInt64)
		if err != nil {
			return Stamped{}, err
		}
		if newest.static() {
			return Stamped{Transform: newest.transform, Static: true}, nil
		}
		at, stamp = newest.knownUntil, msg.Stamp(time.Unix(0, int64(newest.knownUntil)))
	}
	r, err := b.route(target, source, at)
	if err != nil {
		return Stamped{}, err
	}
	if r.lacking != "" {
		return Stamped{}, fmt.Errorf("no transform from %q to %q at %.3f s: %w of %q", source, target, at.Seconds(), ErrNotAtThatTime, r.lacking)
	}
	return Stamped{r.transform, stamp, r.static()}, nil
}

func sinceZero(t msg.Time) time.Duration { return time.Duration(t.Time().UnixNano()) }
