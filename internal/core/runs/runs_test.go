package runs

import (
	"bytes"
	"slices"
	"testing"
)

func TestRunsOfEveryLengthComeBack(t *testing.T) {
	var cells []int8
	for length := range 300 {
		for range length {
			cells = append(cells, int8(length%3-1))
		}
	}
	packed, unpacked := Append(nil, cells), View[int8](bytes.Repeat([]byte{7}, len(cells)))
	if want := 2*127 + 3*(299-127); len(packed) != want {
		t.Errorf("they take %d bytes, want %d", len(packed), want)
	}
	if !Unpack(unpacked, packed, Itself) || !slices.Equal(unpacked, cells) {
		t.Error("the cells differ")
	}
	if Unpack(unpacked[1:], packed, Itself) || Unpack(append(unpacked, 0), packed, Itself) || Unpack(unpacked, packed[:len(packed)-1], Itself) {
		t.Error("too many runs, too few or a cut one pass for the cells")
	}
}

func FuzzUnpack(f *testing.F) {
	f.Add([]byte{1, 3, 0, 2}, uint16(5))
	f.Fuzz(func(t *testing.T, packed []byte, count uint16) {
		cells, again := make([]byte, count), make([]byte, count)
		if Unpack(cells, packed, Itself) && (!Unpack(again, Append(nil, cells), Itself) || !bytes.Equal(again, cells)) {
			t.Errorf("%v came back as %v", cells, again)
		}
	})
}
