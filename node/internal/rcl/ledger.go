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

// ledger records the goals of an action server, and who waits for their results.
type ledger[R any] struct {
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

func newLedger[R any]() *ledger[R] {
	return &ledger[R]{changed: make(chan struct{}, 1), byID: map[msg.UUID]*entry[R]{}}
}

// admit says why a goal cannot be opened, if it cannot.
func (l *ledger[R]) admit(id msg.UUID) error {
	l.mu.Lock()
	defer l.mu.Unlock()
	if l.byID[id] != nil {
		return errors.New("its id is in use")
	}
	if len(l.running) >= maxRunningGoals {
		return fmt.Errorf("%d goals are running already", maxRunningGoals)
	}
	return nil
}

func (l *ledger[R]) open(info msg.GoalInfo, interrupt context.CancelCauseFunc) *entry[R] {
	l.mu.Lock()
	defer l.mu.Unlock()
	e := &entry[R]{GoalStatus: msg.GoalStatus{GoalInfo: info, Status: msg.GoalExecuting}, interrupt: interrupt}
	l.byID[info.GoalID] = e
	l.running = append(l.running, e)
	l.announce()
	return e
}

// close ends a goal and answers those who wait for it.
func (l *ledger[R]) close(e *entry[R], result R, succeeded bool) {
	l.mu.Lock()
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
	remove(&l.running, e)
	if len(claims) > 0 {
		l.keep(&l.claimed, e, keptClaimed)
		l.answeredAt = e.endedAt
	} else {
		l.keep(&l.unclaimed, e, keptUnclaimed)
	}
	l.ended = append(l.ended[max(0, len(l.ended)+1-listedEnded):], e.GoalStatus)
	l.announce()
	l.mu.Unlock()

	for _, answer := range claims {
		answer(msg.GetResultResponse[R]{Status: e.Status, Result: result})
	}
}

// claim answers with a goal's result, now or when it has one.
func (l *ledger[R]) claim(request *msg.GetResultRequest, answer func(msg.GetResultResponse[R])) {
	response := msg.GetResultResponse[R]{Status: msg.GoalUnknown}
	l.mu.Lock()
	switch e := l.byID[request.GoalID]; {
	case e == nil:
	case !e.endedAt.IsZero():
		response = msg.GetResultResponse[R]{Status: e.Status, Result: e.result}
		l.answeredAt = time.Now()
		if remove(&l.unclaimed, e) {
			l.keep(&l.claimed, e, keptClaimed)
		}
	case len(e.claims) < maxClaimsPerGoal:
		e.claims = append(e.claims, answer)
		l.mu.Unlock()
		return
	}
	l.mu.Unlock()
	answer(response)
}

// cancel interrupts the goal with the given id, and those accepted up to the
// given time. With neither, it interrupts all.
func (l *ledger[R]) cancel(which msg.GoalInfo) (response msg.CancelGoalResponse) {
	l.mu.Lock()
	defer l.mu.Unlock()
	for _, e := range l.running {
		early := !which.Stamp.IsZero() && !e.GoalInfo.Stamp.Time().After(which.Stamp.Time())
		if early || e.GoalInfo.GoalID == which.GoalID || which == (msg.GoalInfo{}) {
			e.Status = msg.GoalCanceling
			e.interrupt(ErrCanceled)
			response.GoalsCanceling = append(response.GoalsCanceling, e.GoalInfo)
		}
	}
	switch {
	case len(response.GoalsCanceling) > 0:
		l.announce()
	case which.GoalID == (msg.UUID{}):
		response.ReturnCode = msg.CancelRejected
	case l.byID[which.GoalID] == nil:
		response.ReturnCode = msg.CancelUnknownGoal
	default:
		response.ReturnCode = msg.CancelGoalTerminated
	}
	return response
}

func (l *ledger[R]) statuses() []msg.GoalStatus {
	l.mu.Lock()
	defer l.mu.Unlock()
	list := slices.Clone(l.ended)
	for _, e := range l.running {
		list = append(list, e.GoalStatus)
	}
	return list
}

// settled reports that no result is likely to be on its way, or about to be asked for.
func (l *ledger[R]) settled() bool {
	l.mu.Lock()
	defer l.mu.Unlock()
	awaited := len(l.unclaimed) > 0 && time.Since(l.unclaimed[len(l.unclaimed)-1].endedAt) <= flushTime
	return !awaited && time.Since(l.answeredAt) > answerTime
}

// keep adds an ended goal to a list, and forgets the oldest if it is full.
func (l *ledger[R]) keep(list *[]*entry[R], e *entry[R], limit int) {
	if len(*list) == limit {
		delete(l.byID, (*list)[0].GoalInfo.GoalID)
		*list = slices.Delete(*list, 0, 1)
	}
	*list = append(*list, e)
}

func (l *ledger[R]) announce() {
	select {
	case l.changed <- struct{}{}:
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
