package main

import (
	"crypto/sha256"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/epigpu/epigpu/gpu"
	"github.com/epigpu/epigpu/internal/testkit"
)

// These tests hold the program to the commands, flags, JSON keys and CSV headers of every release. Each release has a
// folder with flags.txt and outputs.txt, which TestRecordRelease wrote from that release's own program.
const (
	releasesFolder   = "testdata/releases"
	releaseChecksums = "testdata/releases.sha256"
)

// An entry of a fixture is the arguments of a command, and under them, indented, what the release had for it.
type entry struct {
	command string
	lines   []string
}

// forEachRelease runs a test on the entries of one fixture of each release.
func forEachRelease(t *testing.T, fixture string, test func(*testing.T, []entry)) {
	releases, err := os.ReadDir(releasesFolder)
	testkit.OK(t, err)
	for _, release := range releases {
		content, err := os.ReadFile(filepath.Join(releasesFolder, release.Name(), fixture))
		testkit.OK(t, err)
		var entries []entry
		for line := range strings.SplitSeq(string(content), "\n") {
			if command, isCommand := strings.CutPrefix(line, "epigpu "); isCommand {
				entries = append(entries, entry{command: command})
			} else if text, isIndented := strings.CutPrefix(line, "\t"); isIndented {
				last := &entries[len(entries)-1]
				last.lines = append(last.lines, text)
			}
		}
		if len(entries) == 0 {
			t.Fatalf("%s of %s is empty", fixture, release.Name())
		}
		t.Run(release.Name(), func(t *testing.T) { test(t, entries) })
	}
}

func TestReleasedFlagsAreStillTaken(t *testing.T) {
	// There are thousands of probes, which is too many to start a process for each.
	today := prober(func(args ...string) string { return fmt.Sprint(dispatch(t.Context(), args)) })
	forEachRelease(t, "flags.txt", func(t *testing.T, entries []entry) {
		for _, e := range entries {
			command := strings.Fields(e.command)
			if !today.hasCommand(command) {
				t.Errorf("epigpu %s is gone", e.command)
				continue
			}
			for want := range strings.FieldsSeq(strings.Join(e.lines, " ")) {
				if got := today.flag(command, strings.TrimSuffix(want, "=")); got != want {
					t.Errorf("epigpu %s: the release had %q, and this program has %q", e.command, want, got)
				}
			}
		}
	})
	// A probe that took any refusal for consent would pass the test above.
	if today.hasCommand([]string{"walk"}) || today.hasCommand([]string{"run", "weather"}) {
		t.Error("the probe finds a command or a model that does not exist")
	}
	if today.flag([]string{"run"}, "--no-such-flag") != "" || today.flag([]string{"sweep", "gh"}, "--beta") != "" {
		t.Error("the probe finds a flag that is refused")
	}
}

func TestReleasedJSONKeysAndCSVColumnsAreStillWritten(t *testing.T) {
	forEachRelease(t, "outputs.txt", func(t *testing.T, entries []entry) {
		folder := t.TempDir() // Later commands read what earlier ones write.
		for _, e := range entries {
			t.Run(e.command, func(t *testing.T) {
				skipUnlessAble(t, e.command)
				got := describeOutputs(t, "epigpu", folder, e.command)
				for _, want := range e.lines {
					if !slices.ContainsFunc(got, func(line string) bool { return keeps(line, want) }) {
						t.Errorf("the release had, and this program lacks: %s", want)
					}
				}
			})
		}
	})
}

// keeps reports whether a line of describeOutputs is a released one, or a released CSV header with more columns after it.
func keeps(line, released string) bool {
	return line == released || strings.HasPrefix(line, released+",")
}

// skipUnlessAble skips the commands that take seconds under -short, and those that need a GPU driver where there is none.
func skipUnlessAble(t *testing.T, command string) {
	if strings.HasPrefix(command, "bench") || strings.HasPrefix(command, "devices --check") {
		testkit.Slow(t)
	}
	if strings.HasPrefix(command, "bench") || strings.HasPrefix(command, "devices") || strings.Contains(command, "gpu,") {
		if _, err := gpu.Devices(); err != nil {
			testkit.Lack(t, "an OpenGL 4.3 driver")
		}
	}
}

// A fixture stands for the scripts that users have. If the program no longer matches one, the program is wrong.
func TestRecordsOfReleasesAreOnlyAdded(t *testing.T) {
	listed, err := os.ReadFile(releaseChecksums)
	testkit.OK(t, err)
	paths, err := filepath.Glob(releasesFolder + "/*/*")
	testkit.OK(t, err)
	for _, path := range paths {
		if !strings.Contains(string(listed), checksumLine(t, path)) {
			t.Errorf("%s does not match %s; a released record is never rewritten", path, releaseChecksums)
		}
	}
	if want := strings.Count(string(listed), "\n"); len(paths) != want {
		t.Errorf("there are %d fixtures, and %d are listed", len(paths), want)
	}
}

// checksumLine returns what sha256sum prints for a fixture, in the folder testdata.
func checksumLine(t *testing.T, path string) string {
	content, readErr := os.ReadFile(path)
	relative, pathErr := filepath.Rel("testdata", path)
	testkit.OK(t, errors.Join(readErr, pathErr))
	return fmt.Sprintf("%x  %s\n", sha256.Sum256(content), filepath.ToSlash(relative))
}
