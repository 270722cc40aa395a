package slurm

import (
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"syscall"
	"testing"

	"github.com/epigpu/epigpu/internal/base/fault"
	"github.com/epigpu/epigpu/internal/testkit"
)

func TestTheMergeHasNoGPU(t *testing.T) {
	for given, want := range map[string]string{
		"-G 1 -p big -G2 --gpus=a100:1 --gpus 1 -t5":                             "-p big -t5",
		"--gres gpu:1 --gres-fl=enforce-binding --gpu-b closest --gpu-freq=high": "",
		"--gpus-per-node 1 --gpus-per-s=1 --gpus-per-t 1 --mem=1G":               "--mem=1G",
		"--cpus-per-g 4 --mem-per-gpu=1G --ntasks-per-gpu 1 --mem-per-cpu 1G":    "--mem-per-cpu 1G",
		"--tres-per-task gres/gpu:1 --tres-b=gres/gpu:closest --tres-p=gres/gpu": "",
		"-HG 1 -vsG1 -pG -JG1":     "-H -v -s -pG -JG1",
		"--comment -G -J --gpus=1": "--comment -G -J --gpus=1",
		"--exclusive --exclusive=user --dep afterok:1 -dsingleton --qui -Q":       "--exclusive=user",
		"--of-a-plugin value --another --gpu-of-a-plugin x --wait-all-nodes=1 -W": "--of-a-plugin value --another --wait-all-nodes=1 -W",
	} {
		options, err := SplitOptions(given)
		testkit.OK(t, err)
		s := Submission{Options: options}
		if got := strings.Join(s.mergeBatch(nil).options[2:], " "); got != want {
			t.Errorf("%s gives the merge %q, want %q", given, got, want)
		}
	}
}

func TestOptionsThatQueueNothingAreRefused(t *testing.T) {
	for _, given := range []string{
		"", "gpu", "-p a script.sh", "--exclusive user", "-p a -- b", "-p", "--time", "'", "-n1 : -n2", "--plugin : -n2", "--gp=1",
		"-H-", "-a 1-3", "-Ha1", "--arr=1", "--wr ls", "--test", "-V", "-vh", "--vers", "--us", "--usa", "--gres=help",
	} {
		if _, err := SplitOptions(given); !errors.Is(err, fault.ErrInput) {
			t.Errorf("%q gives %v", given, err)
		}
	}
}

func TestQueueAsItIsPrinted(t *testing.T) {
	all := []int{0, 1, 2, 3, 4, 5, 6, 7}
	for printed, want := range map[string][]int{
		"":                                nil,
		"120_1\n1_2\n112\n":               nil,
		"CLUSTER: west\n12_1\n  12_3  \n": {1, 3},
		"JOBID ST\n12_[0,4-6%2] PD\n":     {0, 4, 5, 6},
		"12_[1-7:3]\n":                    {1, 4, 7},
		"12\n":                            all,
		"12_[1,3,...]\n":                  all,
		"12_[1,3\n":                       all,
	} {
		tasks := parseQueue(printed, "12")
		if got := slices.DeleteFunc(slices.Clone(all), func(i int) bool { return !tasks.has(i) }); !slices.Equal(got, want) {
			t.Errorf("%q shows %v, want %v", printed, got, want)
		}
	}
}

func TestStoredLedgerOpens(t *testing.T) {
	got, err := readLedger("testdata")
	testkit.OK(t, err)
	want := ledger{
		Version: 1,
		Arrays:  []array{{jobID{"41", "west"}, []int{0, 1, 2, 3, 4, 5, 6}, 3}, {jobID{"43", "west"}, []int{1}, 0}},
		Merge:   &merge{jobID{"42", "west"}, []string{"41", "43"}, []string{"--csv=counts.csv"}},
	}
	if !reflect.DeepEqual(got, want) {
		t.Errorf("got %+v", got)
	}
	for content, want := range map[string]string{
		`{"version":2,"arrays":7}`:                "its version is 2",
		`{"version":1,"arr`:                       "cannot be read",
		`{"version":1,"merge":{"id":"--user=a"}}`: "cannot be read",
	} {
		_, err := readLedger(filepath.Dir(testkit.File(t, "slurm.json", content)))
		if !errors.Is(err, fault.ErrInput) || !strings.Contains(err.Error(), want) {
			t.Errorf("%s gives %v", content, err)
		}
	}
}

// task returns the shell of task 1 of 2, which has the shards 3, 5 and 9. It runs a script in place of epigpu.
func task(t *testing.T, program string) (shell *exec.Cmd, folder string) {
	testkit.Tools(t, "sh")
	s := Submission{Program: "sh", Arguments: []string{"-c", program, "name"}, Folder: t.TempDir(), Dir: "job", Shards: 10}
	s.next = array{Shards: []int{0, 3, 4, 5, 7, 9}, Tasks: 2}
	shell = exec.CommandContext(t.Context(), "sh", "-c", s.arrayBatch().script)
	shell.Env = append(os.Environ(), "SLURM_ARRAY_TASK_ID=1")
	return shell, s.Folder
}

func TestAFailedShardFailsItsTaskButNotTheOthers(t *testing.T) {
	shell, _ := task(t, `echo $4; [ $4 != 5/10 ] || exit 7`)
	printed, _ := shell.Output() // the exit code is checked
	if string(printed) != "3/10\n5/10\n9/10\n" || shell.ProcessState.ExitCode() != 7 {
		t.Errorf("got %q and %v", printed, shell.ProcessState)
	}
}

func TestATaskPassesSIGTERMOnAndWaits(t *testing.T) {
	shell, folder := task(t, `trap 'sleep 0.2; echo $4 >> kept; exit 1' TERM; echo ready; for i in $(seq 200); do sleep 0.05; done`)
	printed, err := shell.StdoutPipe()
	testkit.OK(t, err)
	testkit.OK(t, shell.Start())
	_, err = printed.Read(make([]byte, 10))
	testkit.OK(t, err)
	testkit.OK(t, shell.Process.Signal(syscall.SIGTERM))
	err = shell.Wait()
	kept, _ := os.ReadFile(filepath.Join(folder, "kept")) // no file, no work
	if err == nil || string(kept) != "3/10\n" {
		t.Errorf("the task ended with %v, having kept %q", err, kept)
	}
}

func FuzzSplitOptions(f *testing.F) {
	f.Add("-HG1 --gpus-per-t 1 --comment 'a b' -M a,b --plugin x -k")
	f.Fuzz(func(t *testing.T, given string) {
		options, err := SplitOptions(given)
		if err != nil {
			return
		}
		again, err := SplitOptions(quote(options.words()...))
		if err != nil || !reflect.DeepEqual(again, options) {
			t.Errorf("%q is passed on as %q, which reads as %+v, %v", given, options.words(), again, err)
		}
	})
}

func FuzzParseQueue(f *testing.F) {
	f.Add("CLUSTER: west\n12_3\n12_[4-9:2,11%2] PD\n", 6)
	f.Fuzz(func(t *testing.T, printed string, index int) {
		if parseQueue(printed, "12").has(index) && !strings.Contains(printed, "12") {
			t.Errorf("%q does not show the job", printed)
		}
	})
}
