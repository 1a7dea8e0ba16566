package scene

import (
	"errors"
	"strings"
	"unicode"

	"pamo/internal/core/floor"
	"pamo/internal/files/disk"
	"pamo/internal/files/document"
	"pamo/planner"
)

const gridLetters = "#.BSGbsg"

var gridKeys = []string{"grid", "move_time", "push_time"}

// MaxStepTime is the limit on the seconds that a step on a grid may take.
const MaxStepTime = 1_000_000

// parseGrid lets be the blank lines around a grid, spaces after its rows and an indent that all of them share.
func parseGrid(text string) (*planner.Grid, error) {
	body := strings.TrimSpace(text)
	if body == "" {
		return nil, errors.New("the file is empty")
	}
	if strings.HasPrefix(body, "type ") {
		return nil, errors.New("this is a Moving AI map, not a scene; pamo generate makes scenes from it")
	}
	before := text[:len(text)-len(strings.TrimLeftFunc(text, unicode.IsSpace))]
	firstLine, indent := 1+strings.Count(before, "\n"), before[strings.LastIndex(before, "\n")+1:]
	first, _, _ := strings.Cut(body, "\n")
	if err := floor.CheckMapSize(len(strings.TrimSpace(first)), 1+strings.Count(body, "\n")); err != nil {
		return nil, err
	}
	rows := strings.Split(body, "\n")
	for i, row := range rows {
		rows[i] = strings.TrimRightFunc(strings.TrimPrefix(row, indent), unicode.IsSpace)
	}
	if fault := checkRows(rows); fault != nil {
		if fault.Line > 0 {
			fault.Line, fault.Column = fault.Line+firstLine-1, fault.Column+len(indent)
		}
		return nil, fault
	}
	return &planner.Grid{Rows: rows}, nil
}

// readGrid reads a grid that is given in YAML, so that it can have options.
func (s *Scene) readGrid(fields document.Fields) {
	items := fields.Get("grid").List(floor.MaxSide)
	s.Grid = &planner.Grid{
		Rows:     make([]string, len(items)),
		MoveTime: fields.Get("move_time").Whole(1, MaxStepTime),
		PushTime: fields.Get("push_time").Whole(1, MaxStepTime),
	}
	for i, item := range items {
		s.Grid.Rows[i] = item.Text()
	}
	if fault := checkRows(s.Grid.Rows); fault != nil && fault.Line > 0 {
		items[fault.Line-1].Check(fault.Cause)
	} else if fault != nil {
		fields.Get("grid").Check(fault.Cause)
	}
}

// checkRows puts a grid's letters in capitals, and returns its first fault.
func checkRows(rows []string) *disk.Error {
	fault := func(line, column int, format string, args ...any) *disk.Error {
		return disk.At(line, column, format, args...).(*disk.Error)
	}
	ends := map[rune]int{}
	for y, row := range rows {
		for x, letter := range row {
			switch letter {
			case '#', '.', 'B', 'b':
			case 'S', 's', 'G', 'g':
				letter = unicode.ToUpper(letter)
				if ends[letter]++; ends[letter] > 1 {
					return fault(y+1, x+1, "a second %c; a grid has one start and one goal", letter)
				}
			default:
				return fault(y+1, x+1, "unknown cell %q; a grid has # wall, . free, B object, S start and G goal", letter)
			}
		}
		if len(row) != len(rows[0]) {
			return fault(y+1, min(len(row), len(rows[0]))+1, "this row has %d cells, and the first has %d", len(row), len(rows[0]))
		}
		rows[y] = strings.ToUpper(row)
	}
	if ends['S'] == 0 {
		return fault(0, 0, "the grid has no start, S")
	}
	if ends['G'] == 0 {
		return fault(0, 0, "the grid has no goal, G")
	}
	return nil
}
