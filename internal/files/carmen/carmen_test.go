package carmen

import (
	"math"
	"strings"
	"testing"

	"pamo/internal/core/geom"
)

const line = "3 1.5 81.9 2 0.6 -0.1 1.2 0 0 0 32.5 host 32.5"

func TestALineIsAScanOverHalfATurn(t *testing.T) {
	entry, err := parse(strings.Fields(line))
	if err != nil || entry.Pose != (geom.Pose{X: 0.6, Y: -0.1, Yaw: 1.2}) || entry.Stamp.UnixMilli() != 32500 ||
		entry.Ranges[2] != 2 || entry.First+2*entry.Step != math.Pi/2 {
		t.Errorf("got %+v, %v", entry, err)
	}
}

func FuzzParse(f *testing.F) {
	for _, seed := range []string{line, "", "-1 2", "9 1 2", "2 a b 0 0 0 1"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		if entry, err := parse(strings.Fields(text)); err == nil && len(entry.Ranges) < 2 {
			t.Errorf("%q gives %+v", text, entry)
		}
	})
}
