package convert

import (
	"errors"
	"fmt"

	"pamo/internal/core/geom"
	"pamo/internal/core/route"
	"pamo/node/internal/msg"
)

// MaxPathPoses is the most poses of a path that is read: over 50 km at a map's usual resolution.
const MaxPathPoses = 1 << 20

// Path reads the poses of a path, in the path's own frame.
func Path(path msg.Path) ([]geom.Pose, error) {
	if len(path.Poses) > MaxPathPoses {
		return nil, fmt.Errorf("the path has %d poses, and the limit is %d", len(path.Poses), MaxPathPoses)
	}
	poses := make([]geom.Pose, len(path.Poses))
	for i, stamped := range path.Poses {
		var err error
		if poses[i], err = Pose(stamped.Pose); err != nil {
			return nil, fmt.Errorf("pose %d of the path %w", i, err)
		}
	}
	return poses, nil
}

// PathMsg writes poses as a path.
func PathMsg(header msg.Header, poses []geom.Pose) msg.Path {
	path := msg.Path{Header: header, Poses: make([]msg.PoseStamped, len(poses))}
	for i, pose := range poses {
		path.Poses[i] = msg.PoseStamped{Header: header, Pose: PoseMsg(pose)}
	}
	return path
}

// Plan reads a plan, and checks that its segments cover its path. One without segments is a single free move.
// An empty plan has no poses, and is no error.
func Plan(m *msg.Plan) (route.Plan, error) {
	poses, err := Path(m.Path)
	if err != nil || len(poses) == 0 {
		return route.Plan{}, err
	}
	plan := route.Plan{
		Optimal: m.Optimal, Delicate: m.Delicate, Length: m.Length, Duration: m.Duration, PushDistance: m.PushDistance, Poses: poses,
	}
	if len(m.Segments) == 0 {
		plan.Segments = []route.Segment{{Last: len(poses) - 1}}
		return plan, nil
	}
	reached := uint32(0)
	for i, s := range m.Segments {
		if s.First != reached || s.Last < s.First || s.Last >= uint32(len(poses)) {
			return route.Plan{}, fmt.Errorf("segment %d runs from pose %d to %d, but must start at %d and end within the %d poses", i, s.First, s.Last, reached, len(poses))
		}
		segment, err := readSegment(s)
		if err != nil {
			return route.Plan{}, fmt.Errorf("segment %d: %w", i, err)
		}
		plan.Segments, reached = append(plan.Segments, segment), s.Last
	}
	if int(reached) != len(poses)-1 {
		return route.Plan{}, fmt.Errorf("the segments end at pose %d of %d", reached, len(poses))
	}
	return plan, nil
}

func readSegment(s msg.Segment) (route.Segment, error) {
	segment := route.Segment{First: int(s.First), Last: int(s.Last)}
	if s.Kind > msg.SegmentPush || (s.Kind == msg.SegmentPush) != (len(s.Objects) > 0) {
		return segment, errors.New("it must be a MOVE without objects or a PUSH with some")
	}
	for _, track := range s.Objects {
		poses := make([]geom.Pose, len(track.Poses))
		if want := segment.Last - segment.First + 1; len(poses) != want {
			return segment, fmt.Errorf("object %.80q has %d poses, and the robot %d", track.ID, len(poses), want)
		}
		for i, pose := range track.Poses {
			var err error
			if poses[i], err = Pose(pose); err != nil {
				return segment, fmt.Errorf("pose %d of object %.80q %w", i, track.ID, err)
			}
		}
		segment.Objects = append(segment.Objects, route.Track{ID: track.ID, Poses: poses})
	}
	return segment, nil
}

// PlanMsg writes a plan.
func PlanMsg(header msg.Header, plan route.Plan) msg.Plan {
	m := msg.Plan{
		Header: header, Path: PathMsg(header, plan.Poses), Segments: make([]msg.Segment, len(plan.Segments)),
		Length: plan.Length, Duration: plan.Duration, PushDistance: plan.PushDistance, Optimal: plan.Optimal, Delicate: plan.Delicate,
	}
	for i, segment := range plan.Segments {
		s := &m.Segments[i]
		s.First, s.Last = uint32(segment.First), uint32(segment.Last)
		for _, track := range segment.Objects {
			poses := make([]msg.Pose, len(track.Poses))
			for k, pose := range track.Poses {
				poses[k] = PoseMsg(pose)
			}
			s.Kind, s.Objects = msg.SegmentPush, append(s.Objects, msg.ObjectTrack{ID: track.ID, Poses: poses})
		}
	}
	return m
}
