package tf

import (
	"context"
	"errors"
	"time"

	"pamo/node/internal/msg"
)

const retryPeriod = 5 * time.Millisecond

// Await is Lookup for the header of a message, which may be ahead of tf or stamped by another clock. It waits for
// the stamp for up to patience, in wall time so that a paused clock cannot hold it, and then settles for the latest
// transform. It does not wait for a stamp that is past or far off. An empty frame is the target itself.
func (b *Buffer) Await(ctx context.Context, target string, header msg.Header, patience time.Duration) (Transform, error) {
	if header.FrameID == "" || Name(header.FrameID) == Name(target) {
		return Identity, nil
	}
	ctx, cancel := context.WithTimeout(ctx, patience)
	defer cancel()
	for {
		found, err := b.Lookup(target, header.FrameID, header.Stamp)
		worthWaiting := err != nil
		if errors.Is(err, ErrNotAtThatTime) {
			found, err = b.Latest(target, header.FrameID)
			ahead := sinceZero(header.Stamp) - sinceZero(found.Stamp)
			worthWaiting = err != nil || ahead > 0 && ahead < history
		}
		if !worthWaiting || ctx.Err() != nil {
			return found.Transform, err
		}
		select {
		case <-time.After(retryPeriod):
		case <-ctx.Done():
		}
	}
}
