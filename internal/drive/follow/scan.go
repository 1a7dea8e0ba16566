package follow

import (
	"slices"

	"pamo/internal/core/geom"
)

const (
	scanNoise = 0.02 // metres by which the robot must be going to come nearer to a return
	loadBlur  = 0.08 // metres outside a pushed object's outline at which a return is still taken for it
	clearing  = 0.15 // metres further that the way must be free before a blocked robot drives on
	loadWake  = 5    // steps after a push for which its objects are still expected at the bumper
)

// obstacle returns the first return that the robot would drive into within its stopping distance,
// other than those from what it is meant to push.
func (f *Follower) obstacle(in *Input, pose geom.Pose, wasBlocked bool) (geom.Point, bool) {
	if len(in.Scan) == 0 {
		return geom.Point{}, false
	}
	s := &f.settings
	// The distance is that from full speed, or the robot would creep on each time that it has stopped.
	horizon := s.Robot.Speed*s.Robot.Speed/(2*s.Acceleration) + s.ScanMargin
	if f.course[f.at].motion == backward {
		horizon = s.Robot.ReverseSpeed*s.Robot.ReverseSpeed/(2*s.Acceleration) + s.ScanMargin/2
	}
	if wasBlocked {
		horizon += clearing // or a return that jitters at the horizon would draw the robot on in jerks
	}
	last := f.at
	for run := f.course[last].length; run < horizon && last+1 < len(f.course); run += f.course[last].length {
		last++
	}
	var near []geom.Point
	for _, p := range in.Scan {
		if geom.Distance(p, pose.Point()) < horizon+f.footprint.Reach+s.MaxStray {
			near = append(near, p)
		}
	}
	if len(near) == 0 {
		return geom.Point{}, false
	}
	here, loads := geom.Place(f.footprint, pose), f.loadsBetween(in, f.course[f.at].step-loadWake, f.course[last].step+1)
	for _, l := range f.course[f.at : last+1] {
		there := geom.Place(f.footprint, l.to)
		for _, p := range near {
			if depth := there.Distance(p); depth < 0 && depth < here.Distance(p)-scanNoise &&
				!slices.ContainsFunc(loads, func(load geom.Body) bool { return load.Distance(p) < loadBlur }) {
				return p, true
			}
		}
	}
	return geom.Point{}, false
}

// loadsBetween returns where the objects pushed between two of the plan's poses may be now:
// where they were last seen, and where the plan has them.
func (f *Follower) loadsBetween(in *Input, first, last int) []geom.Body {
	var bodies []geom.Body
	step := f.course[f.at].step
	for _, segment := range f.plan.Segments {
		if segment.Last < first || segment.First > last {
			continue
		}
		for _, track := range segment.Objects {
			planned := track.Poses[max(0, min(step, segment.Last)-segment.First)]
			if k := step - segment.First; k >= 0 && step < segment.Last {
				planned = geom.Compose(f.course[f.at].from, geom.Relative(f.plan.Poses[step], track.Poses[k]))
			}
			if seen := find(in.Objects, track.ID); seen != nil {
				if outline, err := geom.NewOutline(seen.Shape); err == nil {
					bodies = append(bodies, geom.Place(outline, seen.Pose), geom.Place(outline, planned))
					continue
				}
			}
			// All that the plan says of its size is how far its middle is from the bumper. A square's corner is half as far again.
			robot := geom.Place(f.footprint, f.plan.Poses[segment.First])
			bodies = append(bodies, geom.Place(geom.Disc(1.5*max(0, robot.Distance(track.Poses[0].Point()))), planned))
		}
	}
	return bodies
}
