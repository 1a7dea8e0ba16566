package main

import (
	"context"
	"encoding/json"
	"io"
	"os"
	"path/filepath"
	"time"

	"github.com/spf13/cobra"

	"pamo/internal/files/disk"
	"pamo/internal/files/report"
	"pamo/internal/files/scene"
	"pamo/internal/tool/picture"
	"pamo/planner"
)

type planOptions struct {
	search        *searchOptions
	json, explain bool
	picture, save string
	driven        []planner.Pose
}

func newPlanCommand() *cobra.Command {
	var o planOptions
	command := &cobra.Command{
		Use:   "plan SCENE",
		Short: "Plan a path through a scene",
		Long: `Plan a path through a scene on a map (.yaml) or one of the paper's grids (.grid).

Flags override the options that a scene stores. Ctrl-C gives the best plan so far.
The exit status is 0 for a plan, 1 for none and 2 for bad input.`,
		Example: `  pamo plan examples/door.yaml --picture door.gif
  pamo plan examples/two-doors.yaml --max-push 0 --json
  pamo plan examples/delivery.yaml --picture delivery.gif
  pamo plan examples/front.grid --algorithm mo`,
		Args:              oneArgument("scene"),
		ValidArgsFunction: completeScenes,
		RunE: func(command *cobra.Command, args []string) error {
			return o.run(command.Context(), args[0], command.OutOrStdout())
		},
	}
	flags := command.Flags()
	flags.SortFlags = false
	flags.BoolVar(&o.json, "json", false, "print one JSON object in place of the summary")
	flags.StringVar(&o.picture, "picture", "", "draw the result into a `file`: .png, .svg or an animated .gif")
	flags.StringVar(&o.save, "save", "", "write the scene, with these flags and a copy of its map, to a `file`")
	flags.BoolVar(&o.explain, "explain", true, "when there is no plan, look for what blocks the way")
	// For scripts/demo.py, and not part of the interface.
	flags.Var(setter{"json", func(text string) error { return json.Unmarshal([]byte(text), &o.driven) }}, "driven", "poses to draw over the plan")
	flags.Lookup("driven").Hidden = true
	o.search = addSearchOptions(command)
	return command
}

func (o planOptions) run(ctx context.Context, path string, out io.Writer) error {
	if err := checkPictureName(o.picture); err != nil {
		return err
	}
	s, err := o.search.load(path)
	if err != nil {
		return err
	}
	s.Explain = o.explain

	began := time.Now()
	search, cancel := context.WithTimeout(ctx, s.Timeout)
	defer cancel()
	result, err := planner.Solve(search, s.Request)
	elapsed := time.Since(began)
	if err != nil {
		return s.Locate(err)
	}

	if o.save != "" {
		if err := scene.Save(o.save, s); err != nil {
			return err
		}
	}
	if o.picture != "" {
		if err := draw(o.picture, s, result, o.driven...); err != nil {
			return err
		}
	}
	if o.json {
		err = json.NewEncoder(out).Encode(report.New(result, elapsed))
	} else {
		_, err = io.WriteString(out, report.Summary(result, elapsed))
	}
	if err == nil && len(result.Plans) == 0 {
		return errNoPlan
	}
	return err
}

// checkPictureName finds a fault in the name before the work is done rather than after it.
func checkPictureName(path string) error {
	if path == "" {
		return nil
	}
	if _, err := picture.FormatOf(path); err != nil {
		return err
	}
	_, err := os.Stat(filepath.Dir(path))
	return disk.In(path, err)
}

// draw saves a picture of a result, on the map as the viewer shows it.
func draw(path string, s scene.Scene, result planner.Result, driven ...planner.Pose) (err error) {
	if s.Floor != nil {
		shown := *s.Floor
		if shown.Map, err = planner.NewMap(s.ShownMap()); err != nil {
			return err
		}
		s.Floor = &shown
	}
	return picture.Save(path, s.Request, result, driven...)
}
