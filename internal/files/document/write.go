package document

import (
	"encoding/base64"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"
)

// Number spells a number so that it reads back exactly. It uses no exponent, which YAML 1.1 readers take for text.
func Number(number float64) string { return strconv.FormatFloat(number, 'f', -1, 64) }

// Numbers spells a list of numbers on one line.
func Numbers(numbers ...float64) string {
	spelt := make([]string, len(numbers))
	for i, number := range numbers {
		spelt[i] = Number(number)
	}
	return "[" + strings.Join(spelt, ", ") + "]"
}

var (
	plainText     = regexp.MustCompile(`^(\.\./|[A-Za-z_/])[A-Za-z0-9_./-]*$`)
	reservedWords = []string{"null", "true", "false", "yes", "no", "y", "n", "on", "off"}
)

// Text spells any bytes so that they read back exactly, and as nothing but text.
func Text(text string) string {
	switch {
	case plainText.MatchString(text) && !slices.Contains(reservedWords, strings.ToLower(text)):
		return text
	case !utf8.ValidString(text) || strings.Contains(text, legacyByte):
		return "!!binary " + base64.StdEncoding.EncodeToString([]byte(text))
	}
	return strconv.Quote(text) // YAML has all of Go's escapes
}
