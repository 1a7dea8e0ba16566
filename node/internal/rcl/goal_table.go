//go:build ros

package rcl

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"sync"
	"time"

	"pamo/node/internal/msg"
)

// These bound an action server's memory, whatever its clients do. Results are
// kept by count and not for a time, since simulated time may race or stand still.
const (
	maxRunningGoals  = 256
	maxClaimsPerGoal = 16  // requests that wait for one goal's result
	keptUnclaimed    = 256 // results that nobody has asked for yet
	keptClaimed      = 32  // results that somebody may ask for again
	listedEnded      = 16  // ended goals on the status topic
)

// answerTime is how long a result is given to reach its client before the node may leave. A client drops what
// it has not yet read of a server that has gone, and rcl cannot wait for an answer to be confirmed.
const answerTime = 200 * time.Millisecond

// goalTable records the goals of an action server, and who waits for their results.
type goalTable[R any] struct {
	changed chan struct{} // holds a token when statuses has news

	mu                          sync.Mutex
	byID                        map[msg.UUID]*entry[R]
	running, unclaimed, claimed []*entry[R]      // oldest first; each goal is in one of them
	ended                       []msg.GoalStatus // the last few
	answeredAt                  time.Time        // when a result was last handed out
}

type entry[R any] struct {
	msg.GoalStatus
	interrupt context.CancelCauseFunc
	claims    []func(msg.GetResultResponse[R])
	result    R
	endedAt   time.Time // zero while it runs
}

func newGoalTable[R any]() *goalTable[R] {
	return &goalTable[R]{changed: make(chan struct{}, 1), byID: map[msg.UUID]*entry[R]{}}
}

// admit says why a goal cannot be opened, if it cannot.
func (t *goalTable[R]) admit(id msg.UUID) error {
	t.mu.Lock()
	defer t.mu.Unlock()
	if t.byID[id] != nil {
		return errors.New("its id is in use")
	}
	if len(t.running) >= maxRunningGoals {
		return fmt.Errorf("%d goals are running already", maxRunningGoals)
	}
	return nil
}

func (t *goalTable[R]) open(info msg.GoalInfo, interrupt context.CancelCauseFunc) *entry[R] {
	t.mu.Lock()
	defer t.mu.Unlock()
	e := &entry[R]{GoalStatus: msg.GoalStatus{GoalInfo: info, Status: msg.GoalExecuting}, interrupt: interrupt}
	t.byID[info.GoalID] = e
	t.running = append(t.running, e)
	t.announce()
	return e
}

// close ends a goal and answers those who wait for it.
func (t *goalTable[R]) close(e *entry[R], result R, succeeded bool) {
	t.mu.Lock()
	switch {
	case succeeded:
		e.Status = msg.GoalSucceeded
	case e.Status == msg.GoalCanceling:
		e.Status = msg.GoalCanceled
	default:
		e.Status = msg.GoalAborted
	}
	claims := e.claims
	e.result, e.endedAt, e.claims = result, time.Now(), nil
	remove(&t.running, e)
	if len(claims) > 0 {
		t.keep(&t.claimed, e, keptClaimed)
		t.answeredAt = e.endedAt
	} else {
		t.keep(&t.unclaimed, e, keptUnclaimed)
	}
	t.ended = append(t.ended[max(0, len(t.ended)+1-listedEnded):], e.GoalStatus)
	t.announce()
	t.mu.Unlock()

	for _, answer := range claims {
		answer(msg.GetResultResponse[R]{Status: e.Status, Result: result})
	}
}

// claim answers with a goal's result, now or when it has one.
func (t *goalTable[R]) claim(request *msg.GetResultRequest, answer func(msg.GetResultResponse[R])) {
	response := msg.GetResultResponse[R]{Status: msg.GoalUnknown}
	t.mu.Lock()
	switch e := t.byID[request.GoalID]; {
	case e == nil:
	case !e.endedAt.IsZero():
		response = msg.GetResultResponse[R]{Status: e.Status, Result: e.result}
		t.answeredAt = time.Now()
		if remove(&t.unclaimed, e) {
			t.keep(&t.claimed, e, keptClaimed)
		}
	case len(e.claims) < maxClaimsPerGoal:
		e.claims = append(e.claims, answer)
		t.mu.Unlock()
		return
	}
	t.mu.Unlock()
	answer(response)
}

// cancel interrupts the goal with the given id, and those accepted up to the
// given time. With neither, it interrupts all.
func (t *goalTable[R]) cancel(which msg.GoalInfo) (response msg.CancelGoalResponse) {
	t.mu.Lock()
	defer t.mu.Unlock()
	for _, e := range t.running {
		early := !which.Stamp.IsZero() && !e.GoalInfo.Stamp.Time().After(which.Stamp.Time())
		if early || e.GoalInfo.GoalID == which.GoalID || which == (msg.GoalInfo{}) {
			e.Status = msg.GoalCanceling
			e.interrupt(ErrCanceled)
			response.GoalsCanceling = append(response.GoalsCanceling, e.GoalInfo)
		}
	}
	switch {
	case len(response.GoalsCanceling) > 0:
		t.announce()
	case which.GoalID == (msg.UUID{}):
		response.ReturnCode = msg.CancelRejected
	case t.byID[which.GoalID] == nil:
		response.ReturnCode = msg.CancelUnknownGoal
	default:
		response.ReturnCode = msg.CancelGoalTerminated
	}
	return response
}

func (t *goalTable[R]) statuses() []msg.GoalStatus {
	t.mu.Lock()
	defer t.mu.Unlock()
	list := slices.Clone(t.ended)
	for _, e := range t.running {
		list = append(list, e.GoalStatus)
	}
	return list
}

// settled reports that no result is likely to be on its way, or about to be asked for.
func (t *goalTable[R]) settled() bool {
	t.mu.Lock()
	defer t.mu.Unlock()
	awaited := len(t.unclaimed) > 0 && time.Since(t.unclaimed[len(t.unclaimed)-1].endedAt) <= flushTime
	return !awaited && time.Since(t.answeredAt) > answerTime
}

// keep adds an ended goal to a list, and forgets the oldest if it is full.
func (t *goalTable[R]) keep(list *[]*entry[R], e *entry[R], limit int) {
	if len(*list) == limit {
		delete(t.byID, (*list)[0].GoalInfo.GoalID)
		*list = slices.Delete(*list, 0, 1)
	}
	*list = append(*list, e)
}

func (t *goalTable[R]) announce() {
	select {
	case t.changed <- struct{}{}:
	default:
	}
}

func remove[T comparable](list *[]T, item T) (found bool) {
	i := slices.Index(*list, item)
	if i >= 0 {
		*list = slices.Delete(*list, i, i+1)
	}
	return i >= 0
}
