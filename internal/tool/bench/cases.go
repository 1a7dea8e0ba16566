package bench

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"time"

	"pamo/internal/files/disk"
	"pamo/internal/files/document"
	"pamo/internal/files/mapfile"
	"pamo/internal/files/scene"
	"pamo/internal/tool/generate"
	"pamo/planner"
)

// Case is a scene that is ready to be run. It holds no map, so a thousand of them take little memory.
type Case struct {
	Name   string
	Family string // the name without its extension and its last number

	text        string
	grid        bool
	timeout     time.Duration
	knownLength float64
}

// Adjust puts a user's options into a scene, and gives it a timeout.
type Adjust func(*scene.Scene)

var instanceNumber = regexp.MustCompile(`[-_]\d+$`)

func newCase(name string, s scene.Scene, adjust Adjust) Case {
	adjust(&s)
	base := filepath.Base(name)
	family := instanceNumber.ReplaceAllString(strings.TrimSuffix(base, filepath.Ext(base)), "")
	return Case{Name: name, Family: family, text: encode(s), grid: s.Grid != nil, timeout: s.Timeout}
}

// Find loads scene files, and the .grid, .yaml and .yml scenes directly in folders. It passes over a folder's maps.
func Find(paths []string, adjust Adjust) ([]Case, error) {
	var cases []Case
	known := knownLengths{}
	for _, path := range paths {
		files, found := []string{path}, false
		entries, err := os.ReadDir(path)
		folder := err == nil
		if folder {
			files = scenesAmong(path, entries)
		}
		for _, file := range files {
			c, err := loadCase(file, adjust, known)
			if folder && errors.Is(err, scene.ErrIsMap) {
				continue
			} else if err != nil {
				return nil, err
			}
			if found = true; !slices.ContainsFunc(cases, func(other Case) bool { return other.Name == c.Name }) {
				cases = append(cases, c)
			}
		}
		if !found {
			return nil, disk.In(path, errors.New("the folder has no .grid or .yaml scenes; for Moving AI maps, add --paper"))
		}
	}
	return cases, nil
}

func scenesAmong(folder string, entries []os.DirEntry) (files []string) {
	for _, entry := range entries {
		extension := strings.ToLower(filepath.Ext(entry.Name()))
		if !entry.IsDir() && entry.Name()[0] != '.' && slices.Contains([]string{".grid", ".yaml", ".yml"}, extension) {
			files = append(files, filepath.Join(folder, entry.Name()))
		}
	}
	return files
}

func loadCase(path string, adjust Adjust, known knownLengths) (Case, error) {
	s, err := scene.Load(path)
	if err != nil {
		return Case{}, err
	}
	c := newCase(path, s, adjust)
	c.knownLength, err = known.of(path)
	return c, err
}

// knownLengths holds each folder's known.json, which has entries such as "door.yaml": {"length": 7.4}.
type knownLengths map[string]document.Value

// of returns 0 where no length is known.
func (k knownLengths) of(scenePath string) (float64, error) {
	path := filepath.Join(filepath.Dir(scenePath), "known.json")
	top, loaded := k[path]
	if !loaded {
		var err error
		if top, err = document.Load(path, scene.MaxBytes); errors.Is(err, os.ErrNotExist) {
			return 0, nil
		} else if err != nil {
			return 0, err
		}
		k[path] = top
	}
	name := strings.ToLower(filepath.Base(scenePath))
	length := top.SomeFields(name).Get(name).SomeFields("length").Get("length").Number()
	return length, disk.In(path, top.Err())
}

// paperFamilies are the maps of the paper's experiments, with their percentages of objects.
var paperFamilies = []struct {
	name    string
	percent float64
}{
	{"empty-8-8", 10}, {"empty-8-8", 20}, {"empty-8-8", 30},
	{"random-32-32-10", 10}, {"room-32-32-4", 10}, {"random-64-64-10", 10},
}

// Paper generates the paper's six families, of ten scenes each, from a folder of Moving AI maps.
func Paper(folder string, firstSeed uint64, adjust Adjust) ([]Case, error) {
	const instances = 10
	var cases []Case
	for _, family := range paperFamilies {
		path := filepath.Join(folder, family.name+".map")
		rows, err := mapfile.LoadMovingAI(path)
		if err != nil {
			return nil, fmt.Errorf("%w; the paper's maps are at movingai.com/benchmarks", err)
		}
		for i := range uint64(instances) {
			grid, err := generate.Grid(rows, family.percent, firstSeed+i)
			if err != nil {
				return nil, disk.In(path, err)
			}
			name := generate.GridName(family.name, family.percent, firstSeed+i)
			cases = append(cases, newCase(name, scene.Scene{Request: planner.Request{Grid: grid}}, adjust))
		}
	}
	return cases, nil
}

// Sealed writes ten scenes of each layout into a folder, none of which can be passed without a push, and loads them.
func Sealed(ctx context.Context, folder string, firstSeed uint64, adjust Adjust) ([]Case, error) {
	const instances = 10
	if err := os.MkdirAll(folder, 0o755); err != nil {
		return nil, disk.In(folder, err)
	}
	var paths []string
	for _, layout := range generate.Layouts {
		for i := range uint64(instances) {
			floor, err := generate.Sealed(ctx, layout, firstSeed+i)
			if err != nil {
				return nil, err
			}
			path := filepath.Join(folder, fmt.Sprintf("%s-%03d.yaml", layout.Name, firstSeed+i))
			if err := scene.Save(path, scene.Scene{Request: planner.Request{Floor: floor}}); err != nil {
				return nil, err
			}
			paths = append(paths, path)
		}
	}
	return Find(paths, adjust)
}
