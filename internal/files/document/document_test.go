package document

import (
	"fmt"
	"math"
	"strings"
	"testing"
)

func TestLimits(t *testing.T) {
	bomb := "a0: &a0 [x, x, x, x, x, x, x, x]\n"
	for i := 1; i < 12; i++ {
		bomb += fmt.Sprintf("a%d: &a%[1]d [%s]\n", i, strings.Repeat(fmt.Sprintf("*a%d, ", i-1), 8))
	}
	for name, c := range map[string]struct{ text, want string }{
		"aliases that multiply": {bomb, "more values than the limit"},
		"an alias in itself":    {"a: &a [*a]", "nested deeper"},
		"a merge of itself":     {"&a {<<: *a}", "nested deeper"},
		"deep":                  {strings.Repeat("[", MaxDepth+2) + strings.Repeat("]", MaxDepth+2), "nested deeper"},
		"very deep":             {strings.Repeat("[", 100_000), "nested deeper"},
		"long":                  {"[" + strings.Repeat("0,", MaxValues), "more values than the limit"},
	} {
		if _, err := Parse(c.text); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%s: got %v", name, err)
		}
	}
}

func TestOwnKeysWinOverMergedOnes(t *testing.T) {
	top, err := Parse("base: &base {a: 1, b: 2}\nmine: {<<: *base, A: 3}")
	if err != nil {
		t.Fatal(err)
	}
	mine := top.Fields("base", "mine").Get("mine").Fields("a", "b")
	if a, b := mine.Get("a").Number(), mine.Get("b").Number(); a != 3 || b != 2 || top.Err() != nil {
		t.Errorf("got %v, %v, %v", a, b, top.Err())
	}
}

func TestNearest(t *testing.T) {
	words := []string{"id", "pose", "size", "radius", "speed", "push_speed", "objects"}
	for text, want := range map[string]string{
		"raduis": "radius", "object": "objects", "pushspeed": "push_speed", "pos": "pose", "Sized": "size", "colour": "", "x": "",
	} {
		if got := nearest(text, words); got != want {
			t.Errorf("%q: got %q, want %q", text, got, want)
		}
	}
}

func FuzzWhatIsWrittenReadsBack(f *testing.F) {
	for _, text := range []string{"", "box", "null", "No", "007", "a: b", "\"\\\n\x00", "é📦", "\xff", "\u2028\ufeff\u0085", " x ", legacyByte} {
		f.Add(text, 0.1+float64(len(text))*1e-17)
	}
	f.Fuzz(func(t *testing.T, text string, number float64) {
		if math.IsNaN(number) || math.IsInf(number, 0) {
			return
		}
		top, err := Parse("{text: " + Text(text) + ", number: " + Number(number) + "}")
		if err != nil {
			t.Fatal(err)
		}
		fields := top.Fields("text", "number")
		if got, same := fields.Need("text").Text(), fields.Need("number").Number(); got != text || same != number || top.Err() != nil {
			t.Errorf("got %q, %v, %v", got, same, top.Err())
		}
	})
}
