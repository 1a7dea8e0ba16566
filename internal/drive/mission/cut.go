package mission

import (
	"slices"

	"pamo/internal/core/floor"
	"pamo/internal/core/route"
)

// cut returns the part of a plan from one pose to another. It shares the poses, and is not measured.
func cut(plan *route.Plan, first, last int) route.Plan {
	part := route.Plan{Poses: plan.Poses[first : last+1]}
	for _, segment := range plan.Segments {
		from, to := max(segment.First, first), min(segment.Last, last)
		if from >= to {
			continue
		}
		kept := route.Segment{First: from - first, Last: to - first}
		for _, track := range segment.Objects {
			kept.Objects = append(kept.Objects, route.Track{ID: track.ID, Poses: track.Poses[from-segment.First : to-segment.First+1]})
		}
		part.Segments = append(part.Segments, kept)
		part.Delicate = part.Delicate || plan.Delicate && kept.IsPush()
	}
	if len(part.Segments) == 0 {
		part.Segments = []route.Segment{{}}
	}
	return part
}

// rest returns a plan from one pose on.
func rest(plan *route.Plan, first int, robot floor.Robot) route.Plan {
	if first == 0 {
		return *plan
	}
	part := cut(plan, first, len(plan.Poses)-1)
	route.Measure(&part, robot)
	return part
}

// splice returns the free stretch of a plan between two poses, followed by a plan that starts at the second.
func splice(plan *route.Plan, first, last int, tail route.Plan, robot floor.Robot) route.Plan {
	shift := last - first
	whole := route.Plan{Poses: slices.Concat(plan.Poses[first:last], tail.Poses), Segments: []route.Segment{{Last: shift}}, Delicate: tail.Delicate}
	for i, segment := range tail.Segments {
		if i == 0 && !segment.IsPush() {
			whole.Segments[0].Last += segment.Last
			continue
		}
		whole.Segments = append(whole.Segments, route.Segment{First: segment.First + shift, Last: segment.Last + shift, Objects: segment.Objects})
	}
	route.Measure(&whole, robot)
	return whole
}
