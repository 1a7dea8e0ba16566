package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"pamo/internal/core/floor"
	"pamo/internal/core/geom"
	"pamo/internal/files/disk"
	"pamo/internal/files/mapfile"
	"pamo/internal/files/scene"
	"pamo/internal/tool/generate"
	"pamo/planner"
)

type generateOptions struct {
	floor   generate.FloorOptions
	percent float64
	count   int
	seed    uint64
	folder  string
}

func newGenerateCommand() *cobra.Command {
	o := generateOptions{floor: generate.FloorOptions{Radius: 0.22, Clutter: 10}, percent: 10, count: 1}
	command := &cobra.Command{
		Use:   "generate MAP",
		Short: "Make random scenes on a map",
		Long: `Make random scenes: grids from a Moving AI map, or YAML scenes from a map_server map.

The same map, flags and seed give the same scene. Objects may leave it with no path.
Each file is named after the map, the objects and the seed, and replaces any of
that name. A box from --doors cuts the shortest route or makes it 40% longer, and
has room to be pushed through.`,
		Example: `  pamo generate examples/maps/two-rooms.yaml --doors 1 --clutter 5 --out scenes
  pamo generate room-32-32-4.map --percent 20 --count 10 --out scenes`,
		Args: oneArgument("map"),
		RunE: func(command *cobra.Command, args []string) error {
			return o.run(command.Context(), args[0], command.Flags().Changed, command.OutOrStdout())
		},
	}
	flags := command.Flags()
	flags.SortFlags = false
	flags.StringVar(&o.folder, "out", ".", "the `folder` to write into, which is made if need be")
	flags.Var(into(&o.count, "number", whole(1, 100_000)), "count", "scenes to make (default 1)")
	flags.Uint64Var(&o.seed, "seed", 1, "the `number` of the first scene; the others count on from it")
	flags.Var(into(&o.percent, "number", between(0, 100)), "percent", "grids: objects, as a percentage of all cells (default 10)")
	flags.Var(into(&o.floor.Clutter, "number", whole(0, floor.MaxObjects)), "clutter", "maps: boxes and bins placed anywhere (default 10)")
	flags.Var(into(&o.floor.Doors, "number", whole(0, 100)), "doors", "maps: boxes that each close a doorway on the route (default 0)")
	flags.Var(into(&o.floor.Radius, "metres", between(geom.MinSize, geom.MaxSize)), "radius", "maps: the robot's radius (default 0.22)")
	return command
}

// sceneMaker returns the scene of a seed, and a name for its file.
type sceneMaker func(seed uint64) (name string, s scene.Scene, err error)

func (o *generateOptions) run(ctx context.Context, path string, given func(flag string) bool, out io.Writer) error {
	makeScene, err := o.maker(ctx, path, given)
	if err != nil {
		return err
	}
	for i := range uint64(o.count) {
		name, s, err := makeScene(o.seed + i)
		if ctx.Err() != nil {
			return errNoPlan
		} else if err != nil {
			return disk.In(path, err)
		}
		target := filepath.Join(o.folder, name)
		if err := os.MkdirAll(o.folder, 0o777); err != nil {
			return disk.In(o.folder, err)
		}
		if s.Grid != nil {
			err = scene.Save(target, s)
		} else {
			err = scene.SaveBesideMap(target, s)
		}
		if err != nil {
			return err
		}
		if _, err := fmt.Fprintln(out, target); err != nil {
			return err
		}
	}
	return nil
}

// maker reads a map of either kind, and refuses the flags that are for the other.
func (o *generateOptions) maker(ctx context.Context, path string, given func(flag string) bool) (sceneMaker, error) {
	stem := strings.TrimSuffix(filepath.Base(path), filepath.Ext(path))
	rows, err := mapfile.LoadMovingAI(path)
	if !errors.Is(err, mapfile.ErrNotMovingAI) {
		if err == nil && (given("clutter") || given("doors") || given("radius")) {
			err = disk.In(path, errors.New("a Moving AI map takes --percent, not --clutter, --doors or --radius"))
		}
		return func(seed uint64) (string, scene.Scene, error) {
			grid, err := generate.Grid(rows, o.percent, seed)
			return generate.GridName(stem, o.percent, seed), scene.Scene{Request: planner.Request{Grid: grid}}, err
		}, err
	}
	m, err := mapfile.Load(path)
	if err == nil && given("percent") {
		err = disk.In(path, errors.New("a map_server map takes --clutter and --doors, not --percent"))
	}
	return func(seed uint64) (string, scene.Scene, error) {
		made, err := generate.Floor(ctx, m, o.floor, seed)
		name := fmt.Sprintf("%s-d%d-c%d-%03d.yaml", stem, o.floor.Doors, o.floor.Clutter, seed)
		return name, scene.Scene{Request: planner.Request{Floor: made}, MapPath: path}, err
	}, err
}
