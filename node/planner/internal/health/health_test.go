package health

import (
	"errors"
	"testing"
	"time"

	"pamo/node/internal/msg"
)

var noon = time.Unix(1e9, 0)

func TestOnlyAnInputThatStreamedGrowsStale(t *testing.T) {
	for gap, want := range map[time.Duration]uint8{time.Second: msg.DiagnosticWarn, time.Minute: msg.DiagnosticOK} {
		var in Input
		for i := range streamAfter {
			in.Note(noon.Add(time.Duration(i)*gap), nil)
		}
		if got := in.Status(noon.Add(time.Hour)); got.Level != want {
			t.Errorf("with a message every %v: %+v", gap, got)
		}
	}
}

func TestRefusalsAreLoggedSparinglyAndBlockOnlyWithoutAGoodMessage(t *testing.T) {
	var in Input
	bad, logged := errors.New("bad"), 0
	for i := range 100 {
		if in.Note(noon.Add(time.Duration(i)*complaintGap/10), bad) {
			logged++
		}
	}
	if logged != 10 || !errors.Is(in.Unusable(), bad) {
		t.Errorf("logged %d times, and is unusable for %v", logged, in.Unusable())
	}
	in.Note(noon, nil)
	in.Note(noon, bad)
	if in.Unusable() != nil || in.Status(noon).Level != msg.DiagnosticError {
		t.Errorf("got %v and %+v", in.Unusable(), in.Status(noon))
	}
}

func TestSearchTimesAreThoseOfTheLatest(t *testing.T) {
	var s Searches
	s.Note(time.Hour, errors.New("failed"))
	for i := range window {
		s.Note(time.Duration(window-i)*time.Second, nil)
	}
	status := s.Status()
	for i, want := range []string{"101", "1", "1.0000", "51.0000", "100.0000"} {
		if status.Values[i].Value != want || status.Level != msg.DiagnosticOK {
			t.Errorf("got %v at level %d, want %s", status.Values[i], status.Level, want)
		}
	}
}
