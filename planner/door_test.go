package planner

import (
	"context"
	"errors"
	"math"
	"strings"
	"testing"
)

// shutDoor fills the doorway of twoRooms, and is hinged on the robot's left.
func shutDoor(t *testing.T, opens float64) *Floor {
	return twoRooms(1).floor(t, Object{
		ID: "door", Shape: Shape{Length: 0.96, Width: 0.04}, Pose: Pose{X: 2.5, Y: 1.6, Yaw: -math.Pi / 2}, Hinge: &Hinge{Opens: opens},
	})
}

func TestADoorThatDoesNotOpenSaysWhy(t *testing.T) {
	if plan := firstPlan(t, Request{Floor: shutDoor(t, 1.6)}); plan.PushDistance == 0 {
		t.Errorf("a door that opens is not pushed: %+v", plan)
	}
	for opens, want := range map[float64]string{0: `"door" is latched`, -1.6: `"door" opens towards the robot`} {
		result := solveChecked(t, Request{Floor: shutDoor(t, opens), Explain: true})
		if result.Status != NoPath || !strings.Contains(result.Obstruction.String(), want) {
			t.Errorf("opening by %v: %s, %q", opens, result.Status, result.Obstruction)
		}
	}
}

func TestOnlyTheDefaultSearchTakesADoor(t *testing.T) {
	for _, request := range []Request{{Algorithm: RC}, {Algorithm: MO}, {Hybrid: HybridOptions{PaperPreset: true}}} {
		request.Floor = shutDoor(t, 1.6)
		if _, err := Solve(context.Background(), request); !errors.Is(err, ErrInvalid) || !strings.Contains(err.Error(), `"door" is a door`) {
			t.Errorf("%+v: %v", request, err)
		}
	}
}

func TestABadLeafIsRefusedByName(t *testing.T) {
	for want, spoil := range map[string]func(*Object){
		"rectangle":   func(o *Object) { o.Shape = Shape{Radius: 0.4} },
		"half a turn": func(o *Object) { o.Hinge.Opens = math.NaN() },
		"closer":      func(o *Object) { o.Hinge.Closer = -1 },
		"place to go": func(o *Object) { o.To = &Place{} },
	} {
		scene := shutDoor(t, 1.6)
		spoil(&scene.Objects[0])
		_, err := Solve(context.Background(), Request{Floor: scene})
		if !errors.Is(err, ErrInvalid) || !strings.Contains(err.Error(), `object "door"`) || !strings.Contains(err.Error(), want) {
			t.Errorf("wanted %q: %v", want, err)
		}
	}
}
