// Package health keeps what /diagnostics reports: which inputs are missing, stale or refused, and how searches go.
package health

import (
	"fmt"
	"sync"
	"time"

	"pamo/node/internal/msg"
)

const (
	// StaleAfter is how long an input that streams may be silent.
	StaleAfter = 3 * time.Second

	// streamAfter is how many messages in quick succession show that an input streams, and is not sent on change.
	streamAfter = 10
	// complaintGap is the least time between two complaints about one input.
	complaintGap = 5 * time.Second
)

// Input is the state of one topic. It is safe for concurrent use.
type Input struct {
	Name     string
	Required bool

	mutex      sync.Mutex
	taken      int
	lastTaken  time.Time
	quickRun   int   // messages in a row that came within StaleAfter of the one before
	refusal    error // of the last message
	complained time.Time
}

// Note records that a message was taken or, with an error, refused. It reports whether a refusal is worth a line in
// the log: the first is, but a stream of bad messages must not flood it.
func (in *Input) Note(now time.Time, refusal error) (worthLogging bool) {
	in.mutex.Lock()
	defer in.mutex.Unlock()
	if in.refusal = refusal; refusal != nil {
		if worthLogging = now.Sub(in.complained) >= complaintGap; worthLogging {
			in.complained = now
		}
		return worthLogging
	}
	if in.quickRun++; now.Sub(in.lastTaken) > StaleAfter {
		in.quickRun = 1
	}
	in.taken++
	in.lastTaken = now
	return false
}

// Unusable returns the last refusal if no message has ever been good: there is then nothing to fall back on.
func (in *Input) Unusable() error {
	in.mutex.Lock()
	defer in.mutex.Unlock()
	if in.taken > 0 || in.refusal == nil {
		return nil
	}
	return fmt.Errorf("the message on %s was refused: %w", in.Name, in.refusal)
}

// Status describes the input.
func (in *Input) Status(now time.Time) msg.DiagnosticStatus {
	in.mutex.Lock()
	defer in.mutex.Unlock()
	s := msg.DiagnosticStatus{Name: in.Name, Message: "ok", Values: []msg.KeyValue{count("messages", in.taken)}}
	age := now.Sub(in.lastTaken)
	if in.taken > 0 {
		s.Values = append(s.Values, seconds("age", age))
	}
	switch {
	case in.refusal != nil:
		s.Level, s.Message = msg.DiagnosticError, "refused the last message: "+in.refusal.Error()
	case in.taken == 0 && in.Required:
		s.Level, s.Message = msg.DiagnosticError, "missing: no message yet"
	case in.taken == 0:
		s.Message = "no message yet; it is optional"
	case in.quickRun >= streamAfter && age > StaleAfter:
		s.Level, s.Message = msg.DiagnosticWarn, fmt.Sprintf("stale: silent for %.0f s", age.Seconds())
	}
	return s
}

// Pose describes where the robot's pose comes from. Age is 0 for a source that cannot grow stale.
func Pose(source string, age time.Duration, missing error) msg.DiagnosticStatus {
	s := msg.DiagnosticStatus{Name: "robot pose", Message: "from " + source, Values: []msg.KeyValue{seconds("age", age)}}
	switch {
	case missing != nil:
		s.Level, s.Message, s.Values = msg.DiagnosticError, "missing: "+missing.Error(), nil
	case age.Abs() > 24*time.Hour:
		s.Level, s.Message = msg.DiagnosticWarn, "stale, or stamped by another clock: check use_sim_time"
	case age > StaleAfter:
		s.Level, s.Message = msg.DiagnosticWarn, fmt.Sprintf("stale: the transform is %.0f s old", age.Seconds())
	}
	return s
}

func count(key string, n int) msg.KeyValue { return msg.KeyValue{Key: key, Value: fmt.Sprint(n)} }

func seconds(key string, d time.Duration) msg.KeyValue {
	return msg.KeyValue{Key: key + " (s)", Value: fmt.Sprintf("%.4f", d.Seconds())}
}
