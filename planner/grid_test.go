package planner

import (
	"context"
	"errors"
	"math"
	"reflect"
	"strings"
	"testing"
)

func solveRows(t *testing.T, request Request, rows ...string) Result {
	t.Helper()
	request.Grid = &Grid{Rows: rows, MoveTime: 2, PushTime: 3}
	result, err := Solve(context.Background(), request)
	if err != nil {
		t.Fatal(err)
	}
	return result
}

func TestAGridPlanCanBeDrawn(t *testing.T) {
	result := solveRows(t, Request{},
		"S###",
		".B..",
		"##G#")
	const down = -math.Pi / 2
	want := []Plan{{
		Optimal: true, Length: 4, Duration: 10, PushDistance: 2, Cost: 10, LowerBound: 10, Steps: 4, Pushes: 2, Moves: "dRRd",
		Poses: []Pose{{X: 0.5, Y: 2.5, Yaw: down}, {X: 0.5, Y: 1.5, Yaw: down}, {X: 1.5, Y: 1.5}, {X: 2.5, Y: 1.5}, {X: 2.5, Y: 0.5, Yaw: down}},
		Segments: []Segment{
			{First: 0, Last: 1},
			{First: 1, Last: 3, Objects: []Track{{ID: "1,1", Poses: []Pose{{X: 1.5, Y: 1.5}, {X: 2.5, Y: 1.5}, {X: 3.5, Y: 1.5}}}}},
			{First: 3, Last: 4},
		},
	}}
	if result.Status != Optimal || !reflect.DeepEqual(result.Plans, want) {
		t.Errorf("got %+v\nwant %+v", result, want)
	}
}

func TestAGridOfOneColumn(t *testing.T) {
	if result := solveRows(t, Request{}, ".", "G", "B", "S"); len(result.Plans) != 1 || result.Plans[0].Moves != "UU" {
		t.Errorf("got %+v", result)
	}
}

func TestAGridWithoutAPlanSaysWhy(t *testing.T) {
	budget := 2.9
	result := solveRows(t, Request{MaxPush: &budget, Explain: true}, "SB.G.")
	if want := (Obstruction{Objects: []string{"1,0"}, LeastPush: 3}); result.Status != NoPath || !reflect.DeepEqual(result.Obstruction, want) {
		t.Errorf("got %+v", result)
	}
	if result := solveRows(t, Request{MemoryLimit: 1, Explain: true}, "SB.G."); result.Status != Timeout {
		t.Errorf("without memory: got %+v", result)
	}
}

func TestBadGridsAreNamed(t *testing.T) {
	tall := make([]string, 4097)
	tall[0] = strings.Repeat(".", 4096)
	for cause, grid := range map[string]Grid{
		"no cells":                         {},
		"no start":                         {Rows: []string{".G"}},
		"no goal":                          {Rows: []string{"S."}},
		"second S in column 2":             {Rows: []string{"SGS"}},
		"has 3 cells, but the first has 2": {Rows: []string{"SG", "..."}},
		"has 1 cells, but the first has 2": {Rows: []string{"SG", "."}},
		"'é' in column 1":                  {Rows: []string{"SG", ".é"}},
		"4096 x 4097":                      {Rows: tall},
		"move time is 2 and its push time": {Rows: []string{"SG"}, MoveTime: 2, PushTime: 1},
		"move time is -1":                  {Rows: []string{"SG"}, MoveTime: -1},
	} {
		if _, err := Solve(context.Background(), Request{Grid: &grid}); !errors.Is(err, ErrInvalid) || !strings.Contains(err.Error(), cause) {
			t.Errorf("got %v, want %q", err, cause)
		}
	}
}
