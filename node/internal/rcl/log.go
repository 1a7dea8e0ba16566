//go:build ros

package rcl

/*
#include <rcl/logging.h>
#include <rcl/rcl.h>
#include <rcutils/logging.h>
*/
import "C"

import (
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"time"
	"unicode"

	"go.uber.org/zap"
	"go.uber.org/zap/zapcore"

	"pamo/node/internal/msg"
)

const (
	// repeatsPerSecond limits how often one message is logged, so that a stream
	// of bad input cannot flood the log.
	repeatsPerSecond = 20
	// maxLogLine, in bytes, leaves room for a stack trace.
	maxLogLine = 8 << 10
)

func (n *Node) initLog() error {
	name := C.rcl_node_get_logger_name(n.handle)
	allocator := C.rcutils_get_default_allocator()
	processWide.Lock()
	err := try(func() C.rcl_ret_t {
		// This applies --log-level, and sends what rcl itself logs to the console.
		return C.rcl_logging_configure_with_output_handler(&n.context.global_arguments, &allocator,
			C.rcl_logging_output_handler_t(C.rcutils_logging_console_output_handler))
	})
	level := uint8(C.rcutils_logging_get_logger_effective_level(name))
	toRosout := bool(C.rcl_logging_rosout_enabled())
	processWide.Unlock()
	if err != nil {
		return fmt.Errorf("cannot set up logging: %w", err)
	}

	core := &logCore{threshold: level, console: os.Stderr, fields: zapcore.NewJSONEncoder(zapcore.EncoderConfig{
		EncodeDuration: zapcore.StringDurationEncoder, EncodeTime: zapcore.EpochTimeEncoder, SkipLineEnding: true,
	})}
	if toRosout {
		qos := Latched(1000)
		qos.lifespan = 10 * time.Second
		if core.rosout, err = NewPublisher[msg.Log](n, "/rosout", qos); err != nil {
			return err
		}
	}
	limited := zapcore.NewSamplerWithOptions(core, time.Second, repeatsPerSecond, 0)
	n.log = zap.New(limited, zap.AddCaller()).Named(C.GoString(name))
	return nil
}

// logCore writes zap's entries as ROS does, with their fields as JSON at the end.
type logCore struct {
	threshold uint8 // a ROS severity
	fields    zapcore.Encoder
	console   io.Writer
	rosout    *Publisher[msg.Log] // nil if it is switched off
}

func severity(level zapcore.Level) uint8 {
	switch level {
	case zap.DebugLevel:
		return C.RCUTILS_LOG_SEVERITY_DEBUG
	case zap.InfoLevel:
		return C.RCUTILS_LOG_SEVERITY_INFO
	case zap.WarnLevel:
		return C.RCUTILS_LOG_SEVERITY_WARN
	case zap.ErrorLevel:
		return C.RCUTILS_LOG_SEVERITY_ERROR
	}
	return C.RCUTILS_LOG_SEVERITY_FATAL
}

func (c *logCore) Enabled(level zapcore.Level) bool { return severity(level) >= c.threshold }

func (c *logCore) Sync() error { return nil }

func (c *logCore) With(fields []zapcore.Field) zapcore.Core {
	clone := *c
	clone.fields = c.fields.Clone()
	for _, field := range fields {
		field.AddTo(clone.fields)
	}
	return &clone
}

func (c *logCore) Check(entry zapcore.Entry, checked *zapcore.CheckedEntry) *zapcore.CheckedEntry {
	if c.Enabled(entry.Level) {
		return checked.AddCore(entry, c)
	}
	return checked
}

func (c *logCore) Write(entry zapcore.Entry, fields []zapcore.Field) error {
	encoded, err := c.fields.EncodeEntry(zapcore.Entry{}, fields)
	if err != nil {
		return err
	}
	defer encoded.Free()
	text := entry.Message
	if encoded.String() != "{}" {
		text += " " + encoded.String()
	}
	text = oneLine(text)
	stamp := msg.Stamp(entry.Time)
	// Neither a closed console nor a closed node is worth an error, and there is nowhere to log one.
	_, _ = fmt.Fprintf(c.console, "[%s] [%d.%09d] [%s]: %s\n",
		entry.Level.CapitalString(), stamp.Sec, stamp.Nanosec, entry.LoggerName, text)
	if c.rosout != nil {
		_ = c.rosout.publish(&msg.Log{
			Stamp: stamp, Level: severity(entry.Level), Name: entry.LoggerName, Msg: text,
			File: filepath.Base(entry.Caller.File), Function: entry.Caller.Function, Line: uint32(entry.Caller.Line),
		})
	}
	return nil
}

// oneLine escapes control characters, so that a user's text can neither forge a
// line of the log nor drive the terminal, and shortens what is too long.
func oneLine(text string) string {
	var line strings.Builder
	for _, r := range text {
		switch {
		case line.Len() >= maxLogLine:
			return line.String() + "..."
		case unicode.IsGraphic(r):
			line.WriteRune(r)
		default:
			line.WriteString(strings.Trim(strconv.QuoteRune(r), "'"))
		}
	}
	return line.String()
}

// Sparing returns a logger that repeats a message at most every few seconds, for faults that come at a sensor's rate.
func Sparing(log *zap.Logger) *zap.Logger {
	return log.WithOptions(zap.WrapCore(func(core zapcore.Core) zapcore.Core {
		return zapcore.NewSamplerWithOptions(core, 5*time.Second, 1, 0)
	}))
}
