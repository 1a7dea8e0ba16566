package mapfile

import (
	"errors"
	"strconv"
	"strings"

	"pamo/internal/core/floor"
	"pamo/internal/files/disk"
)

// MaxMovingAIBytes is the limit on a Moving AI map's file.
const MaxMovingAIBytes = 32 << 20

// ErrNotMovingAI is the cause of the error for a file that does not start as a Moving AI map does.
var ErrNotMovingAI = errors.New(`this is not a Moving AI map, which starts with "type octile"`)

// LoadMovingAI reads a map of the Moving AI benchmarks as rows of '#' and '.', top first.
func LoadMovingAI(path string) ([]string, error) {
	data, err := disk.Read(path, MaxMovingAIBytes)
	if err != nil {
		return nil, err
	}
	rows, err := decodeMovingAI(data)
	return rows, disk.In(path, err)
}

// lines hands out the lines of a text that are not blank, trimmed.
type lines struct {
	rest   string
	number int // of the last one handed out
}

// next returns "" at the end.
func (l *lines) next() (line string) {
	for line == "" && l.rest != "" {
		line, l.rest, _ = strings.Cut(l.rest, "\n")
		line, l.number = strings.TrimSpace(line), l.number+1
	}
	return line
}

func decodeMovingAI(data []byte) ([]string, error) {
	text, err := disk.Text(data)
	file := lines{rest: text}
	if err != nil || !strings.HasPrefix(strings.ToLower(file.next()), "type") {
		return nil, ErrNotMovingAI
	}
	var width, height int
	for line := file.next(); !strings.EqualFold(line, "map"); line = file.next() {
		words := append(strings.Fields(strings.ToLower(line[:min(len(line), 80)])), "", "")
		side := map[string]*int{"width": &width, "height": &height}[words[0]]
		if side != nil {
			*side, err = strconv.Atoi(words[1])
		}
		if side == nil || err != nil {
			return nil, disk.At(file.number, 0, `expected "height N", "width N" or "map", found %s`, disk.Quote(line))
		}
	}
	if err := floor.CheckMapSize(width, height); err != nil {
		return nil, err
	}
	var rows []string
	for line := file.next(); line != ""; line = file.next() {
		if len(rows) == height {
			return nil, disk.At(file.number, 0, "there are more rows than the height of %d", height)
		}
		row := make([]byte, 0, len(line))
		for x, letter := range line {
			switch letter {
			case '.', 'G', 'S', 'g', 's': // ground and swamp
				row = append(row, '.')
			case '@', 'O', 'T', 'W', 'o', 't', 'w': // out of bounds, trees and water
				row = append(row, '#')
			default:
				return nil, disk.At(file.number, x+1, "unknown terrain %q", letter)
			}
		}
		if len(row) != width {
			return nil, disk.At(file.number, 0, "this row has %d cells, and the width is %d", len(row), width)
		}
		rows = append(rows, string(row))
	}
	if len(rows) < height {
		return nil, disk.At(file.number, 0, "the map ends after %d of its %d rows", len(rows), height)
	}
	return rows, nil
}
