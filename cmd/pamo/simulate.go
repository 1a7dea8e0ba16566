package main

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"time"

	"github.com/spf13/cobra"

	"pamo/internal/core/floor"
	"pamo/internal/drive/controller"
	"pamo/internal/drive/sim"
	"pamo/internal/files/disk"
	"pamo/internal/files/scene"
	"pamo/internal/files/tripfile"
	"pamo/planner"
)

const maxRuns = 10_000

var objectSources = map[string]sim.Source{
	"detected": sim.WholeList, "typed": sim.Typed, "clicked": sim.Clicked, "found": sim.Found, "none": sim.Nothing,
}

type simulateOptions struct {
	search      *searchOptions
	world       sim.Settings
	runs        int
	noIDs, json bool
	nav2        bool
	objects     string
	picture     string
	record      string
	limit       time.Duration
}

func newSimulateCommand() *cobra.Command {
	o := simulateOptions{world: sim.DefaultSettings(), limit: time.Hour}
	command := &cobra.Command{
		Use:   "simulate SCENE...",
		Short: "Drive a simulated robot to the goal, replanning on the way",
		Long: `Drive a simulated robot to a floor's goal with the navigator and the controller
that the ROS nodes run, as fast as the machine allows.

One run prints what happened; several scenes or --runs print a table.
The exit status is 0 if every run arrived, 1 if not and 2 for bad input.`,
		Example: `  pamo simulate examples/door.yaml --picture trip.gif
  pamo simulate examples/two-doors.yaml --heavy crate
  pamo simulate examples/*.yaml --runs 10 --imperfection 1 --objects clicked`,
		ValidArgsFunction: completeScenes,
		RunE: func(command *cobra.Command, args []string) error {
			if len(args) == 0 {
				return fmt.Errorf("expected a scene; see %s --help", command.CommandPath())
			}
			return o.run(command.Context(), args, command.OutOrStdout())
		},
	}
	flags := command.Flags()
	flags.SortFlags = false
	flags.BoolVar(&o.json, "json", false, "print one JSON object in place of the summary")
	flags.StringVar(&o.picture, "picture", "", "draw the trip of a single run into a `file`: .png, .svg or an animated .gif")
	flags.StringVar(&o.record, "record", "", "save the record of a single run into a `file`, for pamo replay")
	flags.IntVar(&o.runs, "runs", 1, "the `number` of runs of each scene, each with the next seed")
	flags.Int64Var(&o.world.Seed, "seed", o.world.Seed, "the `number` that draws masses, friction and noise")
	flags.StringArrayVar(&o.world.Heavy, "heavy", nil, "the `id` of an object that looks movable and is not; may be repeated")
	flags.Float64Var(&o.world.Imperfection, "imperfection", 0, "the `size` of the robot's flaws: 0 is none, 1 typical, 2 poor")
	flags.StringVar(&o.objects, "objects", "detected", "`how` the planner learns of objects: detected, typed, clicked, found or none")
	flags.Float64Var(&o.world.Noise, "noise", 0, "the standard deviation of detections, in `metres` and radians")
	flags.Float64Var(&o.world.FieldOfView, "field-of-view", 0, "the `radians` that the detector sees (default all around)")
	flags.Float64Var(&o.world.ViewRange, "view-range", 0, "the `metres` that the detector sees (default all, and through walls)")
	flags.BoolVar(&o.noIDs, "no-ids", false, "the detector gives no ids")
	flags.BoolVar(&o.nav2, "nav2", false, "drive through the plugins, with a plain planner and controller in Nav2's place")
	flags.IntVar(&o.world.Beams, "beams", o.world.Beams, "the `number` of the scan's beams; 0 is no scan")
	flags.Float64Var(&o.world.ScanNoise, "scan-noise", 0, "the standard deviation of the scan, in `metres`")
	flags.Var(setter{"time", func(text string) (err error) {
		o.limit, err = scene.ParseTimeout(text)
		return err
	}}, "time-limit", "the simulated time after which a run is cancelled (default 1h)")
	o.search = addSearchOptions(command, "move-time", "push-time")
	return command
}

func (o simulateOptions) run(ctx context.Context, paths []string, out io.Writer) error {
	single := len(paths) == 1 && o.runs == 1
	switch _, known := objectSources[o.objects]; {
	case !known:
		return fmt.Errorf("--objects is %.80q, and must be detected, typed, clicked, found or none", o.objects)
	case o.runs < 1 || o.runs > maxRuns:
		return fmt.Errorf("--runs is %d, and must be from 1 to %d", o.runs, maxRuns)
	case o.picture != "" && !single:
		return errors.New("--picture needs one scene and one run")
	case o.record != "" && !single:
		return errors.New("--record needs one scene and one run")
	case o.record != "" && !tripfile.Named(o.record):
		return fmt.Errorf("%s: a record's name must end in %s", o.record, tripfile.Extension)
	}
	if err := checkPictureName(o.picture); err != nil {
		return err
	}
	// Finding a bad scene last would waste all the runs before it. Each is loaded again in its turn, to spare memory.
	for _, path := range paths[1:] {
		if _, err := o.load(path); err != nil {
			return err
		}
	}
	var runs []simulatedRun
	for _, path := range paths {
		more, err := o.runScene(ctx, path)
		if err != nil {
			return err
		}
		runs = append(runs, more...)
	}

	var err error
	switch {
	case o.json:
		err = json.NewEncoder(out).Encode(simulation{total(runs), runs})
	case single:
		_, err = io.WriteString(out, runs[0].story())
	default:
		_, err = io.WriteString(out, runTable(runs))
	}
	if err == nil && (total(runs).Arrived < len(runs) || ctx.Err() != nil) {
		return errNoPlan
	}
	return err
}

// load reads a scene that can be driven in.
func (o simulateOptions) load(path string) (scene.Scene, error) {
	s, err := o.search.load(path)
	if err != nil {
		return s, err
	}
	if s.Floor == nil {
		return s, disk.In(path, errors.New("a grid cannot be driven; give a floor"))
	}
	world, err := floor.NewWorld(*s.Floor)
	if err != nil {
		return s, s.Locate(err)
	}
	source := o.setup(s).Source
	knownByID := source == sim.Typed || source == sim.WholeList
	if len(world.Deliveries) > 0 && (o.nav2 || !knownByID) {
		return s, disk.In(path, errors.New("objects with a place to go must be known by id from the start, and are not moved under Nav2: give --objects typed"))
	}
	_, err = sim.NewWorld(*s.Floor, o.world)
	return s, disk.In(path, err)
}

func (o simulateOptions) runScene(ctx context.Context, path string) ([]simulatedRun, error) {
	s, err := o.load(path)
	if err != nil {
		return nil, err
	}
	var runs []simulatedRun
	for settings := o.world; len(runs) < o.runs && ctx.Err() == nil; settings.Seed++ {
		world, err := sim.NewWorld(*s.Floor, settings)
		if err != nil {
			return nil, disk.In(path, err)
		}
		trip, err := o.drive(ctx, o.setup(s), world)
		if err != nil {
			return nil, disk.In(path, err)
		}
		if o.picture != "" {
			if err := draw(o.picture, s, planner.Result{Status: planner.Feasible, Plans: []planner.Plan{trip.Driven}}); err != nil {
				return nil, err
			}
		}
		runs = append(runs, newSimulatedRun(path, settings.Seed, trip))
	}
	return runs, nil
}

// drive runs one trip. Its record is saved even if it ends in an error.
func (o simulateOptions) drive(ctx context.Context, setup sim.Setup, world *sim.World) (trip sim.Trip, err error) {
	if o.record != "" {
		recording := setup.Record()
		defer func() { err = cmp.Or(err, tripfile.SaveRecording(o.record, recording)) }()
	}
	loop, err := sim.NewLoop(setup, world)
	if err != nil {
		return trip, err
	}
	return loop.Run(ctx, o.limit)
}

func (o simulateOptions) setup(s scene.Scene) sim.Setup {
	setup := sim.NewSetup(*s.Floor)
	setup.Stopwatch, setup.Source = time.Now, objectSources[o.objects]
	setup.Detector = o.world.Imperfection > 0
	search := &setup.Navigator.Mission.Search
	search.Algorithm, search.Hybrid, search.MemoryLimit, search.TimeLimit = s.Algorithm, s.Hybrid, s.MemoryLimit, s.Timeout
	if s.MaxPush != nil {
		search.Budget = *s.MaxPush
	}
	if o.nav2 {
		setup.Controller.Route = controller.Plugins
	}
	switch {
	case setup.Source != sim.WholeList:
	case o.noIDs:
		setup.Source = sim.Anonymous
	case o.world.FieldOfView > 0 || o.world.ViewRange > 0 || o.world.Imperfection > 0:
		setup.Source = sim.WithIDs
	}
	return setup
}
