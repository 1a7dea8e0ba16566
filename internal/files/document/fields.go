package document

import (
	"cmp"
	"slices"
	"strings"

	"go.yaml.in/yaml/v3"

	"pamo/internal/files/disk"
)

// Fields are the values of a mapping, by key. Keys may be written in any letter case.
type Fields struct {
	Value
	keys    []string
	values  []*yaml.Node // one for each key; nil where it is absent
	strange []*yaml.Node // the keys that were not asked for
	repeats []*yaml.Node // the keys that one mapping had given already
}

// Fields reads a mapping that may have these keys and no others.
func (v Value) Fields(keys ...string) Fields {
	f := v.SomeFields(keys...)
	if len(f.repeats) > 0 {
		v.child(f.repeats[0], v.name).Fail("the key %q is given twice", folded(f.repeats[0]))
	}
	if len(f.strange) > 0 {
		key := f.strange[0]
		advice := "the keys here are " + strings.Join(keys, ", ")
		if near := nearest(key.Value, keys); near != "" {
			advice = "did you mean " + disk.Quote(near) + "?"
		} else if strings.Contains(key.Value, ":") {
			advice = "put a space after the colon"
		} else if key.Tag == "!!int" {
			advice = "write numbers with a decimal point, not a comma"
		}
		v.child(key, v.name).Fail("unknown key %s; %s", disk.Quote(key.Value), advice)
	}
	return f
}

// SomeFields reads these keys of a mapping and lets others be. Of a key that is given twice it takes what
// map_server would: the first, or the first in the right letter case.
func (v Value) SomeFields(keys ...string) Fields {
	f := Fields{Value: v, keys: keys, values: make([]*yaml.Node, len(keys))}
	f.take(v)
	return f
}

// take adds the keys that are still absent from a mapping, and then from those that it merges in with "<<".
func (f *Fields) take(mapping Value) {
	if !mapping.is(yaml.MappingNode, "keys with values") {
		return
	}
	var merged []Value
	inherited := slices.Clone(f.values)
	spelt := make([]string, len(f.keys)) // how the key whose value counts is written
	for pair := mapping.node.Content; len(pair) >= 2; pair = pair[2:] {
		key, value := f.child(pair[0], f.name), f.child(pair[1], f.name)
		i := slices.Index(f.keys, folded(key.node))
		switch {
		case key.node.Tag == "!!merge" && value.node.Kind == yaml.SequenceNode:
			merged = append(merged, value.List(MaxValues)...)
		case key.node.Tag == "!!merge":
			merged = append(merged, value)
		case i < 0:
			f.strange = append(f.strange, key.node)
		default:
			if spelt[i] != "" {
				f.repeats = append(f.repeats, key.node)
			}
			if spelt[i] == "" || spelt[i] != f.keys[i] && key.node.Value == f.keys[i] {
				spelt[i], f.values[i] = key.node.Value, cmp.Or(inherited[i], value.node)
			}
		}
	}
	for _, other := range merged {
		f.take(other)
	}
}

func folded(key *yaml.Node) string { return strings.ToLower(strings.TrimSpace(key.Value)) }

// Get returns the value of one of the keys that were asked for.
func (f Fields) Get(key string) Value {
	name := key
	if f.name != "" {
		name = f.name + "." + key
	}
	return f.child(f.values[slices.Index(f.keys, key)], name)
}

// Need is Get for a key that must be given.
func (f Fields) Need(key string) Value {
	value := f.Get(key)
	if value.node != nil && !value.Given() {
		value.Fail("the key has no value")
	} else if !value.Given() {
		f.RefuseMisspelt(key)
		f.Fail("the key %q is missing", key)
	}
	return value
}

// RefuseMisspelt records a fault if a key is absent while a stranger looks like a slip for it.
func (f Fields) RefuseMisspelt(key string) {
	if f.Get(key).node != nil {
		return
	}
	for _, other := range f.strange {
		if nearest(other.Value, []string{key}) != "" {
			f.child(other, f.name).Fail("unknown key %s; did you mean %q?", disk.Quote(other.Value), key)
		}
	}
}

// nearest returns the word that a text is most likely a slip for, or "".
func nearest(text string, words []string) string {
	text = strings.ToLower(text)
	best, fewest := "", 3
	for _, word := range words {
		if len(text) > len(word)+5 {
			continue
		}
		slips := slipsBetween(text, word)
		if len(word) >= 4 && len(text) >= 3 && (strings.HasPrefix(text, word) || strings.HasPrefix(word, text)) && !strings.Contains(text, ":") {
			slips = min(slips, 1)
		}
		if slips < fewest && slips <= (len(word)+1)/3 {
			best, fewest = word, slips
		}
	}
	return best
}

// slipsBetween counts the letters to add, drop, change or swap to turn a into b.
func slipsBetween(a, b string) int {
	slips := make([][]int, len(a)+1)
	for i := range slips {
		slips[i] = make([]int, len(b)+1)
		for j := range slips[i] {
			switch {
			case i == 0 || j == 0:
				slips[i][j] = i + j
			case a[i-1] == b[j-1]:
				slips[i][j] = slips[i-1][j-1]
			default:
				slips[i][j] = 1 + min(slips[i-1][j], slips[i][j-1], slips[i-1][j-1])
				if i > 1 && j > 1 && a[i-1] == b[j-2] && a[i-2] == b[j-1] {
					slips[i][j] = min(slips[i][j], 1+slips[i-2][j-2])
				}
			}
		}
	}
	return slips[len(a)][len(b)]
}
