package scene

import (
	"bytes"
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"pamo/internal/core/floor"
	"pamo/internal/core/furniture"
	"pamo/internal/files/disk"
	"pamo/internal/files/document"
	"pamo/internal/files/mapfile"
	"pamo/planner"
)

// Save writes a scene with a copy of its map, so that Load gives back the same request. See Files.
func Save(path string, s Scene) error {
	if err := CheckReplaceable(path); err != nil {
		return err
	}
	files, err := Files(path, s)
	if err != nil {
		return disk.In(path, err)
	}
	return disk.Write(files...)
}

// SaveBesideMap writes a scene alone. See [Editable.Text].
func SaveBesideMap(path string, s Scene) error {
	if err := CheckReplaceable(path); err != nil {
		return err
	}
	data, err := Editable{Scene: s}.Text(path)
	if err != nil {
		return disk.In(path, err)
	}
	return disk.Write(disk.File{Path: path, Data: data})
}

// CheckReplaceable refuses a file that holds anything but a scene, such as a map or its image.
func CheckReplaceable(path string) error {
	info, err := os.Stat(path)
	if err != nil || !info.Mode().IsRegular() || info.Size() == 0 {
		return nil // there is nothing to lose, and writing reports any fault
	}
	data, err := disk.Read(path, MaxBytes)
	if err != nil {
		return err
	}
	if !isScene(path, data) {
		return disk.In(path, errors.New("this file is not a scene, and saving would destroy it"))
	}
	return nil
}

// isScene goes by the form alone, so a scene whose map has gone still is one.
func isScene(path string, data []byte) bool {
	text, err := disk.Text(data)
	if err != nil || checkBulk(text) != nil {
		return false
	}
	if isGrid(path, text) {
		_, err := parseGrid(text)
		return err == nil
	}
	top, err := document.Parse(text)
	if err != nil {
		return false
	}
	fields := top.SomeFields("grid", "map", "robot")
	return fields.Get("grid").Given() || fields.Get("map").Given() && fields.Get("robot").Given()
}

// Text returns what a scene's own file at a path holds. It names the files that the map came from by relative paths.
// A grid is bare rows if the path ends in .grid and they say all.
func (e Editable) Text(path string) ([]byte, error) {
	if e.Grid != nil && strings.EqualFold(filepath.Ext(path), ".grid") && e.isPlainGrid() {
		return []byte(strings.Join(e.Grid.Rows, "\n") + "\n"), nil
	}
	for _, file := range []*string{&e.MapPath, &e.KeepOutPath, &e.SeenPath} {
		if *file == "" {
			continue
		}
		var err error
		if *file, err = seenFrom(path, *file); err != nil {
			return nil, err
		}
	}
	return e.encode(), nil
}

// isPlainGrid reports whether a grid's rows alone give the same request.
func (e Editable) isPlainGrid() bool {
	plain := Editable{Scene: Scene{Request: planner.Request{Grid: &planner.Grid{Rows: e.Grid.Rows}}}}
	if e.Algorithm == planner.RC {
		plain.Algorithm = planner.RC
	}
	if e.Timeout == DefaultTimeout {
		plain.Timeout = DefaultTimeout
	}
	return bytes.Equal(e.encode(), plain.encode())
}

// seenFrom returns the way from one file's folder to another file.
func seenFrom(referrer, path string) (string, error) {
	from, err := Absolute(referrer)
	if err != nil {
		return "", err
	}
	to, err := Absolute(path)
	if err != nil {
		return "", err
	}
	return filepath.Rel(filepath.Dir(from), to)
}

// Absolute returns a file's path with no links among its folders, so that ".." leads from it where it seems to.
func Absolute(path string) (string, error) {
	folder, name := filepath.Split(path)
	if !filepath.IsAbs(folder) {
		here, err := os.Getwd()
		if err != nil {
			return "", err
		}
		folder = here + string(filepath.Separator) + folder
	}
	folder, err := filepath.EvalSymlinks(folder)
	return filepath.Join(folder, name), err
}

// Files returns what Save writes, the scene itself last. Beside a floor's name.yaml come name.map.yaml and
// name.map.png, and likewise name.keepout.* and name.seen.* if it has those masks.
func Files(path string, s Scene) ([]disk.File, error) {
	if s.Grid != nil {
		data, err := Editable{Scene: s}.Text(path)
		return []disk.File{{Path: path, Data: data}}, err
	}
	if s.Floor == nil || s.Floor.Map == nil {
		return nil, errors.New("there is no map to save")
	}
	stem := strings.TrimSuffix(path, filepath.Ext(path))
	raster, mask := s.layers()
	var seen planner.Raster
	if shown := floor.SeenIn(*s.Floor); shown != nil {
		seen = shown.Raster()
	}
	var files []disk.File
	for _, layer := range []struct {
		suffix string
		raster planner.Raster
		path   *string
	}{{".map", raster, &s.MapPath}, {".keepout", mask, &s.KeepOutPath}, {".seen", seen, &s.SeenPath}} {
		if *layer.path = ""; layer.raster.Cells == nil {
			continue
		}
		pair, err := mapfile.Files(stem+layer.suffix, layer.raster)
		if err != nil {
			return nil, err
		}
		files, *layer.path = append(files, pair...), filepath.Base(stem)+layer.suffix+".yaml"
	}
	return append(files, disk.File{Path: path, Data: Encode(s)}), nil
}

// ShownMap returns a floor's map with the walls in sight under its keep-out mask, which is often drawn on a copy of the map.
func (s Scene) ShownMap() planner.Raster {
	raster, mask := s.layers()
	for i, cell := range mask.Cells {
		if cell == planner.Occupied && raster.Cells[i] != planner.Occupied {
			raster.Cells[i] = planner.KeptOut
		}
	}
	return raster
}

// layers undoes keepout.Apply on a floor's map. The mask has no cells if none is kept out.
// Under the mask, the raster has the cells of the map's file if that can still be read, and is otherwise free.
func (s Scene) layers() (raster, mask planner.Raster) {
	whole := s.Floor.Map.Raster()
	if !slices.Contains(whole.Cells, planner.KeptOut) {
		return whole, mask
	}
	original, err := mapfile.LoadRaster(s.MapPath)
	hasOriginal := err == nil && original.Width == whole.Width && original.Height == whole.Height
	raster, mask = whole, whole
	raster.Cells, mask.Cells = slices.Clone(whole.Cells), make([]planner.Cell, len(whole.Cells))
	for i, cell := range whole.Cells {
		if cell != planner.KeptOut {
			continue
		}
		raster.Cells[i], mask.Cells[i] = planner.Free, planner.Occupied
		if hasOriginal {
			raster.Cells[i] = original.Cells[i]
		}
	}
	return raster, mask
}

// Encode returns the YAML of a scene alone, leaving out defaults. It names the paths of its maps as they stand,
// so they must be absolute, or relative to where the text is going.
func Encode(s Scene) []byte { return Editable{Scene: s}.encode() }

func (e Editable) encode() []byte {
	var w writer
	s := e.Scene
	if s.Grid != nil {
		w.grid(s.Grid, e.Fixed)
	} else {
		w.floor(s)
	}
	w.line(s.Algorithm != "", "algorithm", document.Text(string(s.Algorithm)))
	if s.MaxPush != nil {
		w.line(!math.IsInf(*s.MaxPush, 1), "max_push", document.Number(*s.MaxPush))
	}
	w.line(s.Timeout > 0, "timeout", s.Timeout)
	w.line(s.MemoryLimit != 0, "memory_limit", FormatBytes(s.MemoryLimit))
	if s.Hybrid.TouchCost != nil {
		w.line(true, "touch_cost", document.Number(*s.Hybrid.TouchCost))
	}
	if s.Hybrid.Clearance != nil {
		w.line(true, "clearance", document.Number(*s.Hybrid.Clearance))
	}
	w.line(s.Hybrid.Effort != 0, "effort", s.Hybrid.Effort)
	w.line(s.Hybrid.PaperPreset, "paper_preset", true)
	return w.Bytes()
}

type writer struct{ bytes.Buffer }

func (w *writer) line(wanted bool, key string, value any) {
	if wanted {
		fmt.Fprintln(w, key+":", value)
	}
}

func (w *writer) grid(grid *planner.Grid, fixed []GridCell) {
	w.WriteString("grid:\n")
	for _, row := range relettered(grid.Rows, fixed, 'B') {
		w.WriteString("- " + document.Text(row) + "\n")
	}
	cells := make([]string, len(fixed))
	for i, cell := range fixed {
		cells[i] = fmt.Sprintf("[%d, %d]", cell.Column, cell.Row)
	}
	w.line(len(fixed) > 0, "fixed", "["+strings.Join(cells, ", ")+"]")
	w.line(grid.MoveTime != 0, "move_time", grid.MoveTime)
	w.line(grid.PushTime != 0, "push_time", grid.PushTime)
}

func (w *writer) floor(s Scene) {
	f := s.Floor
	w.line(true, "map", document.Text(s.MapPath))
	w.line(s.KeepOutPath != "", "keepout", document.Text(s.KeepOutPath))
	w.line(s.SeenPath != "", "seen", document.Text(s.SeenPath))
	w.line(true, "robot", spellRobot(f.Robot))
	w.line(true, "start", spellPose(f.Start))
	w.line(true, "goal", spellPose(f.Goal))
	w.objects("objects", f.Objects)
	w.objects("imprints", f.Imprints)
	w.line(f.EndAnywhere, "end_anywhere", true)
	w.line(f.AllowUnknown, "allow_unknown", true)
	w.line(f.Tolerance != 0, "tolerance", document.Number(f.Tolerance))
}

func (w *writer) objects(key string, objects []planner.Object) {
	if len(objects) > 0 {
		w.WriteString(key + ":\n")
	}
	for _, object := range objects {
		fields := append([]string{"id: " + document.Text(object.ID), "pose: " + spellPose(object.Pose)}, spellShape(object.Shape)...)
		if object.Fixed {
			fields = append(fields, "fixed: true")
		}
		if object.Mass != 0 {
			fields = append(fields, "mass: "+document.Number(object.Mass))
		}
		fields = append(fields, spellKind(object)...)
		if object.To != nil {
			fields = append(fields, "to: "+spellPlace(*object.To))
		}
		w.WriteString("- {" + strings.Join(fields, ", ") + "}\n")
	}
}

// spellKind writes what a scene can say of an object's kind. One of a site's own is left out, since a plan does not heed it.
func spellKind(object planner.Object) (fields []string) {
	if hinge := object.Hinge; hinge != nil {
		fields = []string{"kind: door", "opens: " + document.Number(hinge.Opens)}
		if hinge.Closer != 0 {
			fields = append(fields, "closer: "+document.Number(hinge.Closer))
		}
	} else if kind, shipped := furniture.Find(furniture.Shipped(), object.Kind); shipped && kind.Fits(object.Shape) && kind.Moves != furniture.Swings {
		fields = []string{"kind: " + kind.Name}
	}
	return fields
}

func spellRobot(robot planner.Robot) string {
	fields, standard := spellShape(robot.Shape), planner.DefaultRobot(robot.Shape)
	defaults := robotLimits(&standard)
	for i, l := range robotLimits(&robot) {
		if *l.field != *defaults[i].field {
			fields = append(fields, l.key+": "+document.Number(*l.field))
		}
	}
	return "{" + strings.Join(fields, ", ") + "}"
}

// spellShape writes all that is set, so that a request refused for its shape is refused again when replayed.
func spellShape(shape planner.Shape) (fields []string) {
	if shape.Radius != 0 {
		fields = append(fields, "radius: "+document.Number(shape.Radius))
	}
	if shape.Length != 0 || shape.Width != 0 {
		fields = append(fields, "size: "+document.Numbers(shape.Length, shape.Width))
	}
	if len(shape.Polygon) > 0 {
		corners := make([]string, len(shape.Polygon))
		for i, corner := range shape.Polygon {
			corners[i] = document.Numbers(corner.X, corner.Y)
		}
		fields = append(fields, "polygon: ["+strings.Join(corners, ", ")+"]")
	}
	return fields
}

func spellPose(pose planner.Pose) string { return document.Numbers(pose.X, pose.Y, pose.Yaw) }

func spellPlace(place planner.Place) string {
	if place.UseYaw {
		return spellPose(place.Pose)
	}
	return document.Numbers(place.Pose.X, place.Pose.Y)
}
