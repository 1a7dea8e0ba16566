// Package record saves requests for `pamo plan` and trips for `pamo replay`, in a folder that keeps only the newest.
package record

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"time"

	"pamo/internal/files/scene"
)

const timeLayout, timePattern = "20060102T150405.000000000Z", `\d{8}T\d{6}\.\d{9}Z`

// ownFile matches exactly the files that Save writes. Nothing else is ever deleted.
var ownFile = regexp.MustCompile(`^(request-` + timePattern + `)(\.yaml|\.(map|keepout|seen)\.(yaml|png))$`)

// Folder returns the folder that a parameter names: by default, pamo in ROS's home.
func Folder(parameter string) (string, error) {
	if parameter == "" {
		parameter = "~/.ros/pamo"
		if home := os.Getenv("ROS_HOME"); home != "" {
			parameter = filepath.Join(home, "pamo")
		}
	}
	if rest, underHome := strings.CutPrefix(parameter, "~/"); underHome {
		home, err := os.UserHomeDir()
		return filepath.Join(home, rest), err
	}
	return filepath.Abs(parameter)
}

// Save writes a scene into a folder, deletes the oldest ones beyond keep, and returns the new one's path.
func Save(folder string, keep int, s scene.Scene, now time.Time) (string, error) {
	if err := os.MkdirAll(folder, 0o755); err != nil {
		return "", err
	}
	stem := "request-" + now.UTC().Format(timeLayout)
	path := filepath.Join(folder, stem+".yaml")
	if err := scene.Save(path, s); err != nil {
		return "", err
	}
	if err := prune(folder, ownFile, stem, keep-1); err != nil {
		return "", fmt.Errorf("saved %s, but could not delete older ones: %w", path, err)
	}
	return path, nil
}

// prune leaves one stem and the newest few others, of the files that match. That one need not be the newest, if the clock has been set back.
func prune(folder string, own *regexp.Regexp, spared string, others int) error {
	entries, err := os.ReadDir(folder)
	if err != nil {
		return err
	}
	slices.Reverse(entries)
	var last string
	for _, entry := range entries {
		match := own.FindStringSubmatch(entry.Name())
		if match == nil || match[1] == spared {
			continue
		}
		if match[1] != last {
			last, others = match[1], others-1
		}
		if others < 0 {
			err = errors.Join(err, os.Remove(filepath.Join(folder, entry.Name())))
		}
	}
	return err
}
