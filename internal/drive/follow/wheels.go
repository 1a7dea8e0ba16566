package follow

import (
	"math"
	"slices"
	"sort"
	"time"

	"pamo/internal/core/geom"
)

const (
	delayStep, delays = 0.04, 21 // seconds between the delays that are tried, and how many
	usualDelay        = 0.1      // seconds, until the robot has turned enough to tell
	commandsKept      = 2 * time.Second
)

// Command is a velocity for a differential drive.
type Command struct {
	Speed    float64 // m/s, negative in reverse
	TurnRate float64 // rad/s, counterclockwise
}

// wheels predicts where the commands already sent will take the robot, so that steering sees no delay (a Smith
// predictor). It learns the delay as the one by which the commanded turns best explain the measured ones.
type wheels struct {
	sent []sent // oldest first

	seen     time.Time
	pose     geom.Pose
	speed    float64 // between the last two poses
	misfit   [delays]float64
	ownSince time.Time // from when no one else has commanded the wheels
}

type sent struct {
	Command
	at time.Duration // since 1970, which is quicker to compare than a time
}

func (w *wheels) send(now time.Time, command Command, ours bool) {
	at := time.Duration(now.UnixNano())
	w.sent = slices.DeleteFunc(w.sent, func(s sent) bool { return s.at > at || at-s.at > commandsKept })
	if !ours || len(w.sent) == 0 || (at-w.sent[len(w.sent)-1].at).Seconds() > longestTick {
		w.ownSince = now
	}
	w.sent = append(w.sent, sent{command, at})
}

// each visits the commands that were in force over a time, which is given in seconds from a moment.
func (w *wheels) each(moment time.Time, from, to float64, visit func(c Command, seconds float64)) {
	zero := time.Duration(moment.UnixNano())
	begins := func(i int) float64 { return float64(w.sent[i].at-zero) / float64(time.Second) }
	first := sort.Search(len(w.sent), func(i int) bool { return begins(i) > from })
	for i := max(0, first-1); i < len(w.sent) && begins(i) < to; i++ {
		ends := min(to, begins(i)+longestTick)
		if i+1 < len(w.sent) {
			ends = min(ends, begins(i+1))
		}
		if seconds := ends - max(begins(i), from); seconds > 0 {
			visit(w.sent[i].Command, seconds)
		}
	}
}

// observe takes a measured pose. It says nothing of the delay unless the robot was free to move.
func (w *wheels) observe(at time.Time, pose geom.Pose, free bool) {
	const jump, memory = 0.05, 0.999 // radians beyond which a miss is the localiser's; the share kept at each step
	seconds, turn := at.Sub(w.seen).Seconds(), geom.Turn(w.pose.Yaw, pose.Yaw)
	if seconds > 0 {
		w.speed = geom.Advance(w.pose, pose) / seconds
	}
	w.seen, w.pose = at, pose
	if !free || seconds <= 0 || seconds > longestTick || at.Sub(w.ownSince).Seconds() < usualDelay {
		return
	}
	for k := range w.misfit {
		miss, delay := turn, float64(k)*delayStep
		w.each(at, -delay-seconds, -delay, func(c Command, seconds float64) { miss -= c.TurnRate * seconds })
		w.misfit[k] = memory*w.misfit[k] + min(miss*miss, jump*jump)
	}
}

func (w *wheels) delay() (best float64) {
	const prior = 0.003 // squared radians for each squared second
	least := math.Inf(1)
	for k, misfit := range w.misfit {
		delay := float64(k) * delayStep
		if misfit += prior * (delay - usualDelay) * (delay - usualDelay); misfit < least {
			best, least = delay, misfit
		}
	}
	return best
}

// predict returns where the robot will be when a command that is sent now takes effect.
func (w *wheels) predict(at time.Time, pose geom.Pose, now time.Time) geom.Pose {
	w.each(at, -w.delay(), now.Sub(at).Seconds(), func(c Command, seconds float64) { pose = geom.Drive(pose, c.Speed, c.TurnRate, seconds) })
	return pose
}
