package sim

import (
	"fmt"
	"math"
	"runtime"
	"slices"
	"sync/atomic"
	"syscall"
	"testing"
	"time"

	"pamo/internal/core/floor"
	"pamo/internal/core/geom"
	"pamo/internal/drive/event"
	"pamo/internal/drive/laser"
	"pamo/internal/drive/mission"
	"pamo/internal/drive/navigator"
	"pamo/internal/drive/perceive"
	"pamo/internal/drive/track"
)

// recording is what a laser of 1,080 beams saw on a trip that pushes one of five objects, and the truth at each scan.
type recording struct {
	scene    floor.Scene
	readings []laser.Reading
	fixes    []perceive.Fix
	truths   [][]floor.Object
	eyes     []geom.Point
}

func record(b *testing.B) (r recording) {
	r.scene = oneDoor(b)
	r.scene.Objects = append(r.scene.Objects, box("a", 2, 3), box("b", 1, 4), box("c", 6, 4), box("d", 6.5, 0.6))
	trial := newTrial(b, r.scene, func(s *Settings, setup *Setup) {
		*s, setup.Source = Settings{Seed: 1, Imperfection: 1, Beams: 1080, ScanRange: 12}, Anonymous
	})
	trial.spoil = func(reading *laser.Reading) {
		reading.Stamp = trial.now()
		r.readings, r.fixes = append(r.readings, *reading), append(r.fixes, trial.Fix())
		r.truths, r.eyes = append(r.truths, trial.Objects()), append(r.eyes, trial.Robot().Point())
	}
	trial.finish(mission.Arrived)
	return r
}

// replay times the processor's work for each scan, from the driver's ranges on. Each pass begins afresh.
func (r *recording) replay(b *testing.B, begin func(), take func(i int, scan *laser.Scan) error) {
	footprint, _ := floor.CheckRobot(r.scene.Robot)
	cpu := func() time.Duration {
		var usage syscall.Rusage
		_ = syscall.Getrusage(syscall.RUSAGE_SELF, &usage) // it cannot fail for this process
		return time.Duration(usage.Utime.Nano() + usage.Stime.Nano())
	}
	b.ResetTimer()
	began := cpu()
	for n := range b.N {
		i := n % len(r.readings)
		if i == 0 {
			begin()
		}
		scan, err := laser.New(r.readings[i], footprint)
		if err == nil {
			err = take(i, &scan)
		}
		if err != nil {
			b.Fatal(err)
		}
	}
	b.ReportMetric((cpu()-began).Seconds()*1000/float64(b.N), "cpu-ms/scan")
}

func BenchmarkScan(b *testing.B) {
	r := record(b)
	b.Run("filtered", func(b *testing.B) { r.replay(b, func() {}, func(int, *laser.Scan) error { return nil }) })
	b.Run("matched, explained and tracked", func(b *testing.B) {
		var model *perceive.Model
		r.replay(b, func() {
			model = perceive.NewModel(track.DefaultSettings())
			_ = model.Tracker.SetList(epoch, r.scene.Objects) // the world has checked them
		}, func(i int, scan *laser.Scan) error { return model.Scan(r.scene, scan, r.fixes[i]) })
	})
	b.Run("the same with the detector", func(b *testing.B) {
		var (
			model    *perceive.Model
			detector *perceive.Detector
		)
		lists := make([][]floor.Object, len(r.readings))
		begin := func() { model, detector = perceive.NewModel(track.DefaultSettings()), &perceive.Detector{} }
		r.replay(b, begin, func(i int, scan *laser.Scan) error {
			if err := model.Scan(r.scene, scan, r.fixes[i]); err != nil {
				return err
			}
			correction, _ := model.Correction(scan.Stamp)
			tracked, _ := model.Tracker.Objects()
			lists[i] = track.Bare(tracked)
			detector.SetCorrection(scan.Stamp, correction)
			detector.SetTracked(lists[i])
			found, err := detector.Scan(r.scene, scan, r.fixes[i])
			if err != nil {
				return err
			}
			return model.Tracker.Propose(scan.Stamp, found)
		})
		if misses := r.faceErrors(lists); len(misses) > 0 {
			b.ReportMetric(1000*misses[len(misses)/2], "face-mm-median")
			b.ReportMetric(1000*misses[len(misses)*95/100], "face-mm-p95")
		}
	})
}

// faceErrors returns, in order, how far the middle of each true face that is turned most toward the robot lies from
// the outline that has been fitted.
func (r *recording) faceErrors(lists [][]floor.Object) (misses []float64) {
	for i, found := range lists {
		for _, thing := range found {
			truth := slices.MinFunc(r.truths[i], func(a, b floor.Object) int {
				return int(math.Copysign(1, geom.Distance(a.Pose.Point(), thing.Pose.Point())-geom.Distance(b.Pose.Point(), thing.Pose.Point())))
			})
			eye := geom.Relative(truth.Pose, geom.At(r.eyes[i], 0))
			face := geom.Point{X: math.Copysign(truth.Shape.Length/2, eye.X)}
			if math.Abs(eye.Y) > math.Abs(eye.X) {
				face = geom.Point{Y: math.Copysign(truth.Shape.Width/2, eye.Y)}
			}
			outline, _ := geom.NewOutline(thing.Shape)
			misses = append(misses, math.Abs(geom.Place(outline, thing.Pose).Distance(geom.Apply(truth.Pose, face))))
		}
	}
	slices.Sort(misses)
	return misses
}

// BenchmarkAnHour drives to and fro with a camera and the detector. For each trip the crate is back in the door,
// and a bag lies somewhere else.
func BenchmarkAnHour(b *testing.B) {
	for range b.N {
		scene := sealedRooms(b)
		r := newTrial(b, scene, func(s *Settings, setup *Setup) {
			*s = DefaultSettings()
			s.Imperfection, setup.Source, setup.Detector = 1, Anonymous, true
		})
		ends, arrived, trips := [2]geom.Pose{scene.Goal, {X: 0.7, Y: 0.7}}, 0, 0
		for quarter := 1; quarter <= 4; quarter++ {
			for ; r.Elapsed() < time.Duration(quarter)*15*time.Minute; trips++ {
				r.put(crateAt(3, 1.5))
				r.put(floor.Object{ID: "bag", Shape: geom.Shape{Radius: 0.12}, Pose: geom.Pose{X: 0.5 + float64(trips%17)/10, Y: 2.7}, Fixed: true})
				r.log = newTripLog(r)
				r.SetGoal(ends[trips%2])
				if trip := r.run(r.Elapsed() + time.Minute); trip.Outcome == mission.Arrived {
					arrived++
				}
			}
			var memory runtime.MemStats
			runtime.GC()
			runtime.ReadMemStats(&memory)
			b.ReportMetric(float64(memory.HeapAlloc)/1e6, fmt.Sprintf("MB-at-%dmin", 15*quarter))
		}
		b.ReportMetric(float64(trips), "trips")
		b.ReportMetric(float64(arrived), "arrived")
	}
}

// BenchmarkDoorWidth counts, of 20 trips by a robot 0.44 m wide through an open door, those that touch nothing and arrive.
func BenchmarkDoorWidth(b *testing.B) {
	const trips = 20
	for _, beams := range []int{360, 0} {
		for _, door := range []float64{0.6, 0.7, 0.9} {
			b.Run(fmt.Sprintf("%d beams, %v m", beams, door), func(b *testing.B) {
				for _, off := range []float64{0.025, 0.05, 0.1, 0.2} {
					var well atomic.Int64
					inParallel(trips, func(seed int) {
						scene, settings := smallRooms(b, door), Settings{Seed: int64(seed), Imperfection: 1, Beams: beams, ScanRange: 12}
						world, err := NewWorld(scene, settings)
						if err != nil {
							b.Error(err)
							return
						}
						world.flaws.misplacedBy = off
						world.localiser.update(scene.Start)
						loop, err := NewLoop(NewSetup(scene), world)
						if err != nil {
							b.Error(err)
							return
						}
						if trip := (&trial{Loop: loop, t: b}).run(time.Minute); trip.Outcome == mission.Arrived && trip.WallTouches == 0 {
							well.Add(1)
						}
					})
					b.ReportMetric(float64(well.Load()), fmt.Sprintf("well-at-%03.0fmm", 1000*off))
				}
			})
		}
	}
}

// BenchmarkPassingBoxes drives down an aisle between a thousand boxes that a camera reports. It gives the time that the
// navigator spends on a scan and a report among the first hundred, and among the last.
func BenchmarkPassingBoxes(b *testing.B) {
	const boxes, spacing = 1000, 0.8 // metres between two pairs
	length := boxes / 2 * spacing
	scene := floor.Scene{
		Map: drawMap(b, int((length+4)/0.05), 80, nil, func(geom.Point) bool { return false }), Robot: floor.DefaultRobot(geom.Shape{Radius: 0.22}),
		Start: geom.Pose{X: 1, Y: 2}, Goal: geom.Pose{X: 1, Y: 2},
	}
	for i := range boxes {
		scene.Objects = append(scene.Objects, box(fmt.Sprint("box", i), 2+float64(i/2)*spacing, 0.6+2.8*float64(i%2)))
	}
	for range b.N {
		settings := DefaultSettings()
		settings.ViewRange, settings.Noise = 4, 0.01
		world, err := NewWorld(scene, settings)
		if err != nil {
			b.Fatal(err)
		}
		core, at := navigator.New(), event.Time{Now: epoch}
		core.Handle(at, navigator.Start{Settings: navigator.DefaultSettings(scene.Robot)})
		core.Handle(at, navigator.Map{Map: scene.Map})
		var times []time.Duration
		for x := 1.0; x < length; x += 0.1 {
			world.Place(geom.Pose{X: x, Y: 2})
			at = event.Time{Now: at.Now.Add(2 * tick), Wall: at.Wall + 2*tick}
			reading, seen, began := world.Scan(), world.Detect(), time.Now()
			reading.Stamp = at.Now
			core.Handle(at, navigator.Sensed{Reading: reading, Fix: world.Fix()})
			core.Handle(at, navigator.Detected{Stamp: at.Now, Source: "camera", Objects: seen})
			core.Handle(at, navigator.Located{Fix: world.Fix()})
			times = append(times, time.Since(began))
		}
		tenth := len(times) / 10
		for name, part := range map[string][]time.Duration{"first": times[:tenth], "last": times[len(times)-tenth:]} {
			slices.Sort(part)
			b.ReportMetric(part[tenth/2].Seconds()*1000, name+"-ms/scan")
		}
		known, _ := core.Model().Tracker.Objects()
		b.ReportMetric(float64(len(known)), "known")
	}
}
