package perceive

import (
	"math"
	"math/rand"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"pamo/internal/core/floor"
	"pamo/internal/core/geom"
	"pamo/internal/drive/laser"
	"pamo/internal/drive/track"
	"pamo/internal/files/carmen"
	"pamo/internal/files/mapfile"
)

// loadLog returns a real robot's scans, and the map that is drawn from the even ones.
func loadLog(t *testing.T, name string) (floor.Scene, []carmen.Entry) {
	stem := filepath.Join(os.Getenv("PAMO_DATA"), "logs", name)
	if _, err := os.Stat(stem + ".yaml"); err != nil || testing.Short() {
		t.Skip("PAMO_DATA names no folder with logs/" + name + ".yaml")
	}
	m, err := mapfile.Load(stem + ".yaml")
	if err != nil {
		t.Fatal(err)
	}
	entries, err := carmen.Load(stem + "-corrected.log.gz")
	if err != nil {
		t.Fatal(err)
	}
	return floor.Scene{Map: m, Robot: floor.DefaultRobot(geom.Shape{Radius: 0.1})}, entries
}

func read(t *testing.T, entry carmen.Entry) *laser.Scan {
	scan, err := laser.New(entry.Reading, geom.Disc(0.1))
	if err != nil {
		t.Fatal(err)
	}
	return &scan
}

// Each scan is matched by itself. The figures to beat are those of a plain robust Gauss-Newton match.
func TestRealScansAreMatched(t *testing.T) {
	for name, plain := range map[string]struct{ median, p95 float64 }{"freiburg-079": {0.033, 0.087}, "intel": {0.027, 0.108}} {
		scene, entries := loadLog(t, name)
		world, err := survey(scene)
		if err != nil {
			t.Fatal(err)
		}
		random, worse := rand.New(rand.NewSource(1)), 0.0
		var misses []float64
		var l locator
		for i := 1; i < len(entries); i += 2 {
			truth := entries[i].Pose
			prior := geom.Pose{X: truth.X + 0.1*random.NormFloat64(), Y: truth.Y + 0.1*random.NormFloat64(), Yaw: truth.Yaw + 0.05*random.NormFloat64()}
			l = locator{field: l.field}
			pose, _ := l.match(world, read(t, entries[i]), Fix{Localised: prior, HasOdometry: true}, nil)
			miss := geom.Distance(pose.Point(), truth.Point())
			misses = append(misses, miss)
			if miss > geom.Distance(prior.Point(), truth.Point())+0.05 {
				worse++
			}
		}
		slices.Sort(misses)
		median, p95 := misses[len(misses)/2], misses[len(misses)*95/100]
		worse /= float64(len(misses))
		t.Logf("%s, %d scans: median %.1f cm, 95th percentile %.1f cm, %.2f%% made 5 cm worse", name, len(misses), 100*median, 100*p95, 100*worse)
		if median >= plain.median || p95 >= plain.p95 || worse > 0.01 {
			t.Errorf("%s: a plain match does better, with %+v", name, plain)
		}
	}
}

// An office building without boxes: whatever is approved here is a wall, a door leaf, clutter or a person.
func TestNothingInARealOfficeIsTakenForABox(t *testing.T) {
	scene, entries := loadLog(t, "freiburg-079")
	m, d := NewModel(track.DefaultSettings()), &Detector{}
	m.Tracker.SetPushUnknown(true)
	found, approved := map[string]bool{}, map[string]floor.Object{}
	furniture := map[string]bool{} // whether each is a lone post
	for _, entry := range entries {
		err := ScanBoth(m, d, scene, read(t, entry), Fix{Localised: entry.Pose, Odometry: entry.Pose, HasOdometry: true})
		if err != nil {
			t.Fatal(err)
		}
		for _, piece := range m.Tracker.Furniture() {
			furniture[piece.ID] = piece.Guessed
		}
		things, _ := m.Tracker.Objects()
		for _, thing := range things {
			found[thing.ID] = true
			if !thing.Fixed {
				approved[thing.ID] = thing.Object
			}
		}
	}
	t.Logf("%d scans over %.0f minutes: %d things found, %d approved", len(entries),
		math.Round(entries[len(entries)-1].Stamp.Sub(entries[0].Stamp).Minutes()), len(found), len(approved))
	t.Logf("%d of them are furniture: %v", len(furniture), furniture)
	for _, thing := range approved {
		t.Errorf("approved: %+v", thing)
	}
}
