package grid

import (
	"context"
	"reflect"
	"slices"
	"testing"
)

func TestExplain(t *testing.T) {
	for _, c := range []struct {
		name    string
		problem Problem
		budget  int
		want    Obstruction
	}{
		{"walls", draw("SB.#G"), Unlimited, Obstruction{WallsAlone: true}},
		{"only the object that cannot be dealt with", draw(
			"SB.##",
			"#..BG"), Unlimited, Obstruction{Objects: []int{8}}},
		{"budget", draw("SB.G."), 1, Obstruction{Objects: []int{1}, LeastPushes: 3}},
	} {
		if got := Explain(context.Background(), c.problem, Options{MaxPushes: c.budget}); !reflect.DeepEqual(got, c.want) {
			t.Errorf("%s: got %+v, want %+v", c.name, got, c.want)
		}
	}
}

func TestExplanationsHold(t *testing.T) {
	var walls, objects, budgets int
	forRandomScenes(t, *sceneCount/10, func(t *testing.T, c randomCase) {
		options := Options{MaxPushes: c.rng.Intn(4) - 1}
		if !c.whole || len(Solve(context.Background(), c.problem, options).Plans) > 0 {
			return
		}
		obstruction := Explain(context.Background(), c.problem, options)
		cleared := c.problem
		cleared.Cells = slices.Clone(cleared.Cells)
		for cell, kind := range cleared.Cells {
			if kind == Object && (obstruction.WallsAlone || slices.Contains(obstruction.Objects, cell)) {
				cleared.Cells[cell] = Free
			}
		}
		if opened := len(Solve(context.Background(), cleared, options).Plans) > 0; opened == obstruction.WallsAlone {
			t.Fatalf("%+v is false of %v", obstruction, c)
		}
		least := 0
		if len(c.front) > 0 {
			least = int(c.front[len(c.front)-1].pushes)
		}
		if obstruction.LeastPushes != least {
			t.Fatalf("%+v, but the front is %v in %v", obstruction, c.front, c)
		}
		if obstruction.WallsAlone {
			walls++
		}
		objects, budgets = objects+len(obstruction.Objects), budgets+least
	})
	if walls == 0 || objects == 0 || budgets == 0 {
		t.Errorf("some kind of obstruction never arose: %d, %d, %d", walls, objects, budgets)
	}
}
