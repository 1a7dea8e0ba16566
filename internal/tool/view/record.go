package view

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"strconv"
	"sync"

	"pamo/internal/core/geom"
	"pamo/internal/drive/follow"
	"pamo/internal/drive/track"
	"pamo/internal/tool/replay"
)

// RecordServer serves one recorded trip on loopback.
type RecordServer struct {
	site
	trip *replay.Trip
	name string
}

// ListenForRecord is Listen for a trip, which can only be played.
func ListenForRecord(port int, trip *replay.Trip, name string) (*RecordServer, error) {
	err := trip.CheckDrawable()
	if err != nil {
		return nil, err
	}
	at, err := listen(port)
	if err != nil {
		return nil, err
	}
	return &RecordServer{at, trip, name}, nil
}

// Serve answers requests until the context ends.
func (s *RecordServer) Serve(ctx context.Context) error {
	api := http.NewServeMux()
	api.HandleFunc("GET /api/record", s.serveRecord)
	api.HandleFunc("GET /api/moments/{index}", s.serveMoment)
	api.HandleFunc("GET /api/cells", func(w http.ResponseWriter, _ *http.Request) { writeCells(w, s.trip.Map.Raster()) })
	return s.serve(ctx, s.handler("record.html", api), new(sync.Mutex))
}

// record is all that the page needs to start, but for the map's cells.
type record struct {
	Name      string     `json:"name"`
	Map       mapFrame   `json:"map"`
	Robot     shape      `json:"robot"`
	Duration  float64    `json:"duration"`
	Same      bool       `json:"same"`
	Verdict   string     `json:"verdict"`
	Remarks   []string   `json:"remarks,omitempty"`
	Decisions []decision `json:"decisions,omitempty"`
	Way       []waypoint `json:"way"` // one for each moment
}

type decision struct {
	Time    float64 `json:"time"`
	Core    string  `json:"core"`
	Text    string  `json:"text"`
	Warning bool    `json:"warning,omitempty"`
}

type waypoint struct {
	Time    float64 `json:"time"`
	Pose    pose    `json:"pose"`
	Pushing bool    `json:"pushing,omitempty"`
}

func (s *RecordServer) serveRecord(w http.ResponseWriter, _ *http.Request) {
	trip := s.trip
	r := record{
		Name: s.name, Map: newMapFrame(trip.Map.Raster()), Robot: newShape(trip.Robot.Shape),
		Duration: trip.Duration.Seconds(), Same: trip.Same(), Verdict: trip.Verdict(), Remarks: trip.Remarks(),
	}
	for _, d := range trip.Decisions {
		r.Decisions = append(r.Decisions, decision{d.At.Seconds(), d.Core, d.Text, d.Warning})
	}
	for _, m := range trip.Moments {
		r.Way = append(r.Way, waypoint{m.At.Seconds(), newPose(m.Robot), m.Progress.State == follow.Pushing})
	}
	reply(w, http.StatusOK, r)
}

type moment struct {
	Goal    *pose        `json:"goal,omitempty"`
	Returns [][2]float64 `json:"returns,omitempty"`
	Objects []tracked    `json:"objects,omitempty"`
	Plan    []pose       `json:"plan,omitempty"`
	Pushes  []push       `json:"pushes,omitempty"`
	Doing   string       `json:"doing"`
}

type tracked struct {
	ID    string `json:"id"`
	Pose  pose   `json:"pose"`
	Shape shape  `json:"shape"`
	Kind  string `json:"kind"` // as the legend has it
	build
}

type push struct {
	First   int          `json:"first"`
	Last    int          `json:"last"`
	Objects []pushedPath `json:"objects"`
}

type pushedPath struct {
	Poses []pose `json:"poses"`
}

func (s *RecordServer) serveMoment(w http.ResponseWriter, r *http.Request) {
	index, err := strconv.Atoi(r.PathValue("index"))
	if err != nil || index < 0 || index >= len(s.trip.Moments) {
		fail(w, http.StatusNotFound, errors.New("the record has no such moment"))
		return
	}
	reply(w, http.StatusOK, newMoment(s.trip.Moments[index]))
}

func newMoment(m replay.Moment) moment {
	shown := moment{Plan: newPoses(m.Plan.Poses), Doing: replay.Doing(m.Progress)}
	if m.Command != nil {
		shown.Doing = fmt.Sprintf("%.2f m/s, %.2f rad/s: %s", m.Command.Speed, m.Command.TurnRate, shown.Doing)
	}
	if m.Goal != nil {
		goal := newPose(*m.Goal)
		shown.Goal = &goal
	}
	for _, p := range m.Returns() {
		shown.Returns = append(shown.Returns, [2]float64{p.X, p.Y})
	}
	for _, o := range m.Objects {
		shown.Objects = append(shown.Objects, tracked{o.ID, newPose(o.Pose), newShape(o.Shape), kindOf(o, m.Progress), buildOf(o.Object)})
	}
	for _, segment := range m.Plan.Segments {
		p := push{First: segment.First, Last: segment.Last}
		for _, object := range segment.Objects {
			p.Objects = append(p.Objects, pushedPath{newPoses(object.Poses)})
		}
		if segment.IsPush() {
			shown.Pushes = append(shown.Pushes, p)
		}
	}
	return shown
}

func kindOf(o track.Object, progress follow.Progress) string {
	switch {
	case o.Status == track.Person:
		return "person"
	case progress.State == follow.Pushing && progress.Object == o.ID:
		return "pushed"
	case o.Fixed:
		return "fixed"
	}
	return "movable"
}

func newPoses(poses []geom.Pose) []pose {
	converted := make([]pose, len(poses))
	for i, p := range poses {
		converted[i] = newPose(p)
	}
	return converted
}
