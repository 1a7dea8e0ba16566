package document

import (
	"regexp"
	"strconv"
	"strings"

	"pamo/internal/files/disk"
)

var (
	parserMessage = regexp.MustCompile(`(?s)^yaml: (?:line (\d+): )?(.*)$`)
	// The library counts lines from 0 for these faults, and from 1 for the others.
	countedFromZero = regexp.MustCompile(`^did not find expected (key|node content|<document start>|'[-,]')`)
)

// pasted lists what often comes along when text is copied from elsewhere, and is hard to see as a fault.
var pasted = []struct {
	pattern *regexp.Regexp
	advice  string
}{
	{regexp.MustCompile("^\\s*```"), "remove the Markdown fence"},
	{regexp.MustCompile(`^\s*(//|/\*)`), "a comment starts with #"},
	{regexp.MustCompile(`^[^#"']*\x{a0}`), "replace the no-break space with a plain one"},
	{regexp.MustCompile(`^ *\t\s*[-\w]`), "indent with spaces, not tabs"},
}

// syntaxError rewords the YAML library's error, with its line and any likely cause nearby.
func syntaxError(err error, text string) error {
	parts := parserMessage.FindStringSubmatch(err.Error())
	if parts == nil {
		return err
	}
	line, _ := strconv.Atoi(parts[1]) // 0 where the library names none
	cause := parts[2]
	if countedFromZero.MatchString(cause) {
		line++
	}
	if strings.Contains(cause, "exceeded max depth") {
		return tooDeep(line, 0)
	}
	// The library may only stumble a line or two after the fault.
	for number := 1; number <= line+1 && text != ""; number++ {
		var content string
		if content, text, _ = strings.Cut(text, "\n"); number < line-2 {
			continue
		}
		for _, p := range pasted {
			if p.pattern.MatchString(content[:min(len(content), 200)]) {
				return disk.At(number, 0, "not valid YAML: %.200s; %s", cause, p.advice)
			}
		}
	}
	return disk.At(line, 0, "not valid YAML: %.200s", cause)
}

func tooDeep(line, column int) error {
	return disk.At(line, column, "values are nested deeper than the limit of %d", MaxDepth)
}
