//go:build cgo && !egl && linux

package main

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/epigpu/epigpu/internal/testkit"
	"github.com/epigpu/epigpu/model"
)

// A window is closed after a moment, a benchmark is cut short, and nothing is submitted.
const docsPrelude = `set -ex
epigpu() {
  case " $* " in
  " view "*) timeout --preserve-status -s INT 3 epigpu "$@" ;;
  " bench "*) command epigpu "$@" --quick --no-peers ;;
  *" --slurm "*) command epigpu "$@" --dry-run ;;
  *) command epigpu "$@" ;;
  esac
}
`

var (
	shellBlock = regexp.MustCompile("(?s)```sh\n(.*?)```")
	fileBlock  = regexp.MustCompile("(?s)```toml\n# (\\S+)\n(.*?)```")
	link       = regexp.MustCompile(`\]\(([^)#:]+)[)#]`)
)

func TestDocsWorkInACleanFolder(t *testing.T) {
	testkit.Slow(t)
	pages, err := filepath.Glob("../../docs/*.md")
	testkit.OK(t, err)
	display, commands := testkit.Display(t), 0
	for _, page := range append(pages, "../../README.md") {
		content, err := os.ReadFile(page)
		testkit.OK(t, err)
		t.Run(filepath.Base(page), func(t *testing.T) {
			dir := t.TempDir()
			for _, target := range link.FindAllStringSubmatch(string(content), -1) {
				if !exists(filepath.Join(filepath.Dir(page), target[1])) {
					t.Errorf("the link to %s is broken", target[1])
				}
			}
			for _, file := range fileBlock.FindAllStringSubmatch(string(content), -1) {
				testkit.OK(t, os.WriteFile(filepath.Join(dir, file[1]), []byte(file[2]), 0o600))
			}
			for _, block := range shellBlock.FindAllStringSubmatch(string(content), -1) {
				if strings.Contains(block[1], "EPIGPU_DATA") {
					testkit.Data(t, "")
				}
				shell := exec.Command("sh", "-c", docsPrelude+block[1])
				shell.Dir = dir
				shell.Env = append(os.Environ(), "DISPLAY="+display)
				commands += strings.Count(block[1], "epigpu ")
				if printed, err := shell.CombinedOutput(); err != nil {
					t.Errorf("%v\n%s", err, printed[max(len(printed)-2000, 0):])
				}
			}
		})
	}
	if commands < 30 {
		t.Errorf("only %d commands were found", commands)
	}
}

func TestEachHelpIsShortAndItsExampleWorks(t *testing.T) {
	testkit.Slow(t)
	var asks [][]string
	for _, m := range model.Models() {
		for _, name := range []string{"run", "view", "compare", "sweep", "fit"} {
			asks = append(asks, []string{name, m.Name})
		}
	}
	for _, v := range verbs {
		asks = append(asks, []string{v.name})
	}
	for _, v := range graphVerbs {
		asks = append(asks, []string{"graph", v.name})
	}
	for _, ask := range asks {
		printed, err := epigpu(t, "", append(ask, "--help")...).Output()
		testkit.OK(t, err)
		_, example, found := strings.Cut(string(printed), "Example:\n  epigpu ")
		if lines := strings.Count(string(printed), "\n"); lines > 80 || !found {
			t.Errorf("the help of %v has %d lines, or no example", ask, lines)
		}
		if ask[0] == "run" || ask[0] == "graph" || ask[0] == "examples" {
			if err := epigpu(t, t.TempDir(), strings.Fields(example)...).Run(); err != nil {
				t.Errorf("%s: %v", example, err)
			}
		}
	}
}
