package bench

import (
	"fmt"
	"strings"
	"unicode/utf8"

	"pamo/internal/files/report"
)

// Table words a report for a terminal, with a row for each run if asked.
func (r Report) Table(eachRun bool) string {
	var parts []string
	if eachRun {
		parts = append(parts, r.runTable())
	}
	cells := [][]string{{"family", "search", "solved", "proved", "time", "worst", "cpu", "worst", "expansions", "memory", "length", "front"}}
	for _, row := range r.Families {
		cells = append(cells, row.cells(row.Family))
	}
	if len(r.Families) > len(r.Totals) {
		for _, row := range r.Totals {
			cells = append(cells, row.cells("all"))
		}
	}
	parts = append(parts, align(cells), strings.Join(r.findings(), "\n"),
		"Time, cpu, expansions and length are medians, memory is the peak, and front is the mean number of plans.\n"+r.Machine)
	return strings.Join(parts, "\n\n") + "\n"
}

func (r Row) cells(family string) []string {
	ifAny := func(s Spread, text string) string {
		if s.Count == 0 {
			return "-"
		}
		return text
	}
	return []string{
		family, string(r.Search), fmt.Sprint(r.Solved, "/", r.Scenes), fmt.Sprint(r.Proved),
		ifAny(r.Seconds, seconds(r.Seconds.Median)), ifAny(r.Seconds, seconds(r.Seconds.Worst)),
		ifAny(r.CPU, seconds(r.CPU.Median)), ifAny(r.CPU, seconds(r.CPU.Worst)),
		ifAny(r.Expansions, fmt.Sprintf("%.0f", r.Expansions.Median)), ifAny(r.Memory, megabytes(r.Memory.Worst)),
		ifAny(r.Length, fmt.Sprintf("%.1f m", r.Length.Median)), ifAny(r.Front, fmt.Sprintf("%.1f", r.Front.Mean)),
	}
}

func (r Report) runTable() string {
	cells := [][]string{{"scene", "search", "status", "time", "expansions", "memory", "length", "pushing", "front"}}
	for _, run := range r.Runs {
		length, pushing := "-", "-"
		if run.solved() {
			length, pushing = fmt.Sprintf("%.2f m", run.Front[0].Length), fmt.Sprintf("%.2f m", run.Front[0].PushDistance)
		}
		cells = append(cells, []string{
			run.Scene, string(run.Search), string(run.Status), seconds(run.Seconds), fmt.Sprint(run.Expansions),
			megabytes(float64(run.Memory)), length, pushing, fmt.Sprint(len(run.Front)),
		})
	}
	return align(cells)
}

func (r Report) findings() (lines []string) {
	for _, c := range r.Comparisons {
		add := func(count int, format string, args ...any) {
			if count > 0 {
				scenes := report.Count(int64(count), "scene", "scenes")
				lines = append(lines, fmt.Sprintf("%s: %s (%s)", c.Search, fmt.Sprintf(format, args...), scenes))
			}
		}
		add(c.Dijkstra.Count, "time over Dijkstra's, median %.2f, worst %.2f", c.Dijkstra.Median, c.Dijkstra.Worst)
		add(c.Known.Count, "length over the known one, median %.3f, worst %.3f", c.Known.Median, c.Known.Worst)
		add(c.SlowScenes, "%.1f times as fast as baseline PAMO* where that needs over 10 ms, by geometric mean", c.SpeedUp)
		add(c.Delicate, "the plan is delicate")
		add(c.FirstPlan.Count, "a first plan within a median %s, worst %s", seconds(c.FirstPlan.Median), seconds(c.FirstPlan.Worst))
		add(len(c.Disagreements), "DISAGREES with baseline PAMO* on %s", strings.Join(c.Disagreements, ", "))
	}
	for _, run := range r.Runs {
		if run.Status == refused {
			lines = append(lines, fmt.Sprintf("%s: %s: %s", run.Search, run.Scene, run.Error))
		}
	}
	if r.Interrupted {
		lines = append(lines, "Interrupted: the scenes that were not finished are left out.")
	}
	return lines
}

func seconds(count float64) string   { return report.Duration(duration(count)) }
func megabytes(bytes float64) string { return fmt.Sprintf("%.0f MB", bytes/1e6) }

// align sets the first two columns flush left, and the numbers flush right.
func align(cells [][]string) string {
	widths := make([]int, len(cells[0]))
	for _, row := range cells {
		for i, cell := range row {
			widths[i] = max(widths[i], utf8.RuneCountInString(cell))
		}
	}
	lines := make([]string, len(cells))
	for y, row := range cells {
		lines[y] = fmt.Sprintf("%-*s  %-*s", widths[0], row[0], widths[1], row[1])
		for i := 2; i < len(row); i++ {
			lines[y] += fmt.Sprintf("  %*s", widths[i], row[i])
		}
	}
	return strings.Join(lines, "\n")
}
