package main

import (
	"bytes"
	"context"
	"encoding/json"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
)

// asProgram makes the test binary act as pamo, for the tests and for the processes that bench starts.
const asProgram = "PAMO_TEST_AS_PROGRAM"

func TestMain(m *testing.M) {
	if os.Getenv(asProgram) != "" {
		main()
	}
	if err := os.Setenv(asProgram, "1"); err != nil {
		panic(err)
	}
	os.Exit(m.Run())
}

// patience is a timeout that no search in these tests comes near, even on a loaded machine.
const patience = "--timeout=2m"

func exampleScene(name string) string { return filepath.Join("..", "..", "examples", name) }

func scratchFile(t *testing.T, name, text string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

// runPamo runs a command in this process, and returns its standard output if it ends with a status.
func runPamo(t *testing.T, status int, args ...string) string {
	t.Helper()
	var stdout, stderr bytes.Buffer
	if got := run(context.Background(), args, &stdout, &stderr); got != status || stderr.Len() > 0 {
		t.Fatalf("%q ended with %d, want %d\n%s%s", args, got, status, &stdout, &stderr)
	}
	return stdout.String()
}

func runPamoJSON[T any](t *testing.T, status int, args ...string) (decoded T) {
	t.Helper()
	if err := json.Unmarshal([]byte(runPamo(t, status, append(args, "--json")...)), &decoded); err != nil {
		t.Fatal(err)
	}
	return decoded
}

func TestBadInputGetsOneLineAndStatusTwo(t *testing.T) {
	door, grid, folder := exampleScene("door.yaml"), exampleScene("front.grid"), t.TempDir()
	room, _ := filepath.Abs(exampleScene("maps/two-rooms.yaml"))
	inWall := scratchFile(t, "wall.yaml", "map: '"+room+"'\nrobot: {radius: 0.2}\nstart: [1, 2, 0]\ngoal: [8.8, 4, 0]\n")
	for want, args := range map[string][]string{
		`unknown command "paln"`:                 {"paln"},
		"expected one scene, found 0":            {"plan"},
		"unknown flag: --jsno":                   {"plan", door, "--jsno"},
		"expected hybrid, rc or mo":              {"plan", door, "--algorithm", "astar"},
		"expected a number, 0 or more":           {"plan", door, "--max-push", "NaN"},
		"expected a time above 0":                {"plan", door, "--timeout", "-1s"},
		"must end in .png, .svg or .gif":         {"plan", door, "--picture", filepath.Join(folder, "a.jpg")},
		"a.png: no such file":                    {"plan", door, "--picture", filepath.Join(folder, "absent", "a.png")},
		`a\nb.yaml: no such file`:                {"plan", "a\nb.yaml", "--json"},
		"this is a folder":                       {"plan", folder},
		"this is a map, not a scene":             {"plan", room},
		"wall.yaml:4: the goal is occupied":      {"plan", inWall, "--json"},
		"front.grid: invalid request: the hybri": {"plan", grid, "--algorithm", "hybrid"},
		"has no .grid or .yaml scenes":           {"bench", folder},
		"empty-8-8.map: no such file":            {"bench", "--paper", folder},
		"nothing to run":                         {"bench", grid, "--algorithm", "hybrid"},
		"not --percent":                          {"generate", room, "--percent", "5", "--out", folder},
	} {
		var stdout, stderr bytes.Buffer
		status := run(context.Background(), args, &stdout, &stderr)
		if message := stderr.String(); status != exitBadInput || stdout.Len() > 0 || strings.Count(message, "\n") != 1 || !strings.Contains(message, want) {
			t.Errorf("%q: status %d, output %q, message %q; want %q", args, status, &stdout, message, want)
		}
	}
	if left, _ := os.ReadDir(folder); len(left) > 0 {
		t.Errorf("it left %v", left)
	}
}

func TestHelpVersionAndCompletion(t *testing.T) {
	for want, args := range map[string][]string{
		"Examples:":     {"plan", "--help"},
		"pamo version ": {"--version"},
		"__start_pamo":  {"completion", "bash"},
	} {
		if got := runPamo(t, exitSuccess, args...); !strings.Contains(got, want) {
			t.Errorf("%q printed %q", args, got)
		}
	}
	offered, err := exec.Command(os.Args[0], "__complete", "plan", "--algorithm", "").Output()
	if err != nil || !strings.HasPrefix(string(offered), "hybrid\nrc\nmo\n") {
		t.Errorf("completion offers %q, %v", offered, err)
	}
}
