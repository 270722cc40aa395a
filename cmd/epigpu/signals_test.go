//go:build cgo && linux

package main

import (
	"bytes"
	"os"
	"os/exec"
	"os/signal"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/epigpu/epigpu/internal/testkit"
)

const endless = "run gh --size 64 --soup --steps 2e9 --every 1000000 --backend cpu --checkpoint work"

// begin starts a command that keeps a checkpoint, and returns that as it first stands.
func begin(t *testing.T, command *exec.Cmd) (first []byte) {
	testkit.OK(t, command.Start())
	eventually(t, "the first checkpoint", func() bool {
		first, _ = os.ReadFile(filepath.Join(command.Dir, "work"))
		return first != nil
	})
	return first
}

func TestAHangUpWritesTheCheckpoint(t *testing.T) {
	// If the tests themselves run under nohup, the command would inherit that, unless the signal is caught here.
	caught := make(chan os.Signal, 1)
	signal.Notify(caught, syscall.SIGHUP)
	defer signal.Stop(caught)
	command := epigpu(t, t.TempDir(), strings.Fields(endless)...)
	first := begin(t, command)
	testkit.OK(t, command.Process.Signal(syscall.SIGHUP))
	_ = command.Wait() // its status is read below
	last, err := os.ReadFile(filepath.Join(command.Dir, "work"))
	if err != nil || bytes.Equal(first, last) || command.ProcessState.ExitCode() != 1 {
		t.Errorf("it ended with %v, and no new checkpoint: %v", command.ProcessState, err)
	}
}

func TestUnderNohupAHangUpChangesNothing(t *testing.T) {
	command := exec.CommandContext(t.Context(), "nohup", strings.Fields("epigpu "+endless+" --checkpoint-every 10ms")...)
	command.Dir = t.TempDir()
	begin(t, command)
	testkit.OK(t, command.Process.Signal(syscall.SIGHUP))
	written := map[time.Time]bool{}
	eventually(t, "five more checkpoints", func() bool {
		info, err := os.Stat(filepath.Join(command.Dir, "work"))
		testkit.OK(t, err)
		written[info.ModTime()] = true
		return len(written) > 5
	})
	testkit.OK(t, command.Process.Kill())
	_ = command.Wait() // it was killed
}

func TestACheckpointHasOneProcessAtATime(t *testing.T) {
	dir := t.TempDir()
	holder := epigpu(t, dir, strings.Fields(endless+" --seed 1")...)
	begin(t, holder)
	for _, words := range []string{endless + " --seed 1", "run gh --checkpoint ./work", "resume work"} {
		second := epigpu(t, dir, strings.Fields(words)...)
		second.Stderr = nil
		if said, _ := second.CombinedOutput(); second.ProcessState.ExitCode() != 2 || !strings.Contains(string(said), "work: another epigpu is working on this file") {
			t.Errorf("%s ended with %v: %s", words, second.ProcessState, said)
		}
	}
	// A holder that is killed leaves nothing in the way.
	testkit.OK(t, holder.Process.Kill())
	_ = holder.Wait()
	testkit.OK(t, os.Remove(filepath.Join(dir, "work")))
	testkit.OK(t, epigpu(t, dir, "run", "gh", "--size", "8", "--checkpoint", "work").Run())
	if left, _ := filepath.Glob(filepath.Join(dir, ".epigpu*.lock")); left != nil {
		t.Errorf("%v is left", left)
	}
}

func TestAClosedPipeCostsNoOtherOutput(t *testing.T) {
	testkit.Slow(t)
	for words, file := range map[string]string{
		"run ode --beta .3 --gamma .2 --population 1000 --csv - --plot h.svg":                     "h.svg",
		"run reedfrost --population 50 --p .03 --runs 100000 --outcomes - --csv series.csv":       "series.csv",
		"sweep ode --gamma .2 --population 1000 --vary beta=.3,.4 --csv - --plot h.svg":           "h.svg",
		"run gh --size 9 --steps 2 --backend cpu --record film.gif":                               "film.gif",
		"run reedfrost --population 50 --p .03 --runs 4e9 --outcomes - --backend cpu --threads 1": "", // it stops at once
	} {
		reader, writer, err := os.Pipe()
		testkit.OK(t, err)
		testkit.OK(t, reader.Close())
		command := epigpu(t, t.TempDir(), strings.Fields(words)...)
		command.Stdout, command.Stderr = writer, writer
		if err := command.Run(); err != nil || !exists(filepath.Join(command.Dir, file)) {
			t.Errorf("%s gave %v, or no %s", words, err, file)
		}
		testkit.OK(t, writer.Close())
	}
}
