package tf

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"time"
)

// route is a chain of links at one moment.
type route struct {
	transform  Transform
	knownUntil time.Duration // the oldest of the newest stamps of its moving links
	lacking    string        // a frame on it whose history does not hold the moment
}

func (r route) static() bool { return r.knownUntil == math.MaxInt64 }

// ancestor is a frame, and the route that leads up to it.
type ancestor struct {
	frame string
	route
}

// route joins two frames through their nearest common ancestor.
func (b *Buffer) route(target, source string, at time.Duration) (route, error) {
	fromSource, fromTarget := b.ancestors(source, at), b.ancestors(target, at)
	if max(len(fromSource), len(fromTarget)) > maxDepth {
		return route{}, fmt.Errorf("no transform from %.80q to %.80q: the frames form a loop", source, target)
	}
	i, j := len(fromSource)-1, len(fromTarget)-1
	if fromSource[i].frame != fromTarget[j].frame {
		return route{}, fmt.Errorf("no transform from %.80q to %.80q: %s", source, target, b.whyApart(source, target))
	}
	for i > 0 && j > 0 && fromSource[i-1].frame == fromTarget[j-1].frame {
		i, j = i-1, j-1
	}
	up, down := fromSource[i], fromTarget[j]
	return route{
		transform:  down.transform.inverse().Compose(up.transform),
		knownUntil: min(up.knownUntil, down.knownUntil),
		lacking:    cmp.Or(up.lacking, down.lacking),
	}, nil
}

// ancestors lists a frame and those above it, up to the root.
func (b *Buffer) ancestors(frame string, at time.Duration) []ancestor {
	next := ancestor{frame, route{transform: Identity, knownUntil: math.MaxInt64}}
	chain := []ancestor{next}
	for l := b.links[frame]; l != nil && len(chain) <= maxDepth; l = b.links[next.frame] {
		s, known := l.at(at)
		if !known {
			next.lacking = next.frame
		}
		if !l.static {
			next.knownUntil = min(next.knownUntil, l.newest().at)
		}
		next.frame, next.transform = s.parent, s.transform.Compose(next.transform)
		chain = append(chain, next)
	}
	return chain
}

func (b *Buffer) whyApart(source, target string) string {
	for _, frame := range []string{source, target} {
		if !b.knows(frame) {
			return fmt.Sprintf("the frame %.80q is unknown", frame)
		}
	}
	return "they are in separate trees"
}

func (b *Buffer) knows(frame string) bool {
	for child, l := range b.links {
		if child == frame || l.newest().parent == frame {
			return true
		}
	}
	return false
}

// Below reports whether a frame is another, or hangs from it.
func (b *Buffer) Below(frame, ancestorFrame string) bool {
	b.catchUp()
	b.mutex.RLock()
	defer b.mutex.RUnlock()
	return slices.ContainsFunc(b.ancestors(Name(frame), math.MaxInt64), func(a ancestor) bool { return a.frame == Name(ancestorFrame) })
}
