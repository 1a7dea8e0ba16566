//go:build ros

package rcl

import (
	"context"
	"os"
	"os/signal"
	"runtime"
	"runtime/debug"
	"syscall"

	"go.uber.org/zap"
)

// reportMemory logs what the program still holds on each SIGUSR1. Resident size cannot tell a leak from garbage.
func reportMemory(ctx context.Context, log *zap.Logger) {
	asked := make(chan os.Signal, 1)
	signal.Notify(asked, syscall.SIGUSR1)
	for {
		select {
		case <-ctx.Done():
			return
		case <-asked:
		}
		runtime.GC() // pools are emptied only by a second collection
		debug.FreeOSMemory()
		var stats runtime.MemStats
		runtime.ReadMemStats(&stats)
		log.Info("Memory in use", zap.Uint64("heap_bytes", stats.HeapAlloc), zap.Int("goroutines", runtime.NumGoroutine()))
	}
}
