package main

import (
	"fmt"
	"slices"
	"strings"
	"text/tabwriter"
	"time"

	"pamo/internal/drive/mission"
	"pamo/internal/drive/sim"
	"pamo/internal/files/report"
)

// simulation is what simulate prints as JSON. Times are in seconds: simulated for driving, and real for computing.
type simulation struct {
	Total runTotal       `json:"total"`
	Runs  []simulatedRun `json:"runs"`
}

type simulatedRun struct {
	Scene        string     `json:"scene"`
	Seed         int64      `json:"seed"`
	Outcome      string     `json:"outcome"`
	Reason       string     `json:"reason"`
	Time         float64    `json:"time"`
	PlannedTime  float64    `json:"planned_time"` // of the first plan
	Length       float64    `json:"length"`
	PushDistance float64    `json:"push_distance"`
	Miss         float64    `json:"miss"`
	WallTouches  int        `json:"wall_touches"`
	Replans      int        `json:"replans"`
	Learnt       []string   `json:"learnt"`
	Searches     []float64  `json:"search_seconds"`
	Check        float64    `json:"check_seconds"` // the median
	Events       []runEvent `json:"events"`
}

type runEvent struct {
	Time float64 `json:"time"`
	Text string  `json:"text"`
}

// runTotal sums up runs. All but the counts and the worst are medians, and 0 where there is nothing to take one of.
type runTotal struct {
	Runs          int     `json:"runs"`
	Arrived       int     `json:"arrived"`
	WallTouches   int     `json:"wall_touches"`
	Replans       int     `json:"replans"`
	TimeOverPlan  float64 `json:"time_over_plan"`
	FirstSearch   float64 `json:"first_search_seconds"`
	LaterSearch   float64 `json:"later_search_seconds"`
	WorstSearch   float64 `json:"worst_later_search_seconds"`
	Check         float64 `json:"check_seconds"`
	CheckOverPlan float64 `json:"check_over_search"`
}

func newSimulatedRun(path string, seed int64, trip sim.Trip) simulatedRun {
	run := simulatedRun{
		Scene: path, Seed: seed, Outcome: trip.Outcome.String(), Reason: trip.Reason, Time: trip.Time.Seconds(),
		Length: trip.Driven.Length, PushDistance: trip.Driven.PushDistance, Miss: trip.Miss, WallTouches: trip.WallTouches,
		Learnt: trip.Learnt, Searches: inSeconds(trip.Searches), Check: median(inSeconds(trip.Checks)), Events: []runEvent{},
	}
	if len(trip.Plans) > 0 {
		run.PlannedTime, run.Replans = trip.Plans[0].Duration, len(trip.Plans)-1
	}
	for _, event := range trip.Events {
		run.Events = append(run.Events, runEvent{event.Time.Seconds(), event.Text})
	}
	return run
}

func inSeconds(times []time.Duration) []float64 {
	seconds := make([]float64, len(times))
	for i, t := range times {
		seconds[i] = t.Seconds()
	}
	return seconds
}

func median(values []float64) float64 {
	if len(values) == 0 {
		return 0
	}
	sorted := slices.Clone(values)
	slices.Sort(sorted)
	return (sorted[(len(sorted)-1)/2] + sorted[len(sorted)/2]) / 2
}

func total(runs []simulatedRun) runTotal {
	t := runTotal{Runs: len(runs)}
	var slowness, first, later, checks, shares []float64
	for _, run := range runs {
		t.WallTouches, t.Replans = t.WallTouches+run.WallTouches, t.Replans+run.Replans
		if run.Outcome == mission.Arrived.String() {
			t.Arrived++
			if run.PlannedTime > 0 {
				slowness = append(slowness, run.Time/run.PlannedTime)
			}
		}
		if len(run.Searches) > 0 {
			first, later = append(first, run.Searches[0]), append(later, run.Searches[1:]...)
		}
		if run.Check > 0 && run.Searches[0] > 0 {
			checks, shares = append(checks, run.Check), append(shares, run.Check/run.Searches[0])
		}
	}
	t.TimeOverPlan, t.FirstSearch, t.LaterSearch = median(slowness), median(first), median(later)
	t.WorstSearch, t.Check, t.CheckOverPlan = slices.Max(append(later, 0)), median(checks), median(shares)
	return t
}

// story tells of one run.
func (r simulatedRun) story() string {
	var lines []string
	for _, event := range r.Events {
		lines = append(lines, fmt.Sprintf("%6.1f s  %s", event.Time, oneLine(event.Text)))
	}
	lines = append(lines,
		fmt.Sprintf("%6.1f s  %s: %s", r.Time, r.Outcome, oneLine(r.Reason)),
		fmt.Sprintf("Drove %.2f m, %.2f m of it pushing, and stopped %.3f m from the goal; %s, %s.", r.Length, r.PushDistance, r.Miss,
			report.Count(int64(r.Replans), "replan", "replans"), report.Count(int64(r.WallTouches), "wall touched", "walls touched")))
	if r.PlannedTime > 0 {
		lines = append(lines, fmt.Sprintf("The first plan allowed %.1f s.", r.PlannedTime))
	}
	if len(r.Learnt) > 0 {
		lines = append(lines, fmt.Sprintf("Found not to move: %q.", r.Learnt))
	}
	return strings.Join(lines, "\n") + "\n"
}

// runTable has a row for each scene and one for all, and then says why runs failed.
func runTable(runs []simulatedRun) string {
	var text strings.Builder
	table := tabwriter.NewWriter(&text, 0, 0, 2, ' ', 0)
	row := func(cells ...string) { _, _ = fmt.Fprintln(table, strings.Join(cells, "\t")) } // a builder cannot fail
	took := func(seconds float64) string {
		if seconds == 0 {
			return "-"
		}
		return report.Duration(time.Duration(seconds * float64(time.Second)))
	}
	add := func(name string, t runTotal) {
		row(oneLine(name), fmt.Sprintf("%d/%d", t.Arrived, t.Runs), fmt.Sprint(t.WallTouches), fmt.Sprintf("%.2f", t.TimeOverPlan),
			fmt.Sprint(t.Replans), took(t.FirstSearch), took(t.LaterSearch), took(t.WorstSearch), took(t.Check), fmt.Sprintf("%.4f", t.CheckOverPlan))
	}
	row("scene", "arrived", "walls", "time/plan", "replans", "first search", "later search", "worst", "check", "check/search")
	for first, i := 0, 1; i <= len(runs); i++ {
		if i == len(runs) || runs[i].Scene != runs[first].Scene {
			add(runs[first].Scene, total(runs[first:i]))
			first = i
		}
	}
	add("all", total(runs))
	_ = table.Flush()
	for _, run := range runs {
		if run.Outcome != mission.Arrived.String() {
			text.WriteString(oneLine(fmt.Sprintf("%s, seed %d: %s", run.Scene, run.Seed, run.Reason)) + "\n")
		}
	}
	return text.String()
}
