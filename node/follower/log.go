//go:build ros

package main

import (
	"math"
	"time"

	"go.uber.org/zap"
	"go.uber.org/zap/zapcore"

	"pamo/internal/core/geom"
	"pamo/node/internal/handover"
)

// sparing returns a logger that repeats a message at most every few seconds, for faults that come at a sensor's rate.
func sparing(log *zap.Logger) *zap.Logger {
	return log.WithOptions(zap.WrapCore(func(core zapcore.Core) zapcore.Core {
		return zapcore.NewSamplerWithOptions(core, 5*time.Second, 1, 0)
	}))
}

func metres(poses []geom.Pose) zap.Field {
	return zap.Float64("metres", math.Round(100*handover.Length(poses))/100)
}
