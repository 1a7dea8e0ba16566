package sim

import (
	"fmt"
	"math"
	"math/rand"
	"slices"
	"strings"
	"testing"
	"time"

	"pamo/internal/core/floor"
	"pamo/internal/core/geom"
	"pamo/internal/drive/mission"
)

// hiddenBox has a second box behind the one in the door, and a little to one side.
func hiddenBox(t testing.TB, seed int64) floor.Scene {
	random := rand.New(rand.NewSource(seed))
	between := func(least, most float64) float64 { return least + (most-least)*random.Float64() }
	scene := smallRooms(t, between(0.85, 1))
	crate, second := crateAt(between(2.9, 3.1), 1.5), crateAt(between(3.75, 4.1), 1.5+math.Copysign(between(0.1, 0.35), between(-1, 1)))
	second.ID, second.Pose.Yaw = "second", between(-0.3, 0.3)
	crate.Shape, second.Shape = geom.Shape{Length: between(0.4, 0.5), Width: between(0.42, 0.52)}, geom.Shape{Length: between(0.4, 0.55), Width: between(0.4, 0.55)}
	scene.Start, scene.Objects = geom.Pose{X: between(0.4, 0.8), Y: between(1, 2)}, []floor.Object{crate, second}
	return scene
}

func TestABoxBehindTheClickedOneIsSeldomMoved(t *testing.T) {
	const trips, mostMoved = 20, 3
	moved := make([]string, trips)
	inParallel(trips, func(i int) {
		scene := hiddenBox(t, int64(i))
		r := imperfectTrial(t, scene, 1, Nothing, int64(i))
		r.click(scene.Objects[0].Pose.Point())
		if trip := r.run(18 * time.Second); geom.Distance(r.Objects()[1].Pose.Point(), scene.Objects[1].Pose.Point()) > 0.1 {
			moved[i] = fmt.Sprint("trip ", i, ": ", trip.Events)
		}
	})
	moved = slices.DeleteFunc(moved, func(why string) bool { return why == "" })
	if t.Logf("the second box is moved in %d of %d trips", len(moved), trips); len(moved) > mostMoved {
		t.Error(strings.Join(moved, "\n"))
	}
}

func TestAGlimpsedBoxIsLookedAtNamedAndTakesAClick(t *testing.T) {
	scene := hiddenBox(t, 0)
	scene.Objects[1].Pose = geom.Pose{X: scene.Objects[0].Pose.X + 0.62, Y: 1.76}
	r := imperfectTrial(t, scene, 1, Nothing, 1)
	r.click(scene.Objects[0].Pose.Point())
	told := func(text string) func() bool {
		return func() bool {
			return slices.ContainsFunc(r.log.trip.Events, func(e Event) bool { return strings.Contains(e.Text, text) })
		}
	}
	r.runUntil(told("has looked at"))
	r.runUntil(told("click it"))
	if touched(r.Trip(), "crate") {
		t.Errorf("it has begun a push that it could not finish, after %v", r.log.trip.Events)
	}
	r.mustClick(scene.Objects[1].Pose.Point())
	if trip := r.run(2 * time.Minute); trip.Outcome != mission.Arrived {
		t.Errorf("%s, after %v", trip.Reason, trip.Events)
	}
}
