package main

import (
	"bytes"
	"context"
	"encoding/json"
	"fmt"
	"io"
	"os"
	"os/exec"
	"strings"

	"github.com/spf13/cobra"

	"pamo/internal/tool/bench"
)

type benchOptions struct {
	bench.Options
	search                    *searchOptions
	json, each, paper, sealed bool
	seed                      uint64
	plot                      string
}

func newBenchCommand() *cobra.Command {
	o := benchOptions{Options: bench.Options{Measure: measureInNewProcess}}
	command := &cobra.Command{
		Use:   "bench SCENE|FOLDER...",
		Short: "Time searches side by side",
		Long: `Time searches side by side on scenes, each run in a new process.

Scenes whose names differ only in a last -NUMBER are one family, with one row.
Time is all the work after the files are decoded. Memory is the peak resident
size, on Linux. A scene is solved if it has a plan, and proved if rc or mo ends
with optimal or no_path. Ctrl-C prints the table for the scenes that are done.

On a map, one baseline is Dijkstra's algorithm with eight neighbours and a binary
heap, from the goal over every free cell. It ignores objects and the robot's size.
Ratios are taken scene by scene, and a timeout counts at its time limit.

The other baseline is PAMO* as published: H-PAMO* for hybrid, and on a grid RC-
or MO-PAMO*. The speed-up is the geometric mean over the scenes where that needs
over 10 ms, and a search with no answer counts at its time limit. If two proved
fronts differ, the exit status is 1.

--first-plan tries deadlines of 1, 2, 4, ... ms, so it can overstate by a factor
of two. A known.json beside the scenes, such as {"door.yaml": {"length": 7.9}},
adds each plan's length over the known one.

--sealed draws rooms, aisles and yards of 20 x 20 m, full of 0.6 m boxes, that
cannot be passed without a push. Every other robot is round.

--paper needs empty-8-8.map, random-32-32-10.map, room-32-32-4.map and
random-64-64-10.map from https://movingai.com/benchmarks/ in one folder.`,
		Example: `  pamo bench examples --algorithm hybrid,rc
  pamo bench --sealed new-scenes --timeout 1s
  pamo bench --paper movingai-maps --timeout 60s --plot proved.svg`,
		Args: func(_ *cobra.Command, args []string) error {
			if len(args) == 0 || (o.paper || o.sealed) && len(args) > 1 || o.paper && o.sealed {
				return fmt.Errorf("expected scenes or folders of them, or one folder with --paper or --sealed; see pamo bench --help")
			}
			return nil
		},
		RunE: func(command *cobra.Command, args []string) error {
			return o.run(command.Context(), args, command.OutOrStdout(), command.ErrOrStderr())
		},
	}
	flags := command.Flags()
	flags.SortFlags = false
	flags.Var(setter{"names", o.addAlgorithms}, "algorithm", "any of hybrid, rc and mo, with commas (default hybrid on maps, rc,mo on grids)")
	complete(command, "algorithm", algorithms...)
	flags.BoolVar(&o.Baselines, "baseline", true, "also time the baseline")
	flags.Var(into(&o.Repeat, "count", whole(1, 1000)), "repeat", "runs of each search, of which the median counts (default 1)")
	flags.BoolVar(&o.FirstPlan, "first-plan", false, "also find how soon each search has a plan")
	flags.BoolVar(&o.paper, "paper", false, "generate the paper's six families from a folder of Moving AI maps")
	flags.BoolVar(&o.sealed, "sealed", false, "generate 30 scenes that need a push into a folder")
	flags.Uint64Var(&o.seed, "seed", 1, "the `number` of the first scene in each family of --paper or --sealed")
	flags.BoolVar(&o.each, "each", false, "also print a row for each run")
	flags.BoolVar(&o.json, "json", false, "print one JSON object in place of the table")
	flags.StringVar(&o.plot, "plot", "", "plot the scenes proved against time into a `file`: .png or .svg")
	o.search = addSearchOptions(command, "algorithm")
	return command
}

func (o *benchOptions) addAlgorithms(list string) error {
	for _, name := range strings.Split(list, ",") {
		algorithm, err := parseAlgorithm(strings.TrimSpace(name))
		if err != nil {
			return err
		}
		o.Algorithms = append(o.Algorithms, algorithm)
	}
	return nil
}

func (o *benchOptions) run(ctx context.Context, paths []string, out, terminal io.Writer) error {
	if err := checkPictureName(o.plot); err != nil {
		return err
	}
	var cases []bench.Case
	var err error
	switch {
	case o.paper:
		cases, err = bench.Paper(paths[0], o.seed, o.search.apply)
	case o.sealed:
		cases, err = bench.Sealed(ctx, paths[0], o.seed, o.search.apply)
	default:
		cases, err = bench.Find(paths, o.search.apply)
	}
	if err != nil {
		return err
	}

	bar := newProgressBar(terminal)
	o.Progress = bar.show
	report, err := bench.RunAll(ctx, cases, o.Options)
	bar.clear()
	if err != nil {
		return err
	}
	if o.json {
		err = json.NewEncoder(out).Encode(report)
	} else {
		_, err = io.WriteString(out, report.Table(o.each))
	}
	if err == nil && o.plot != "" {
		err = report.Chart().Save(o.plot)
	}
	if err == nil && !report.Sound() {
		return errNoPlan
	}
	return err
}

// measureCommand is how the program calls itself for one run. It is no part of the interface.
const measureCommand = "__measure"

func newMeasureCommand() *cobra.Command {
	return &cobra.Command{
		Use: measureCommand, Hidden: true,
		RunE: func(command *cobra.Command, _ []string) error {
			var job bench.Job
			if err := json.NewDecoder(command.InOrStdin()).Decode(&job); err != nil {
				return err
			}
			run, err := bench.Measure(command.Context(), job)
			if err != nil {
				return err
			}
			return json.NewEncoder(command.OutOrStdout()).Encode(run)
		},
	}
}

func measureInNewProcess(ctx context.Context, job bench.Job) (run bench.Run, err error) {
	program, err := os.Executable()
	if err != nil {
		return run, err
	}
	input, err := json.Marshal(job)
	if err != nil {
		return run, err
	}
	var complaint bytes.Buffer
	process := exec.CommandContext(ctx, program, measureCommand)
	process.Stdin, process.Stderr = bytes.NewReader(input), &complaint
	output, err := process.Output()
	if err != nil {
		return run, fmt.Errorf("%w: %.300s", err, complaint.String())
	}
	return run, json.Unmarshal(output, &run)
}
