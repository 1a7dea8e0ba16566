package grid

import (
	"context"
	"slices"
	"testing"
	"time"

	"pamo/internal/search/published"
)

const gibibyte = 1 << 30

// largeGrid has 1024 x 1024 cells and 100,000 objects.
func largeGrid() Problem { return field(1024, 100_000.0/(1024*1024), 1) }

func BenchmarkWarmRound(b *testing.B) {
	r, task := warmRound()
	*r.stats = Stats{}
	b.ReportAllocs()
	b.ResetTimer()
	for range b.N {
		r.run(task)
	}
	b.ReportMetric(float64(b.Elapsed())/float64(r.stats.Expansions), "ns/expansion")
}

// BenchmarkFront is on a scene that the published search can still finish.
func BenchmarkFront(b *testing.B) {
	p := field(20, 0.25, 1)
	b.Run("published", func(b *testing.B) {
		for range b.N {
			result := published.Search(context.Background(), reference(p), published.Options{Front: true, MaxPushes: published.Unlimited})
			b.ReportMetric(float64(result.Expansions), "expansions")
		}
	})
	b.Run("leashed", func(b *testing.B) {
		for range b.N {
			result := Solve(context.Background(), p, Options{Front: true, MaxPushes: Unlimited})
			b.ReportMetric(float64(result.Stats.Expansions), "expansions")
		}
	})
}

func BenchmarkLargeGrid(b *testing.B) {
	for _, c := range []struct {
		name    string
		problem Problem
		front   bool
	}{{"rc", largeGrid(), false}, {"mo", largeGrid(), true}, {"rc-300000-objects", field(1024, 0.286, 1), false}} {
		b.Run(c.name, func(b *testing.B) {
			for range b.N {
				result := Solve(context.Background(), c.problem, Options{Front: c.front, MaxPushes: Unlimited, MemoryLimit: gibibyte})
				if !result.Complete || len(result.Plans) == 0 {
					b.Fatalf("no proved plan: %+v", result.Stats)
				}
				b.ReportMetric(float64(result.Stats.Expansions), "expansions")
				b.ReportMetric(float64(result.Stats.Bytes)/(1<<20), "MiB")
			}
		})
	}
}

// BenchmarkCancel cancels a large search at times that cover its set-up and its
// first rounds, and reports how long Solve then takes to return.
func BenchmarkCancel(b *testing.B) {
	p := field(1024, 0.35, 1)
	var waits []time.Duration
	for range b.N {
		for delay := time.Millisecond; delay < time.Second; delay += delay / 3 {
			ctx, cancel := context.WithCancel(context.Background())
			returned := make(chan Result)
			go func() { returned <- Solve(ctx, p, Options{Front: true, MaxPushes: Unlimited, MemoryLimit: gibibyte}) }()
			time.Sleep(delay)
			cancelled := time.Now()
			cancel()
			if result := <-returned; result.Complete {
				b.Fatal("the search ended before it was cancelled")
			}
			waits = append(waits, time.Since(cancelled))
		}
	}
	slices.Sort(waits)
	b.ReportMetric(waits[len(waits)/2].Seconds()*1000, "median-ms")
	b.ReportMetric(waits[len(waits)-1].Seconds()*1000, "worst-ms")
}
