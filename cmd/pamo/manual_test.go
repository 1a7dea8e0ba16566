package main

import (
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/spf13/pflag"
)

// flagsInManual returns the default that each row of a flag table gives, under some headings of the manual.
func flagsInManual(t *testing.T, headings ...string) map[string]string {
	t.Helper()
	manual, err := os.ReadFile(filepath.Join("..", "..", "docs", "command-line.md"))
	if err != nil {
		t.Fatal(err)
	}
	defaults := map[string]string{}
	for _, heading := range headings {
		_, section, _ := strings.Cut(string(manual), "# "+heading+"\n")
		section, _, _ = strings.Cut(section, "\n#")
		for _, row := range regexp.MustCompile("(?m)^\\| `--([a-z-]+)[^|]*\\| ([^|]*) \\|").FindAllStringSubmatch(section, -1) {
			defaults[row[1]] = strings.ReplaceAll(row[2], "`", "")
		}
	}
	return defaults
}

func defaultInHelp(flag *pflag.Flag) string {
	if _, stated, found := strings.Cut(flag.Usage, "(default "); found {
		return strings.TrimSuffix(stated, ")")
	}
	switch {
	case flag.DefValue == "true":
		return "on"
	case flag.NoOptDefVal == "true":
		return "off"
	case flag.DefValue == "":
		return "none"
	}
	return flag.DefValue
}

func TestTheManualHasEveryFlagOfPlanAndItsDefault(t *testing.T) {
	documented := flagsInManual(t, "Search options", "pamo plan")
	newPlanCommand().Flags().VisitAll(func(flag *pflag.Flag) {
		if got, want := documented[flag.Name], defaultInHelp(flag); got != want && !flag.Hidden {
			t.Errorf("--%s: the manual gives the default %q, and the help %q", flag.Name, got, want)
		}
		delete(documented, flag.Name)
	})
	if len(documented) > 0 {
		t.Errorf("plan has none of the flags %v", documented)
	}
}
