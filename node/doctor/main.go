//go:build ros

// Command doctor looks at a running robot and lists what would stop a push, each with its cure.
// It changes nothing, and exits with 1 if it finds something.
package main

import (
	"context"
	"errors"
	"fmt"
	"os"

	"pamo/node/doctor/internal/diagnosis"
	"pamo/node/internal/rcl"
)

func main() {
	var findings []diagnosis.Finding
	rcl.Main("pamo_doctor", func(ctx context.Context, node *rcl.Node) error {
		robot, err := observe(ctx, node)
		if ctx.Err() != nil {
			return errors.New("interrupted")
		}
		if err != nil {
			return err
		}
		if findings = diagnosis.Examine(robot); len(findings) == 0 {
			fmt.Println("Nothing was found that would stop a push.")
		}
		return nil
	})
	for i, finding := range findings {
		fmt.Printf("%d. %s\n   %s\n", i+1, finding.Problem, finding.Cure)
	}
	if len(findings) > 0 {
		os.Exit(1)
	}
}
