package main

import (
	"reflect"
	"slices"
	"testing"

	"github.com/spf13/pflag"

	"pamo/internal/files/report"
	"pamo/internal/tool/bench"
	"pamo/test/releases"
)

func TestReleasedFlagsStay(t *testing.T) {
	var lines []string
	for _, command := range newRootCommand().Commands() {
		command.Flags().VisitAll(func(flag *pflag.Flag) {
			if flag.Hidden {
				return
			}
			value := " VALUE"
			if flag.NoOptDefVal != "" {
				value = ""
			}
			lines = append(lines, command.CommandPath()+" --"+flag.Name+value)
			if flag.Shorthand != "" {
				lines = append(lines, command.CommandPath()+" -"+flag.Shorthand+value)
			}
		})
	}
	releases.Hold(t, "flags.txt", func(string) []string { return lines })
}

func TestReleasedJSONFieldsStay(t *testing.T) {
	releases.Hold(t, "json.txt", func(string) []string {
		return slices.Concat(
			releases.JSONFields("plan ", reflect.TypeFor[report.Result]()),
			releases.JSONFields("bench ", reflect.TypeFor[bench.Report]()),
			releases.JSONFields("simulate ", reflect.TypeFor[simulation]()))
	})
}
