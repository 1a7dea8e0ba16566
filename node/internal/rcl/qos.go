package rcl

import "time"

// QoS says how a topic's messages are delivered. Each kind keeps the last
// depth messages.
type QoS struct {
	depth      int
	bestEffort bool
	latched    bool
	adaptive   bool
	bulky      bool
	quiet      bool
	lifespan   time.Duration
}

// Reliable resends what is lost. It is ROS's default.
func Reliable(depth int) QoS { return QoS{depth: depth} }

// Latched is Reliable, and also hands the last messages to late subscribers.
// A latched subscription hears only latched publishers.
func Latched(depth int) QoS { return QoS{depth: depth, latched: true} }

// BestEffort does not resend.
func BestEffort(depth int) QoS { return QoS{depth: depth, bestEffort: true} }

// AnyPublisher subscribes to each publisher on the best terms that it offers,
// be it latched, unlatched or best-effort. No message arrives twice, nor after
// a newer one from the same publisher.
func AnyPublisher(depth int) QoS { return QoS{depth: depth, adaptive: true} }

// Bulky is for an AnyPublisher whose messages are too large to receive twice. It keeps no reader ready for a kind of
// publisher that is not there, so it may miss the first unlatched message of a second publisher.
func (q QoS) Bulky() QoS {
	q.bulky = true
	return q
}

// Quiet is for a frequent topic that matters only at certain moments, since each waking costs more than a message.
// Its messages wait for [Subscription.Drain], or for up to a second.
func (q QoS) Quiet() QoS {
	q.quiet = true
	return q
}
