package kinds

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"unicode/utf16"

	"pamo/internal/core/furniture"
	"pamo/internal/files/document"
)

const trolley = "version: 1\nkinds:\n  - {name: trolley, posts: 4, thickness: [0.02, 0.03], length: [1.1, 1.2], width: [0.5, 0.6], overhang: 0.1}\n"

func load(t *testing.T, text string) ([]furniture.Kind, error) {
	path := filepath.Join(t.TempDir(), "kinds.yaml")
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	return Load(path)
}

func TestTheShippedFileHasTheShippedKinds(t *testing.T) {
	if kinds, err := Load("../../../config/kinds.yaml"); err != nil || !slices.Equal(kinds, furniture.Shipped()) {
		t.Errorf("it has %+v: %v", kinds, err)
	}
}

func TestASitesKindComesFirstHoweverItsFileWasSaved(t *testing.T) {
	wide := []byte{0xff, 0xfe}
	for _, unit := range utf16.Encode([]rune(trolley)) {
		wide = append(wide, byte(unit), byte(unit>>8))
	}
	for _, text := range []string{trolley, "\ufeff" + strings.ReplaceAll(trolley, "\n", "\r\n"), string(wide), strings.ReplaceAll(trolley, "posts", "Posts")} {
		kinds, err := load(t, text)
		if err != nil || kinds[0].Name != "trolley" || kinds[0].Length.Most != 1.2 || !slices.Equal(kinds[1:], furniture.Shipped()) {
			t.Errorf("%q gives %+v: %v", text, kinds, err)
		}
	}
}

func TestABadEntryIsRefusedByItsLine(t *testing.T) {
	for _, c := range []struct{ old, new, want string }{
		{"posts: 4", "posts: 3", "must be 4"},
		{"[0.02, 0.03]", "[0.02, 0.12]", "0.07"},
		{"[1.1, 1.2]", "[1.2, 1.1]", "rising"},
		{"[1.1, 1.2]", "[0.3, 0.4]", "longer side"},
		{"overhang", "radius", "unknown key"},
		{"posts: 4", "posts: 4, moves: swings", "0 posts"},
		{"posts: 4", "posts: 4, moves: flies", "slides"},
		{"name: trolley, ", "", `"name" is missing`},
		{"{name: trolley", "{name: ''", "from 1 to"},
	} {
		_, err := load(t, strings.Replace(trolley, c.old, c.new, 1))
		if err == nil || !strings.Contains(err.Error(), c.want) || !strings.Contains(err.Error(), ":3") {
			t.Errorf("with %s: %v", c.new, err)
		}
	}
	if _, err := load(t, "version: 2\nsorts: []\n"); err == nil || !strings.Contains(err.Error(), "later") {
		t.Errorf("a later version: %v", err)
	}
}

func FuzzRead(f *testing.F) {
	f.Add(trolley)
	f.Fuzz(func(t *testing.T, text string) {
		top, err := document.Parse(text)
		if err != nil {
			return
		}
		kinds, err := read(top)
		if (err == nil) == (len(kinds) == 0) || slices.ContainsFunc(kinds, func(k furniture.Kind) bool { return !(k.Thickness.Most <= thickest) }) {
			t.Errorf("%+v: %v", kinds, err)
		}
	})
}
