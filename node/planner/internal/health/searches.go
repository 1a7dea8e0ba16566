package health

import (
	"slices"
	"sync"
	"time"

	"pamo/node/internal/msg"
)

// window is how many of the latest searches the median and the longest time are taken over.
const window = 100

// Searches is the record of planning. Its zero value is ready, and safe for concurrent use.
type Searches struct {
	mutex         sync.Mutex
	times         [window]time.Duration
	total, failed int
	lastFailure   error // nil if the last search had a plan
}

// Note records a search that ran to its end.
func (s *Searches) Note(took time.Duration, failure error) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	s.times[s.total%window] = took
	s.total++
	if s.lastFailure = failure; failure != nil {
		s.failed++
	}
}

// Status describes the searches.
func (s *Searches) Status() msg.DiagnosticStatus {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	status := msg.DiagnosticStatus{Name: "planning", Message: "ok", Values: []msg.KeyValue{count("searches", s.total), count("failures", s.failed)}}
	if s.total > 0 {
		times := slices.Clone(s.times[:min(s.total, window)])
		slices.Sort(times)
		status.Values = append(status.Values,
			seconds("last time", s.times[(s.total-1)%window]),
			seconds("median time", times[len(times)/2]),
			seconds("longest time", times[len(times)-1]))
	}
	if s.lastFailure != nil {
		status.Level, status.Message = msg.DiagnosticWarn, "the last search failed: "+s.lastFailure.Error()
	}
	return status
}
