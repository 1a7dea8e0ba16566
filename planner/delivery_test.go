package planner

import (
	"context"
	"errors"
	"fmt"
	"math"
	"strings"
	"testing"

	"pamo/internal/core/floor"
	"pamo/internal/core/geom"
)

func parcel(to Pose) Object {
	return Object{ID: "parcel", Shape: Shape{Length: 0.3, Width: 0.3}, Pose: Pose{X: 1.5, Y: 1.6}, To: &Place{Pose: to}}
}

func TestADeliveryIsPlannedInTheScenesAxes(t *testing.T) {
	rooms := twoRooms(1)
	rooms.Origin = Pose{X: 7, Y: -3, Yaw: 2}
	object := parcel(geom.Compose(rooms.Origin, Pose{X: 4, Y: 1.5, Yaw: 0.7}))
	object.Pose, object.To.UseYaw = geom.Compose(rooms.Origin, object.Pose), true
	scene := rooms.floor(t, object)
	scene.Start, scene.Goal, scene.EndAnywhere = geom.Compose(rooms.Origin, scene.Start), Pose{X: math.NaN()}, true
	end := object.Pose
	for _, segment := range firstPlan(t, Request{Floor: scene}).Segments {
		for _, track := range segment.Objects {
			end = track.Poses[len(track.Poses)-1]
		}
	}
	if !floor.IsIn(*object.To, object.Shape, end) || floor.IsIn(*object.To, object.Shape, geom.At(end.Point(), end.Yaw+0.4)) {
		t.Errorf("it ends at %v, for a place at %v", end, object.To.Pose)
	}
}

func TestADeliveryOverItsBudgetSaysWhatWouldDo(t *testing.T) {
	budget := 1.0
	got := solveChecked(t, Request{Floor: twoRooms(1).floor(t, parcel(Pose{X: 3.5, Y: 1.6})), MaxPush: &budget, Explain: true}).Obstruction
	if !strings.Contains(got.Undelivered["parcel"], "budget") || math.Abs(got.LeastPush-2) > 0.11 {
		t.Errorf("got %v", got)
	}
}

func TestBadDeliveriesAreRefusedByName(t *testing.T) {
	zoned := twoRooms(1).fill(KeptOut, func(x, y float64) bool { return x > 3 && y < 1 }).fill(Unknown, func(x, y float64) bool { return x < 2 && y > 2.2 })
	for want, c := range map[string]struct {
		change func(*Request)
		kind   error
	}{
		"which rc cannot":                 {func(r *Request) { r.Algorithm = RC }, ErrInvalid},
		"which mo cannot":                 {func(r *Request) { r.Algorithm = MO }, ErrInvalid},
		"which the paper's preset cannot": {func(r *Request) { r.Hybrid.PaperPreset = true }, ErrInvalid},
		"its place is (NaN":               {func(r *Request) { r.Floor.Objects[0].To.Pose.X = math.NaN() }, ErrInvalid},
		"is in a keep-out zone":           {func(r *Request) { r.Floor.Objects[0].To.Pose = Pose{X: 4, Y: 0.5} }, ErrGoalOccupied},
		"is in unknown space":             {func(r *Request) { r.Floor.Objects[0].To.Pose = Pose{X: 1, Y: 2.6} }, ErrGoalOccupied},
		"is in a wall":                    {func(r *Request) { r.Floor.Objects[0].To.Pose = Pose{X: 2.5, Y: 0.5} }, ErrGoalOccupied},
		"there is nothing to plan":        {func(r *Request) { r.Floor.Objects[0].To, r.Floor.EndAnywhere = nil, true }, ErrInvalid},
		"the limit is 64": {func(r *Request) {
			for i := range floor.MaxPlaces {
				r.Floor.Objects = append(r.Floor.Objects, Object{ID: fmt.Sprint(i), Shape: Shape{Radius: 0.1}, To: &Place{}})
			}
		}, ErrInvalid},
	} {
		request := Request{Floor: zoned.floor(t, parcel(Pose{X: 3.5, Y: 1.6}))}
		c.change(&request)
		if _, err := Solve(context.Background(), request); !errors.Is(err, c.kind) || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
