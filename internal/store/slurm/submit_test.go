//go:build unix

package slurm

import (
	"context"
	"errors"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/epigpu/epigpu/internal/base/fault"
	"github.com/epigpu/epigpu/internal/testkit"
)

// A mockCluster has a shell script in place of each of Slurm's commands. They are all that is on the PATH, so no
// test reaches a real Slurm.
type mockCluster struct {
	t      *testing.T
	folder string
}

// newMockCluster returns a cluster with an empty queue. It takes an array as job 41, and a merge as job 42.
func newMockCluster(t *testing.T) mockCluster {
	c := mockCluster{t: t, folder: t.TempDir()}
	t.Chdir(t.TempDir())
	t.Setenv("PATH", c.folder)
	t.Setenv("SLURM_CONF", os.DevNull)
	t.Setenv("SBATCH_CLUSTERS", "")
	t.Setenv("SLURM_CLUSTERS", "")
	c.answer("sbatch", `case "$*" in *--array=*) echo 41;; *) echo 42;; esac`)
	c.answer("scontrol", "echo 'MaxArraySize = 1001'")
	c.answer("squeue", "")
	c.answer("scancel", "")
	return c
}

// answer sets the script of a command. Every call of it is logged first.
func (c mockCluster) answer(command, script string) {
	content := "#!/bin/sh\necho \"$*\" >> \"$0.log\"\n" + script + "\n"
	testkit.OK(c.t, os.WriteFile(filepath.Join(c.folder, command), []byte(content), 0o700))
}

// wantCalls checks that the calls of a command, since the last check, have arguments that end as given.
func (c mockCluster) wantCalls(command string, endings ...string) {
	c.t.Helper()
	path := filepath.Join(c.folder, command+".log")
	log, _ := os.ReadFile(path) // A command that was never called has no log.
	testkit.OK(c.t, os.RemoveAll(path))
	calls := slices.Collect(strings.Lines(string(log)))
	endsIn := func(call, ending string) bool { return strings.HasSuffix(call, ending+"\n") }
	if !slices.EqualFunc(calls, endings, endsIn) {
		c.t.Errorf("%s was called with %q, want calls that end in %q", command, calls, endings)
	}
}

// submit does what the command does for a job of eight shards in the working folder.
func submit(missing []int, mergeFlags ...string) error {
	s := &Submission{Program: "epigpu", Folder: ".", Dir: ".", Shards: 8, Merge: mergeFlags, Note: func(string) {}}
	ctx := context.Background()
	if err := s.Survey(ctx); err != nil {
		return err
	}
	if err := s.Plan(ctx, missing); err != nil {
		return err
	}
	return s.Submit(ctx, io.Discard)
}

// afterFirstSubmission returns a cluster that has taken the shards 0 to 3 as job 41, and their merge as job 42. It
// takes the next array as job 43, and the next merge as job 44.
func afterFirstSubmission(t *testing.T) mockCluster {
	c := newMockCluster(t)
	testkit.OK(t, submit([]int{0, 1, 2, 3}))
	c.wantCalls("sbatch", "--array=0-3", "--dependency=afterany:41")
	c.wantCalls("scontrol", "show config")
	c.answer("sbatch", `case "$*" in *--array=*) echo 43;; *) echo 44;; esac`)
	return c
}

func TestShardsInTheQueueAreNotSubmittedTwice(t *testing.T) {
	c := afterFirstSubmission(t)
	c.answer("squeue", "echo 41_1; echo 41_3; echo 42")
	testkit.OK(t, submit([]int{0, 1, 2, 3}))
	c.wantCalls("sbatch", "--array=0,2")
	c.wantCalls("scontrol", "show config", "update JobId=42 Dependency=afterany:41:43")
	c.wantCalls("scancel")

	c.answer("squeue", "echo 41_1; echo 41_3; echo '43_[0,2]'; echo 42")
	testkit.OK(t, submit([]int{0, 1, 2, 3}))
	c.wantCalls("sbatch")
	c.wantCalls("scontrol")
}

func TestAMergeWithOtherFlagsReplacesTheQueuedOne(t *testing.T) {
	c := afterFirstSubmission(t)
	c.answer("squeue", "echo 41_1; echo 42")
	testkit.OK(t, submit([]int{1}, "--csv=out.csv"))
	c.wantCalls("scancel", "42")
	c.wantCalls("sbatch", "--dependency=afterany:41")
}

func TestJobsThatSlurmHasForgottenAreSubmittedAgain(t *testing.T) {
	c := afterFirstSubmission(t)
	c.answer("squeue", "echo 'slurm_load_jobs error: Invalid job id specified' >&2; exit 1")
	testkit.OK(t, submit([]int{2}))
	c.wantCalls("sbatch", "--array=2", "--dependency=afterany:43")
}

func TestNothingIsSubmittedWhileTheQueueIsUnknown(t *testing.T) {
	c := afterFirstSubmission(t)
	c.answer("squeue", "echo 'Unable to contact slurm controller' >&2; exit 1")
	err := submit([]int{2})
	if err == nil || !strings.Contains(err.Error(), "Unable to contact slurm controller") {
		t.Errorf("got %v", err)
	}
	c.wantCalls("sbatch")
}

func TestAnArrayKeepsToTheClustersLimits(t *testing.T) {
	for configuration, want := range map[string]string{
		"MaxArraySize = 8": "--array=1,4-7",
		"MaxArraySize = 7": "--array=0-4", // The index 7 is too large, so the tasks are numbered from 0.
		"MaxArraySize = 3": "--array=0-2",
		"MaxArraySize = 8\nSchedulerParameters = bf_continue,max_array_tasks=2": "--array=0-1",
	} {
		c := newMockCluster(t)
		c.answer("scontrol", "echo '"+configuration+"'")
		testkit.OK(t, submit([]int{1, 4, 5, 6, 7}))
		c.wantCalls("sbatch", want, "--dependency=afterany:41")
	}

	c := newMockCluster(t)
	c.answer("scontrol", "echo 'MaxArraySize = 0'")
	if err := submit([]int{1}); !errors.Is(err, fault.ErrInput) {
		t.Errorf("a cluster without arrays gives %v", err)
	}
}

// Of two tasks, task 0 makes the shards 1, 5 and 7, and task 1 makes 4 and 6.
func TestATaskInTheQueueKeepsAllItsShards(t *testing.T) {
	c := newMockCluster(t)
	missing := []int{1, 4, 5, 6, 7}
	c.answer("scontrol", "echo 'MaxArraySize = 2'")
	testkit.OK(t, submit(missing))
	c.wantCalls("sbatch", "--array=0-1", "--dependency=afterany:41")

	c.answer("scontrol", "echo 'MaxArraySize = 8'")
	c.answer("squeue", "echo 41_0; echo 42")
	testkit.OK(t, submit(missing))
	c.wantCalls("sbatch", "--array=4,6")
}

func TestARefusedMergeLeavesItsArrayOnRecord(t *testing.T) {
	c := newMockCluster(t)
	c.answer("sbatch", `case "$*" in *--array=*) echo '41;west';; *) echo 'no such partition' >&2; exit 1;; esac`)
	err := submit([]int{0})
	if err == nil || !strings.Contains(err.Error(), "the array 41 is submitted, but not its merge: sbatch took no job: no such partition") {
		t.Errorf("got %v", err)
	}
	c.wantCalls("sbatch", "--array=0", "--clusters=west --dependency=afterany:41")

	c.answer("sbatch", "echo '42;west'")
	c.answer("squeue", "echo 41_0")
	testkit.OK(t, submit([]int{0}))
	c.wantCalls("sbatch", "--clusters=west --dependency=afterany:41")
}
