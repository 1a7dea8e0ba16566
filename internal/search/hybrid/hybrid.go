// Package hybrid is H-PAMO* (Ren et al., "Search-Based Path Planning in Interactive Environments among Movable
// Obstacles"): a best-first search over a unicycle's poses and the layouts that its pushes leave, with Box2D
// predicting each push. It is neither complete nor optimal. docs/hybrid-search.md walks through it.
package hybrid

import (
	"context"

	"pamo/internal/core/floor"
	"pamo/internal/core/physics"
	"pamo/internal/core/route"
)

// MaxEffort is the most that Options.Effort may be.
const MaxEffort = len(efforts) - 1

// Options are the limits and tastes of a search.
type Options struct {
	MaxPush     float64 // metres driven while pushing; may be infinite
	MemoryLimit int64   // bytes
	TouchCost   float64 // seconds charged each time that the robot starts to push
	Effort      int     // from 0 to MaxEffort
	PaperPreset bool    // use the paper's controls and cells
}

// search is what the rounds share.
type search struct {
	*guide
	options    Options
	start      *layout
	engine     physics.Engine
	best       *candidate
	expansions int64
}

// newSearch returns nil if the guide does not fit in the memory limit.
func newSearch(ctx context.Context, world *floor.World, options Options) *search {
	space := newSpace(world)
	start := space.startLayout()
	guide := newGuide(space, start, options, &limits{ctx: ctx, bytes: options.MemoryLimit})
	if guide == nil {
		return nil
	}
	return &search{guide: guide, options: options, start: start, engine: physics.NewEngine()}
}

// Search plans in a world's own axes. If the context ends or memory runs out, it returns the best plan so far.
func Search(ctx context.Context, world *floor.World, options Options) route.Outcome {
	s := newSearch(ctx, world, options)
	if s == nil {
		return route.Outcome{Status: route.Timeout}
	}

	first := s.run(efforts[0])
	if s.best == nil && !first.conclusive() {
		s.run(thorough)
	}
	for effort := 1; effort <= options.Effort && s.best != nil; effort++ {
		s.run(efforts[effort])
	}

	switch {
	case s.best != nil:
		return route.Outcome{Status: route.Feasible, Plans: []route.Plan{s.best.plan}, Expansions: s.expansions}
	case s.limits.stopped:
		return route.Outcome{Status: route.Timeout, Expansions: s.expansions}
	}
	return route.Outcome{Status: route.NoPath, Expansions: s.expansions, Unreachable: first.cutOff}
}
