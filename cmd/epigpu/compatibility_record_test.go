package main

import (
	"flag"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/epigpu/epigpu/internal/testkit"
)

var (
	releaseName    = flag.String("release", "", "record the flags and outputs of a release under this name")
	releaseProgram = flag.String("program", "epigpu", "the program of that release, as an absolute path (default: this source)")
)

// TestRecordRelease is the first half of make record-release. It does nothing in an ordinary run of the tests.
func TestRecordRelease(t *testing.T) {
	if *releaseName == "" {
		t.Skip("make record-release runs this")
	}
	folder := filepath.Join(releasesFolder, *releaseName)
	if _, err := os.Stat(folder); err == nil {
		t.Fatalf("%s exists; a released record is never rewritten", folder)
	}
	flags, outputs := recordFlags(t), recordOutputs(t)
	testkit.OK(t, os.MkdirAll(folder, 0o755))
	addFixture(t, filepath.Join(folder, "flags.txt"), flags,
		"The flags of each command of a release, and under a model the flags of its keys. One that takes a value ends in =.")
	addFixture(t, filepath.Join(folder, "outputs.txt"), outputs,
		"What some commands of a release wrote: each path in the JSON with its type, and the header of each CSV file.")
}

func addFixture(t *testing.T, path string, entries []entry, title string) {
	content := "# " + title + "\n# This file is never edited.\n"
	for _, e := range entries {
		content += "\nepigpu " + e.command + "\n"
		for _, line := range e.lines {
			content += "\t" + line + "\n"
		}
	}
	testkit.OK(t, os.WriteFile(path, []byte(content), 0o644))
	checksums, err := os.OpenFile(releaseChecksums, os.O_APPEND|os.O_CREATE|os.O_WRONLY, 0o644)
	testkit.OK(t, err)
	_, err = checksums.WriteString(checksumLine(t, path))
	testkit.OK(t, err)
	testkit.OK(t, checksums.Close())
}

func recordOutputs(t *testing.T) []entry {
	commands, err := os.ReadFile("testdata/commands-to-record.txt")
	testkit.OK(t, err)
	folder := t.TempDir()
	var entries []entry
	for line := range strings.SplitSeq(string(commands), "\n") {
		if command, isCommand := strings.CutPrefix(line, "epigpu "); isCommand {
			entries = append(entries, entry{command, describeOutputs(t, *releaseProgram, folder, command)})
		}
	}
	return entries
}

var (
	helpFlag = regexp.MustCompile(`(?m)^  (--[\w-]+)`)
	helpItem = regexp.MustCompile(`(?m)^  (\w+)`)
)

// recordFlags tries every flag that any help names on every command, which finds those that a command takes but hides.
func recordFlags(t *testing.T) []entry {
	release := prober(func(args ...string) string {
		printed, _ := exec.CommandContext(t.Context(), *releaseProgram, args...).CombinedOutput() // Probes are meant to fail.
		return string(printed)
	})
	commands := listCommands(release)
	var anywhere, keys []string
	for _, command := range commands {
		help := release(append(strings.Fields(command), "--help")...)
		anywhere = append(anywhere, submatches(helpFlag, help)...)
		if _, modelName := splitModel(strings.Fields(command)); modelName != "" {
			ofModel, _, _ := strings.Cut(help, "\nFlags:\n")
			keys = append(keys, submatches(helpFlag, ofModel)...)
		}
	}
	var entries []entry
	for _, command := range commands {
		candidates := anywhere
		if _, modelName := splitModel(strings.Fields(command)); modelName != "" {
			candidates = keys
		}
		var taken []string
		for _, name := range slices.Compact(slices.Sorted(slices.Values(candidates))) {
			if name == "--help" { // It would print the help, and not a complaint. The tests of the help hold it.
				continue
			}
			if found := release.flag(strings.Fields(command), name); found != "" {
				taken = append(taken, found)
			}
		}
		e := entry{command: command}
		for line := range slices.Chunk(taken, 8) {
			e.lines = append(e.lines, strings.Join(line, " "))
		}
		entries = append(entries, e)
	}
	return entries
}

// listCommands reads the verbs from the help. It adds each with every model that it takes, and the verbs under graph.
func listCommands(release prober) []string {
	overview := release("--help")
	var commands []string
	for _, verb := range listedUnder("Commands:", overview) {
		if verb == "graph" {
			for _, inner := range listedUnder("Commands:", release("graph", "--help")) {
				commands = append(commands, "graph "+inner)
			}
			continue
		}
		commands = append(commands, verb)
		for _, modelName := range listedUnder("Models:", overview) {
			if strings.Contains(overview, "  "+verb+" MODEL") {
				commands = append(commands, verb+" "+modelName)
			}
		}
	}
	return commands
}

// listedUnder returns the first word of each line in a section of a help.
func listedUnder(heading, help string) []string {
	_, section, _ := strings.Cut(help, "\n"+heading+"\n")
	section, _, _ = strings.Cut(section, "\n\n")
	return submatches(helpItem, section)
}

func submatches(pattern *regexp.Regexp, text string) []string {
	var found []string
	for _, match := range pattern.FindAllStringSubmatch(text, -1) {
		found = append(found, match[1])
	}
	return found
}
