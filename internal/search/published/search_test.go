package published

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"testing"
)

func draw(rows ...string) Grid {
	grid := Grid{Width: len(rows[0]), Height: len(rows)}
	for cell, c := range strings.Join(rows, "") {
		grid.Walls = append(grid.Walls, c == '#')
		switch c {
		case 'B':
			grid.Objects = append(grid.Objects, cell)
		case 'S':
			grid.Start = cell
		case 'G':
			grid.Goal = cell
		}
	}
	return grid
}

var detour = draw(
	"SB.G.",
	".##.#",
	"....#")

func TestSearch(t *testing.T) {
	slow := detour
	slow.PushTime = 3
	rc, mo := Options{MaxPushes: Unlimited}, Options{Front: true, MaxPushes: Unlimited}
	for _, c := range []struct {
		name    string
		grid    Grid
		options Options
		want    []string
	}{
		{"fastest", detour, rc, []string{"RRR {3 3}"}},
		{"front", detour, mo, []string{"RRR {3 3}", "ddrrruu {7 0}"}},
		{"budget just enough", detour, Options{MaxPushes: 3}, []string{"RRR {3 3}"}},
		{"budget too small", detour, Options{MaxPushes: 2}, []string{"ddrrruu {7 0}"}},
		{"slow pushes", slow, mo, []string{"ddrrruu {7 0}"}},
		{"fewest pushes among the fastest", draw("SB.", ".G."), rc, []string{"dr {2 0}"}},
		{"no chains", draw("SBB.G.."), mo, nil},
		{"the edge is a wall", draw("SB.G"), mo, nil},
		{"walled off", draw("S#G"), rc, nil},
	} {
		t.Run(c.name, func(t *testing.T) {
			rules := NewGridRules(c.grid)
			result := Search(context.Background(), rules, c.options)
			var got []string
			for _, path := range result.Paths {
				got = append(got, fmt.Sprint(rules.Moves(path), " ", path.Cost))
			}
			if !result.Complete || !slices.Equal(got, c.want) {
				t.Errorf("got %v, complete %v; want %v", got, result.Complete, c.want)
			}
		})
	}
}

func TestLimitsLeaveTheSearchIncomplete(t *testing.T) {
	cancelled, cancel := context.WithCancel(context.Background())
	cancel()
	if Search(cancelled, NewGridRules(detour), Options{}).Complete {
		t.Error("a cancelled search claims to be complete")
	}
	if Search(context.Background(), NewGridRules(detour), Options{MemoryLimit: 300}).Complete {
		t.Error("a search past its memory limit claims to be complete")
	}
}
