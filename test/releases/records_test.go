package releases

import (
	"context"
	"fmt"
	"path/filepath"
	"slices"
	"testing"

	"pamo/internal/core/floor"
	"pamo/internal/core/furniture"
	"pamo/internal/drive/track"
	"pamo/internal/files/kinds"
	"pamo/internal/files/permissions"
	"pamo/internal/tool/replay"
)

// firstWithRecords is the first release that stored kinds, permissions and trips. Their lines spell out each value,
// since the Go names behind them are free to change.
const firstWithRecords = "0.3.0"

func TestStoredKindsOpenWhole(t *testing.T) {
	HoldSince(t, firstWithRecords, "kinds.txt", func(folder string) (lines []string) {
		loaded, err := kinds.Load(filepath.Join(folder, "kinds.yaml"))
		if err != nil {
			t.Fatal(err)
		}
		for _, k := range slices.DeleteFunc(loaded, func(k furniture.Kind) bool { return slices.Contains(furniture.Shipped(), k) }) {
			lines = append(lines, fmt.Sprintf("%s %s on %d posts of %v; length %v, width %v, radius %v, overhang %v, open below %v",
				k.Name, k.Moves, k.Posts, k.Thickness, k.Length, k.Width, k.Radius, k.Overhang, k.OpenBelow))
		}
		return lines
	})
}

func TestStoredPermissionsOpenWhole(t *testing.T) {
	HoldSince(t, firstWithRecords, "permissions.txt", func(folder string) []string {
		memory, err := permissions.Load(filepath.Join(folder, "permissions.json"))
		if err != nil {
			t.Fatal(err)
		}
		lines := []string{fmt.Sprint("clicks only: ", memory.ClicksOnly)}
		for i, site := range memory.Sites {
			add := func(format string, args ...any) {
				lines = append(lines, fmt.Sprint("map ", i, " ", fmt.Sprintf(format, args...)))
			}
			add("has the landmarks %v", site.Landmarks)
			for _, p := range site.Prohibitions {
				add("prohibits %s; forbidden %v, immovable %v, animate %v, scanned %v",
					spell(p.Object), p.Reasons.Has(track.Forbidden), p.Reasons.Has(track.Immovable), p.Reasons.Has(track.Animate), p.Scanned)
			}
			for _, imprint := range site.Imprints {
				add("has an imprint of %s", spell(imprint))
			}
			if b := site.Bystanders; len(b.Points) > 0 {
				add("had bystanders at %v, at %d", b.Points, b.Time.UnixNano())
			}
			if load := site.Load; load != nil {
				add("has the load %s; robot %v, at %d, unasked %v", spell(load.Object), load.Robot, load.Time.UnixNano(), load.Unasked)
			}
		}
		return lines
	})
}

// A later build may decide otherwise, but must show what the robot did. If this fails, a stored type or field has been renamed.
func TestARecordedTripOpensWhole(t *testing.T) {
	HoldSince(t, firstWithRecords, "trip.txt", func(folder string) []string {
		trip, err := replay.Load(context.Background(), filepath.Join(folder, "door.trip"))
		if err != nil {
			t.Fatal(err)
		}
		if err := trip.Draw(filepath.Join(t.TempDir(), "door.svg")); err != nil {
			t.Error(err)
		}
		raster := trip.Map.Raster()
		lines := []string{fmt.Sprintf("it lasts %v, on %d x %d cells, with a radius of %v", trip.Duration, raster.Width, raster.Height, trip.Robot.Shape.Radius)}
		for _, part := range trip.Parts {
			lines = append(lines, fmt.Sprintf("the %s has %d steps of known types", part.Core, knownSteps(t, part)))
		}
		for i := 0; i < len(trip.Moments); i += len(trip.Moments) / 8 {
			lines = append(lines, momentLines(&trip.Moments[i])...)
		}
		return lines
	})
}

func knownSteps(t *testing.T, part replay.Part) (count int) {
	reader, err := part.Read()
	if err != nil {
		t.Fatal(err)
	}
	for reader.Next() {
		if step := reader.Step(); step.Event != nil && !slices.Contains(step.Effects, nil) {
			count++
		}
	}
	return count
}

func momentLines(m *replay.Moment) []string {
	lines := []string{fmt.Sprintf("at %v the robot is at %.3f, with %d returns, and %d poses that push %.3f m",
		m.At, m.Robot, len(m.Returns()), len(m.Plan.Poses), m.Plan.PushDistance)}
	if m.Command != nil {
		lines = append(lines, fmt.Sprintf("at %v it drives at %.3f m/s and %.3f rad/s", m.At, m.Command.Speed, m.Command.TurnRate))
	}
	for _, object := range m.Objects {
		lines = append(lines, fmt.Sprintf("at %v it knows %s, pushable %v", m.At, spell(object.Object), object.Status.Pushable()))
	}
	return lines
}

func spell(o floor.Object) string {
	return fmt.Sprintf("%q at %.3f, of radius %.3f, size %.3f x %.3f and corners %v", o.ID, o.Pose, o.Shape.Radius, o.Shape.Length, o.Shape.Width, o.Shape.Polygon)
}
