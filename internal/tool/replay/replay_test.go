package replay

import (
	"context"
	"fmt"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"
	"time"

	"pamo/internal/core/geom"
	"pamo/internal/drive/controller"
	"pamo/internal/drive/journal"
	"pamo/internal/drive/sim"
	"pamo/internal/files/scene"
	"pamo/internal/files/tripfile"
	"pamo/internal/files/tripfile/triptest"
)

//go:generate go run pamo/cmd/pamo simulate testdata/door.yaml --beams 24 --record testdata/trips/door.trip

// trial is a simulated trip.
type trial struct {
	example string
	world   func(*sim.Settings)
	setup   func(*sim.Setup)
	during  func(*sim.Loop) // before each tick
}

func rough(s *sim.Settings) { s.Imperfection = 1 }

func clicked(s *sim.Setup) { s.Source = sim.Clicked }

func (tr trial) drive(t testing.TB, prepare func(*sim.Setup)) sim.Trip {
	t.Helper()
	s, err := scene.Load(filepath.Join("..", "..", "..", "examples", tr.example))
	if err != nil {
		t.Fatal(err)
	}
	settings, setup := sim.DefaultSettings(), sim.NewSetup(*s.Floor)
	if tr.world != nil {
		tr.world(&settings)
	}
	if tr.setup != nil {
		tr.setup(&setup)
	}
	prepare(&setup)
	world, err := sim.NewWorld(*s.Floor, settings)
	if err != nil {
		t.Fatal(err)
	}
	loop, err := sim.NewLoop(setup, world)
	for err == nil && !loop.Over() && loop.Elapsed() < 90*time.Second {
		if tr.during != nil {
			tr.during(loop)
		}
		err = loop.Tick(context.Background())
	}
	if err != nil {
		t.Fatal(err)
	}
	return loop.Trip()
}

func (tr trial) record(t testing.TB) (tripfile.File, sim.Trip) {
	t.Helper()
	var recording *journal.Recording
	truth := tr.drive(t, func(s *sim.Setup) { recording = s.Record() })
	triptest.SaveOnFailure(t, recording)
	batches, err := recording.Batches()
	if err != nil {
		t.Fatal(err)
	}
	return tripfile.File{Batches: batches}, truth
}

func replayed(t testing.TB, file tripfile.File) *Trip {
	t.Helper()
	trip, err := New(context.Background(), file)
	if err != nil {
		t.Fatal(err)
	}
	return trip
}

func restart(p sim.Process, at time.Duration) func(*sim.Loop) {
	return func(l *sim.Loop) {
		switch l.Elapsed() {
		case at:
			l.Kill(p)
		case at + time.Second:
			l.Restart(p)
		}
	}
}

// This fails if a core has state that a checkpoint does not keep, or if it is not deterministic.
func TestAReplayFromAnyCheckpointDecidesTheSame(t *testing.T) {
	plugins := func(s *sim.Setup) { s.Source, s.Controller.Route = sim.Clicked, controller.Plugins }
	lossy := func(s *sim.Setup) { s.Network = sim.Network{Seed: 1, Jitter: 80 * time.Millisecond, Loss: 0.05} }
	for name, tr := range map[string]trial{
		"a clicked crate":          {example: "door.yaml", world: rough, setup: clicked},
		"the plugins":              {example: "door.yaml", world: rough, setup: plugins},
		"a crate that is bolted":   {example: "two-doors.yaml", world: func(s *sim.Settings) { s.Heavy = []string{"crate"} }},
		"a follower that restarts": {example: "door.yaml", setup: lossy, during: restart(sim.Follower, 3*time.Second)},
	} {
		t.Run(name, func(t *testing.T) {
			file, _ := tr.record(t)
			parts, err := journal.Open(file.Batches)
			if err != nil {
				t.Fatal(err)
			}
			resumed := map[string]bool{}
			for _, part := range parts {
				for ; part != nil; part = part.Later() {
					outcome, err := part.Replay(context.Background())
					if err != nil || outcome.Difference != nil {
						t.Errorf("the %s from %v: %+v, %v", part.Core, outcome.First.Wall, outcome.Difference, err)
					}
					resumed[part.Core] = outcome.FromCheckpoint
				}
			}
			if !resumed[journal.Navigator] || !resumed[journal.Controller] {
				t.Errorf("checkpoints were tried of %v", resumed)
			}
		})
	}
}

func told(trip *Trip) string {
	var lines []string
	for _, d := range trip.Decisions {
		lines = append(lines, fmt.Sprintf("%s %s", d.Core, d.Text))
	}
	return strings.Join(lines, "\n")
}

func TestARecordTellsWhatHappened(t *testing.T) {
	file, truth := trial{example: "door.yaml"}.record(t)
	trip := replayed(t, file)
	rest := told(trip)
	for _, want := range []string{"navigator given the goal", "navigator searches", `pushing "crate"`, `controller Progress: pushing "crate"`, "the goal is reached"} {
		var found bool
		if _, rest, found = strings.Cut(rest, want); !found {
			t.Fatalf("%q is not in its place in\n%s", want, told(trip))
		}
	}
	driven := trip.driven()
	if geom.Distance(driven.Poses[len(driven.Poses)-1].Point(), truth.Driven.Poses[len(truth.Driven.Poses)-1].Point()) > 0.05 {
		t.Error("the way ends elsewhere")
	}
	if share := driven.PushDistance / truth.Driven.PushDistance; !(share > 0.7 && share < 1.3) {
		t.Errorf("the picture has %.2f m of pushing, and the truth %.2f", driven.PushDistance, truth.Driven.PushDistance)
	}
}

func TestALateRecordIsDrawnWithoutItsCheckpoints(t *testing.T) {
	file, _ := trial{example: "door.yaml"}.record(t)
	late := file.Batches[len(file.Batches)/2:]
	for i, batch := range late {
		late[i] = journal.Batch(strings.ReplaceAll(string(batch), `"*navigator.Navigator"`, `"*navigator.Forgotten"`))
	}
	trip := replayed(t, tripfile.File{Batches: late})
	if trip.Same() || !strings.Contains(strings.Join(trip.Remarks(), ""), "checkpoint does not fit") || !strings.Contains(told(trip), "DIFFERS") {
		t.Errorf("%s %q", trip.Verdict(), trip.Remarks())
	}
	last := trip.Moments[len(trip.Moments)-1]
	if !strings.Contains(told(trip), "the goal is reached") || len(last.Objects) == 0 || len(last.Returns()) == 0 {
		t.Errorf("%d objects, %d returns and\n%s", len(last.Objects), len(last.Returns()), told(trip))
	}
	if err := trip.Draw(filepath.Join(t.TempDir(), "late.svg")); err != nil {
		t.Error(err)
	}
}

func TestThisBuildDecidesAsInEachStoredTrip(t *testing.T) {
	paths, err := filepath.Glob(filepath.Join("testdata", "trips", "*"+tripfile.Extension))
	if err != nil || len(paths) == 0 {
		t.Fatal("there are no records:", err)
	}
	for _, path := range paths {
		t.Run(filepath.Base(path), func(t *testing.T) {
			trip, err := Load(context.Background(), path)
			if err != nil {
				t.Fatal(err)
			}
			for _, part := range trip.Parts {
				if part.Processor != runtime.GOARCH {
					t.Skipf("it was recorded on %s, which rounds otherwise", part.Processor)
				}
				if part.Difference != nil {
					t.Errorf("%s: %+v", part.Core, *part.Difference)
				}
			}
			if t.Failed() && filepath.Base(path) == "door.trip" {
				t.Log("if the change is meant, record it again with: go generate ./internal/tool/replay")
			}
		})
	}
}

// FuzzNew changes one batch of a real record, behind the file's checksums.
func FuzzNew(f *testing.F) {
	file, err := tripfile.Load(filepath.Join("testdata", "trips", "door.trip"))
	if err != nil {
		f.Fatal(err)
	}
	start := file.Batches[:16]
	f.Add(uint8(10), uint16(100), []byte{0xff})
	f.Fuzz(func(t *testing.T, index uint8, offset uint16, patch []byte) {
		batches := slices.Clone(start)
		changed := &batches[int(index)%len(batches)]
		*changed = slices.Clone(*changed)
		copy((*changed)[int(offset)%len(*changed):], patch)
		trip, err := New(context.Background(), tripfile.File{Batches: batches})
		if err != nil {
			return
		}
		if trip.Same() == strings.Contains(told(trip), "DIFFERS") {
			t.Errorf("%s\n%s", trip.Verdict(), told(trip))
		}
		for _, moment := range trip.Moments {
			moment.Returns()
		}
	})
}
