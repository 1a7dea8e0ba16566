// Package scene reads and writes scene files: the paper's grids, and floors in YAML or JSON.
package scene

import (
	"errors"
	"fmt"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"time"

	"pamo/internal/core/floor"
	"pamo/internal/core/geom"
	"pamo/internal/files/disk"
	"pamo/internal/files/document"
	"pamo/internal/files/mapfile"
	"pamo/planner"
)

// MaxBytes is the limit on a scene file.
const MaxBytes = 32 << 20

// ErrIsMap is the cause of the error for a map_server map that is given in place of a scene.
var ErrIsMap = errors.New(`this is a map, not a scene; a scene names it under "map" and adds a robot, a start and a goal`)

// Scene is a request as a file holds it.
type Scene struct {
	planner.Request
	Timeout time.Duration // 0 if the file sets none

	// The files that the floor's maps came from, if any.
	MapPath, KeepOutPath, SeenPath string

	path                string
	startLine, goalLine int
	placeLines          map[string]int // by the object's id
}

// Load reads a scene and its map. It tells a grid from YAML by the content, whatever the extension.
func Load(path string) (Scene, error) {
	data, err := disk.Read(path, MaxBytes)
	if err != nil {
		return Scene{}, err
	}
	return Decode(path, data)
}

// Decode is Load for bytes that have been read already. The map is looked for beside path.
func Decode(path string, data []byte) (Scene, error) {
	s := Scene{path: path}
	if err := s.decode(data); err != nil {
		return Scene{}, disk.In(path, err)
	}
	return s, nil
}

// Locate adds the file and, where it can, the line to an error that planner.Solve gave for the scene.
func (s Scene) Locate(err error) error {
	located := &disk.Error{Path: s.path, Cause: err}
	var badPlace *floor.PlaceError
	switch {
	case errors.As(err, &badPlace):
		located.Line = s.placeLines[badPlace.ID]
	case errors.Is(err, planner.ErrStartOutsideMap), errors.Is(err, planner.ErrStartOccupied):
		located.Line = s.startLine
	case errors.Is(err, planner.ErrGoalOutsideMap), errors.Is(err, planner.ErrGoalOccupied):
		located.Line = s.goalLine
	}
	return located
}

func (s *Scene) decode(data []byte) error {
	text, err := disk.Text(data)
	if err != nil {
		return err
	}
	if isGrid(s.path, text) {
		s.Grid, err = parseGrid(text)
		return err
	}
	if err := checkBulk(text); err != nil {
		return err
	}
	top, err := document.Parse(text)
	if err != nil {
		return err
	}
	switch {
	case mapfile.IsDescription(top):
		return ErrIsMap
	case top.SomeFields("grid").Get("grid").Given():
		fields := top.Fields(slices.Concat(gridKeys, optionKeys)...)
		s.readOptions(fields)
		s.readGrid(fields)
	default:
		fields := top.Fields(slices.Concat(floorKeys, optionKeys)...)
		s.readOptions(fields)
		s.readFloor(fields)
	}
	return top.Err()
}

// checkBulk refuses a scene that is far past a limit by counting alone, since parsing it would take seconds.
func checkBulk(text string) error {
	const spare, perObject = 200_000, 3*geom.MaxCorners + 20 // values
	values := document.EstimateValues(text)
	if values <= spare {
		return nil
	}
	text = strings.ToLower(text)
	if objects := strings.Count(text, "pose:") + strings.Count(text, `pose":`); objects > floor.MaxObjects {
		return fmt.Errorf("there are %d objects, and the limit is %d", objects, floor.MaxObjects)
	}
	if values > spare+perObject*strings.Count(text, "pose") {
		return fmt.Errorf("there are some %d values, too many for the scene's objects within the limits of %d corners and %d levels of nesting",
			values, geom.MaxCorners, document.MaxDepth)
	}
	return nil
}

var keyAndValue = regexp.MustCompile(`(?m)^[^#\n]*[\w"'] *:`)

// isGrid takes all that has no key for a grid, except that a YAML file of mere comments is empty, not all wall.
func isGrid(path, text string) bool {
	if strings.Contains(text, ":") && keyAndValue.MatchString(text) {
		return false
	}
	extension := strings.ToLower(filepath.Ext(path))
	return extension != ".yaml" && extension != ".yml" && extension != ".json" || strings.Trim(text, gridLetters+" \t\n") == ""
}
