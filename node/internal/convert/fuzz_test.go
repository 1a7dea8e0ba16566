package convert

import (
	"math"
	"reflect"
	"testing"

	"pamo/internal/core/floor"
	"pamo/internal/core/geom"
	"pamo/node/internal/msg"
	"pamo/node/internal/tf"
)

// filler makes any message out of bytes. Its numbers are mostly small, so that many messages are nearly right.
type filler []byte

func (f *filler) next() (b byte) {
	if len(*f) > 0 {
		b, *f = (*f)[0], (*f)[1:]
	}
	return b
}

func (f *filler) fill(v reflect.Value) {
	if v.Kind() == reflect.Struct {
		for i := range v.NumField() {
			f.fill(v.Field(i))
		}
		return
	}
	oddFloats := [...]float64{math.NaN(), math.Inf(1), math.Inf(-1), math.MaxFloat64, 5e-324, -1, 1e8, 1e-3}
	switch b := f.next(); {
	case v.Kind() == reflect.Slice:
		v.Set(reflect.MakeSlice(v.Type(), int(b%8), int(b%8)))
		for i := range v.Len() {
			f.fill(v.Index(i))
		}
	case v.Kind() == reflect.String:
		v.SetString([...]string{"", "box", "box#2", "#1"}[b%4])
	case v.Kind() == reflect.Bool:
		v.SetBool(b%2 == 1)
	case v.CanFloat() && b >= 248:
		v.SetFloat(oddFloats[b%8])
	case v.CanFloat():
		v.SetFloat(float64(b) / 16)
	case v.CanInt():
		v.SetInt(int64(int8(b)))
	case v.CanUint():
		v.SetUint(uint64(int8(b))) // the upper half wraps round to the largest numbers
	}
}

// fuzz feeds check with messages of any type.
func fuzz[T any](f *testing.F, check func(*testing.T, *T)) {
	for _, seed := range []string{"", "\x01\x01\x10\x10", "\x00\x00\x00\x00\x00\x01\x01\x01", "\x02\x01\xf8\x03\xff\x01\x00\x10\x00\x02"} {
		f.Add([]byte(seed))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		var m T
		(*filler)(&data).fill(reflect.ValueOf(&m).Elem())
		check(t, &m)
	})
}

func FuzzGridAndUpdate(f *testing.F) {
	type messages struct {
		Grid   msg.OccupancyGrid
		Update msg.OccupancyGridUpdate
	}
	fuzz(f, func(t *testing.T, m *messages) {
		grid, err := NewGrid(&m.Grid)
		if err != nil {
			return
		}
		if err := grid.Patch(&m.Update); err != nil {
			t.Log("the grid must outlast this:", err)
		}
		raster, err := grid.Raster(tf.Identity, GridOccupied)
		if err == nil {
			_, err = floor.NewMap(raster)
		}
		if err != nil {
			t.Fatalf("a grid that passed its check makes no map: %v", err)
		}
	})
}

func FuzzObjects(f *testing.F) {
	fuzz(f, func(t *testing.T, list *[]msg.MovableObject) {
		objects, _, err := Objects(*list, tf.Identity)
		if err != nil {
			return
		}
		if _, err := floor.CheckObjects(objects); err != nil || len(objects) != len(*list) {
			t.Fatalf("%d objects became %d (%v)", len(*list), len(objects), err)
		}
	})
}

func FuzzDetections(f *testing.F) {
	fuzz(f, func(t *testing.T, list *[]msg.Detection3D) {
		found, _ := new(DetectionReader).Read(*list, inMapFrame())
		for i, o := range found.Objects {
			if !geom.Finite(o.Pose.X, o.Pose.Y, o.Pose.Yaw) || !(max(min(o.Shape.Length, o.Shape.Width), o.Shape.Radius) >= thinnest) || found.Labels[i].Person && !o.Fixed {
				t.Fatalf("got %+v", o)
			}
		}
	})
}

func FuzzPlan(f *testing.F) {
	fuzz(f, func(t *testing.T, m *msg.Plan) {
		plan, _ := Plan(m)
		for _, segment := range plan.Segments {
			for _, track := range segment.Objects {
				if len(track.Poses) != len(plan.Poses[segment.First:segment.Last+1]) {
					t.Fatalf("a track does not match its segment: %+v", segment)
				}
			}
		}
		if last := len(plan.Segments) - 1; last >= 0 && plan.Segments[last].Last != len(plan.Poses)-1 {
			t.Fatalf("the segments do not cover %d poses: %+v", len(plan.Poses), plan.Segments)
		}
	})
}
