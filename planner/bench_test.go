package planner

import (
	"context"
	"fmt"
	"math"
	"testing"
	"time"
)

// campus is 6400 x 6400 cells of 5 cm: rooms of 10 m, with a door of 1 m at some place in each wall.
func campus() Raster {
	const side, room, door, wall = 6400, 200, 20, 4
	r := Raster{Width: side, Height: side, Resolution: 0.05, Cells: make([]Cell, side*side)}
	for line := room; line < side; line += room {
		for along := range side {
			if first := 20 + (line*7+along/room*113)%140; along%room >= first && along%room < first+door {
				continue
			}
			for across := line; across < line+wall; across++ {
				r.Cells[across*side+along], r.Cells[along*side+across] = Occupied, Occupied
			}
		}
	}
	return r
}

// timeCold plans on a map that nothing has been prepared for.
func timeCold(b *testing.B, raster Raster, scene Floor, limit time.Duration) (Result, time.Duration) {
	b.StopTimer()
	var err error
	if scene.Map, err = NewMap(raster); err != nil {
		b.Fatal(err)
	}
	b.StartTimer()
	began := time.Now()
	ctx, cancel := context.WithTimeout(context.Background(), limit)
	defer cancel()
	result, err := Solve(ctx, Request{Floor: &scene})
	if err != nil {
		b.Fatal(err)
	}
	return result, time.Since(began)
}

// BenchmarkLargeMap uses only what every release has, so it can be copied into an older one.
func BenchmarkLargeMap(b *testing.B) {
	raster, scene := campus(), Floor{Robot: DefaultRobot(Shape{Radius: 0.22}), Start: Pose{X: 5, Y: 5}}
	for _, scene.Goal = range []Pose{{X: 15, Y: 13}, {X: 315, Y: 305}} {
		b.Run(fmt.Sprintf("%.0fm", math.Hypot(scene.Goal.X-5, scene.Goal.Y-5)), func(b *testing.B) {
			b.ReportAllocs()
			for range b.N {
				if result, _ := timeCold(b, raster, scene, time.Minute); result.Status != Feasible {
					b.Fatal(result.Status)
				}
			}
		})
	}
	b.Run("deadlines", func(b *testing.B) {
		var worst time.Duration
		for range b.N {
			for limit := time.Millisecond; limit < 600*time.Millisecond; limit *= 2 {
				_, took := timeCold(b, raster, scene, limit)
				worst = max(worst, took-limit)
			}
		}
		b.ReportMetric(worst.Seconds()*1000, "ms-overrun")
	})
}

// BenchmarkLaserPoints plans among 3,000 fixed discs of 1 cm, which is how a node hands over what its laser sees.
// They draw three walls across a hall of 50 m, each with a door.
func BenchmarkLaserPoints(b *testing.B) {
	m, err := NewMap(Raster{Width: 400, Height: 1000, Resolution: 0.05, Cells: make([]Cell, 400_000)})
	if err != nil {
		b.Fatal(err)
	}
	for _, name := range []string{"open", "pushing", "sealed"} {
		scene := Floor{Map: m, Robot: DefaultRobot(Shape{Radius: 0.22}), Start: Pose{X: 2, Y: 22}, Goal: Pose{X: 18, Y: 28}}
		for i := range 3000 {
			if at := (Pose{X: float64(5 + i/1000*5), Y: float64(i%1000) * 0.05}); name == "sealed" || math.Abs(at.Y-25) > 0.45 {
				scene.Objects = append(scene.Objects, Object{ID: fmt.Sprint(i), Shape: Shape{Radius: 0.01}, Pose: at, Fixed: true})
			}
		}
		if name == "pushing" {
			scene.Objects = append(scene.Objects, Object{ID: "crate", Shape: Shape{Length: 0.5, Width: 0.5}, Pose: Pose{X: 10, Y: 25}})
		}
		b.Run(name, func(b *testing.B) {
			b.ReportAllocs()
			for range b.N {
				if result, err := Solve(context.Background(), Request{Floor: &scene}); err != nil || result.Unreachable != (name == "sealed") {
					b.Fatal(result.Status, err)
				}
			}
		})
	}
}
