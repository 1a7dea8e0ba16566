// Package carmen reads the laser logs of real robots, in CARMEN's text format, for tests and benchmarks.
package carmen

import (
	"bufio"
	"compress/gzip"
	"fmt"
	"math"
	"os"
	"strconv"
	"strings"
	"time"

	"pamo/internal/core/geom"
	"pamo/internal/drive/laser"
)

// Entry is one scan of 180 degrees, and the scanner's pose as SLAM has corrected it.
type Entry struct {
	laser.Reading
	Pose geom.Pose
}

// Load reads the FLASER lines of a gzipped log.
func Load(path string) (entries []Entry, err error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer func() { _ = file.Close() }() // it was only read
	text, err := gzip.NewReader(file)
	if err != nil {
		return nil, err
	}
	lines := bufio.NewScanner(text)
	for number := 1; lines.Scan(); number++ {
		if words := strings.Fields(lines.Text()); len(words) > 0 && words[0] == "FLASER" {
			entry, err := parse(words[1:])
			if err != nil {
				return nil, fmt.Errorf("%s, line %d: %w", path, number, err)
			}
			entries = append(entries, entry)
		}
	}
	return entries, lines.Err()
}

// parse reads the count, the ranges, the pose and, last of all, the time.
func parse(words []string) (Entry, error) {
	const noReturn = 80 // metres
	count := 0
	if len(words) > 0 {
		count, _ = strconv.Atoi(words[0]) // 0 is refused below
	}
	if count < 2 || count > len(words)-5 {
		return Entry{}, fmt.Errorf("%d words do not make a scan", len(words))
	}
	numbers := make([]float64, count+4)
	for i, word := range append(words[1:count+4:count+4], words[len(words)-1]) {
		var err error
		if numbers[i], err = strconv.ParseFloat(word, 64); err != nil {
			return Entry{}, err
		}
	}
	return Entry{
		Reading: laser.Reading{
			Stamp: time.Unix(0, int64(numbers[count+3]*1e9)), First: -math.Pi / 2, Step: math.Pi / float64(count&^1),
			MaxRange: noReturn, Ranges: numbers[:count], Forward: geom.Point{X: 1}, Left: geom.Point{Y: 1},
		},
		Pose: geom.Pose{X: numbers[count], Y: numbers[count+1], Yaw: numbers[count+2]},
	}, nil
}
