// Package document reads YAML and JSON strictly, within limits, and says where a fault lies.
//
// A reader walks a document through its Values. The first fault is kept and all later reads give zeros,
// so the reader checks Err once, at its end.
package document

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"regexp"
	"strings"

	"go.yaml.in/yaml/v3"

	"pamo/internal/files/disk"
)

// Limits on a document.
const (
	MaxDepth  = 16
	MaxValues = 2_000_000 // keys count too, and an alias counts as all that it stands for
)

// legacyByte stands in for bytes that are not UTF-8. It is a noncharacter, so no real text has it.
const legacyByte = "\ufdd0"

var errTooManyValues = fmt.Errorf("there are more values than the limit of %d", MaxValues)

// Load parses a file of no more than limit bytes.
func Load(path string, limit int64) (Value, error) {
	data, err := disk.Read(path, limit)
	if err != nil {
		return Value{}, err
	}
	text, err := disk.Text(data)
	if err != nil {
		return Value{}, disk.In(path, err)
	}
	top, err := Parse(text)
	return top, disk.In(path, err)
}

// Parse returns the top value of a text that holds one document.
func Parse(text string) (Value, error) {
	if EstimateValues(text) > MaxValues {
		return Value{}, errTooManyValues
	}
	decoder := yaml.NewDecoder(strings.NewReader(joinSurrogates(hideVersion(strings.ToValidUTF8(text, legacyByte)))))
	var top *yaml.Node
	for {
		var next yaml.Node
		if err := decoder.Decode(&next); errors.Is(err, io.EOF) {
			break
		} else if err != nil {
			return Value{}, syntaxError(err, text)
		}
		if len(next.Content) == 0 || isNull(next.Content[0]) {
			continue
		}
		if top != nil {
			return Value{}, disk.At(next.Line, 0, "a second document starts here, and a file may hold only one")
		}
		top = next.Content[0]
	}
	if top == nil {
		return Value{}, errors.New("the file is empty")
	}
	room := MaxValues
	if err := measure(top, 0, &room); err != nil {
		return Value{}, err
	}
	return Value{node: top, fault: new(error)}, nil
}

// EstimateValues counts the marks that bring a value in. It lets us refuse a huge document before the parser
// has spent some 200 bytes on each value.
func EstimateValues(text string) int {
	count := 0
	for _, mark := range []string{",", ":", "[", "{", "?", "- ", "-\t", "-\n"} {
		count += strings.Count(text, mark)
	}
	return count
}

// measure walks a document as a reader would, through its aliases, so it also stops those that loop or multiply.
func measure(node *yaml.Node, depth int, room *int) error {
	if node.Kind == yaml.AliasNode {
		node = node.Alias
	}
	if *room--; *room < 0 {
		return errTooManyValues
	}
	if depth > MaxDepth {
		return tooDeep(node.Line, node.Column)
	}
	for _, child := range node.Content {
		if err := measure(child, depth+1, room); err != nil {
			return err
		}
	}
	return nil
}

var versionLine = regexp.MustCompile(`\A((?:[ \t]*(?:#.*)?\n)*)%(YAML[: \t]+1\.\d+[ \t]*(?:#.*)?\n)`)

// hideVersion makes a comment of a first line such as OpenCV's "%YAML:1.0". The parser takes only "%YAML 1.1", and
// map_server takes any.
func hideVersion(text string) string {
	if at := versionLine.FindStringSubmatchIndex(text); at != nil {
		return text[:at[3]] + "#" + text[at[4]:]
	}
	return text
}

var escape = regexp.MustCompile(`(?i)\\ud[89ab][0-9a-f]{2}\\ud[c-f][0-9a-f]{2}|\\.`)

// joinSurrogates spells out the pairs of escapes that JSON has for rare characters, which YAML lacks.
func joinSurrogates(text string) string {
	if !strings.Contains(text, `\u`) || !json.Valid([]byte(text)) {
		return text
	}
	return escape.ReplaceAllStringFunc(text, func(found string) string {
		var character string
		if len(found) != len(`\ud800\udc00`) || json.Unmarshal([]byte(`"`+found+`"`), &character) != nil {
			return found
		}
		return character
	})
}

func isNull(node *yaml.Node) bool { return node.Kind == yaml.ScalarNode && node.Tag == "!!null" }
