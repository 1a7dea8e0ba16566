package settings

import (
	"fmt"
	"os"
	"strings"
	"testing"

	"pamo/internal/core/floor"
	"pamo/internal/core/geom"
	"pamo/internal/drive/laser"
	"pamo/node/internal/convert"
	"pamo/node/internal/tf"
)

func TestTheManualStatesTheLimits(t *testing.T) {
	for page, limits := range map[string][]string{
		"limits.md": {
			fmt.Sprintf("| Map | %d cells a side and 8192 x %d in all", floor.MaxSide, floor.MaxCells/8192),
			fmt.Sprintf("| %d together each id %d bytes |", floor.MaxObjects, floor.MaxIDLength),
			fmt.Sprintf("| %d corners and %d for all objects |", geom.MaxCorners, floor.MaxCorners),
		},
		"ros.md": {
			fmt.Sprintf("of a scan | %d |", laser.MaxBeams),
			fmt.Sprintf("to check | %d |", convert.MaxPathPoses),
			fmt.Sprintf("tf frames | %d |", tf.MaxFrames),
		},
	} {
		text, err := os.ReadFile("../../../../docs/" + page)
		if err != nil {
			t.Fatal(err)
		}
		for _, limit := range limits {
			if !strings.Contains(strings.ReplaceAll(string(text), ",", ""), limit) {
				t.Errorf("%s lacks %q", page, limit)
			}
		}
	}
}
