package journal

import (
	"encoding/json"
	"fmt"
	"math/rand/v2"
	"reflect"
	"runtime"
	"runtime/debug"
	"slices"
	"time"

	"pamo/internal/core/floor"
	"pamo/internal/drive/event"
	"pamo/internal/drive/journal/codec"
)

// A batch or a segment ends after so much wall time, or so many bytes of steps.
const (
	BatchTime   = 250 * time.Millisecond // also the most that is lost when a process is killed
	SegmentTime = 15 * time.Second

	batchSize   = 256 << 10
	segmentSize = MaxBytes / 8

	// SegmentBatches is the most batches in a segment. A reader that is given so many of the latest can begin at once.
	SegmentBatches = int(SegmentTime/BatchTime) + segmentSize/batchSize + 2
)

// Origin says what wrote a journal.
type Origin struct {
	Core      string       `json:"core"`
	Build     string       `json:"build,omitempty"` // the commit, if the build knows it
	Processor string       `json:"processor"`       // as GOARCH
	Schema    codec.Schema `json:"schema"`
}

// Sink takes what a writer makes.
type Sink struct {
	Send func(Batch)
	Fail func(error) // the journal has a gap from here until the next segment
}

// Writer writes the journal of one kind of core. It is not safe for concurrent use.
type Writer[S, E, F any] struct {
	core  *core
	sink  Sink
	state *S

	origin              []byte
	encoder, mapEncoder *codec.Encoder

	head     head
	items    []byte // of the batch that is being filled
	value    []byte // scratch
	effects  []any  // scratch
	standing []any  // in the order of the core's types
	maps     recentMaps
	lastMap  uint64

	err                    error // while set, nothing is written until the next segment
	batchFrom, segmentFrom time.Duration
	segmentBytes           int
}

// Record is an [event.Journal]. Another state than the last is a core that has been started afresh.
func (w *Writer[S, E, F]) Record(state *S, at event.Time, e E, effects []F) {
	failed := w.err != nil
	if state != w.state {
		w.Flush()
		w.state, w.head, w.standing = state, head{run: rand.Uint64()}, make([]any, len(w.core.standing))
		w.beginSegment(at)
	}
	w.effects = appendAny(w.effects[:0], effects)
	w.keepStanding(e)
	for _, effect := range w.effects {
		w.keepStanding(effect)
	}
	before := len(w.items)
	w.write(stepItem, step{at.Now, at.Wall, e, w.effects})
	w.segmentBytes += len(w.items) - before
	clear(w.effects)

	if at.Wall-w.segmentFrom >= SegmentTime || w.segmentBytes >= segmentSize {
		w.Flush()
		w.beginSegment(at)
		w.write(checkpointItem, w.state)
		w.write(standingItem, step{Now: at.Now, Wall: at.Wall, Effects: w.standing})
	}
	if at.Wall-w.batchFrom >= BatchTime || len(w.items) >= batchSize {
		w.Flush()
		w.batchFrom = at.Wall
	}
	if w.err != nil && !failed {
		w.sink.Fail(fmt.Errorf("the %s cannot be recorded: %w", w.core.name, w.err))
	}
}

// Flush sends what has been recorded so far.
func (w *Writer[S, E, F]) Flush() {
	if len(w.items) == 0 {
		return
	}
	batch := w.head.append(slices.Grow([]byte(nil), headSize+len(w.items))) // its capacity is all that it takes up, which a store counts
	w.sink.Send(append(batch, w.items...))
	w.items = w.items[:0]
	w.head.begins = false
	w.head.number++
}

func (w *Writer[S, E, F]) keepStanding(value any) {
	i := slices.Index(w.core.standing, reflect.TypeOf(value))
	if i >= 0 {
		w.standing[i] = value
	}
}

func (w *Writer[S, E, F]) beginSegment(at event.Time) {
	w.segmentFrom, w.segmentBytes = at.Wall, 0
	w.err = w.prepare()
	if w.err != nil {
		return
	}
	for _, known := range w.maps {
		known.written = false
	}
	w.head.begins = true
	w.items = item{originItem, w.origin}.append(w.items)
}

func (w *Writer[S, E, F]) prepare() error {
	if w.origin != nil {
		return nil
	}
	types, err := w.core.types()
	if err != nil {
		return err
	}
	w.encoder, w.mapEncoder = codec.NewEncoder(types, w.shareMap), codec.NewEncoder(types, nil)
	w.origin, err = json.Marshal(Origin{w.core.name, thisBuild(), runtime.GOARCH, types.Schema()})
	return err
}

func (w *Writer[S, E, F]) write(kind byte, value any) {
	if w.err != nil {
		return
	}
	data, err := w.encoder.Append(w.value[:0], value)
	w.value = data
	if err == nil && w.err == nil {
		w.items = item{kind, data}.append(w.items)
		return
	}
	if err != nil {
		w.err = err
	}
	if w.head.begins && kind != stepItem {
		w.items = w.items[:0] // without its checkpoint, the segment would pass for that of a new core
	}
	w.Flush()
	w.head.number++ // which shows a reader the gap
}

// shareMap writes a map ahead of the value that is being encoded, unless the segment has it already.
func (w *Writer[S, E, F]) shareMap(pointer any) uint64 {
	live := pointer.(*floor.Map)
	known := w.maps.find(func(k *knownMap) bool { return k.identity == floor.Identity(live) })
	if known == nil {
		w.lastMap++
		known = &knownMap{storedMap: storeMap(w.lastMap, live), identity: floor.Identity(live)}
		w.maps.add(known, mapsKept)
	}
	if !known.written && w.err == nil {
		var data []byte
		data, w.err = w.mapEncoder.Append(nil, known.storedMap)
		w.items = item{mapItem, data}.append(w.items)
		known.written = true
	}
	return known.Number
}

func thisBuild() string {
	info, known := debug.ReadBuildInfo()
	if !known {
		return ""
	}
	i := slices.IndexFunc(info.Settings, func(s debug.BuildSetting) bool { return s.Key == "vcs.revision" })
	if i < 0 {
		return ""
	}
	return fmt.Sprintf("%.12s", info.Settings[i].Value)
}
