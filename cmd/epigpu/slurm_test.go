//go:build cgo && linux

package main

import (
	"fmt"
	"net"
	"os"
	"os/exec"
	"os/user"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/epigpu/epigpu/internal/testkit"
)

// The daemons listen on loopback alone, and keep everything in one folder.
const slurmConfiguration = `ClusterName=test
SlurmctldHost=localhost(127.0.0.1)
SlurmctldPort=%[2]d
SlurmdPort=%[3]d
SlurmUser=%[4]s
SlurmdUser=%[4]s
CommunicationParameters=NoInAddrAny,NoCtldInAddrAny
AuthType=auth/munge
CredType=cred/munge
AuthInfo=socket=%[1]s/munge
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
MailProg=/bin/true
StateSaveLocation=%[1]s/state
SlurmdSpoolDir=%[1]s/spool
SlurmctldPidFile=%[1]s/slurmctld.pid
SlurmdPidFile=%[1]s/slurmd.pid
SlurmctldLogFile=%[1]s/slurmctld.log
SlurmdLogFile=%[1]s/slurmd.log
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SchedulerParameters=sched_interval=1,batch_sched_delay=0
MaxArraySize=3
SlurmdParameters=config_overrides
ReturnToService=2
NodeName=localhost NodeAddr=127.0.0.1 CPUs=2 State=UNKNOWN
PartitionName=main Nodes=localhost Default=YES State=UP
PartitionName=other Nodes=localhost State=UP
`

// startSlurm runs a cluster of one node for the length of a test.
func startSlurm(t *testing.T) {
	t.Setenv("PATH", os.Getenv("PATH")+":/usr/sbin")
	testkit.Tools(t, "munged", "slurmctld", "slurmd", "sbatch")
	dir, err := os.MkdirTemp("", "slurm") //nolint:usetesting // a socket's path must be short
	testkit.OK(t, err)
	t.Cleanup(func() {
		for _, name := range []string{"slurmctld.log", "slurmd.log"} {
			log, _ := os.ReadFile(filepath.Join(dir, name)) // it is shown only if the test fails
			t.Logf("%s:\n%s", name, log[max(len(log)-2500, 0):])
		}
		os.RemoveAll(dir)
	})
	var ports []int
	for range 2 {
		listener, err := net.Listen("tcp", "127.0.0.1:0")
		testkit.OK(t, err)
		ports = append(ports, listener.Addr().(*net.TCPAddr).Port)
		testkit.OK(t, listener.Close())
	}
	me, err := user.Current()
	testkit.OK(t, err)
	at := func(name string) string { return filepath.Join(dir, name) }
	testkit.OK(t, os.WriteFile(at("slurm.conf"), fmt.Appendf(nil, slurmConfiguration, dir, ports[0], ports[1], me.Username), 0o600))
	testkit.OK(t, os.WriteFile(at("key"), []byte(strings.Repeat(dir, 8)), 0o600))
	t.Setenv("SLURM_CONF", at("slurm.conf"))
	t.Setenv(ownSlurm, "1")
	start := func(name string, args ...string) {
		daemon := exec.Command(name, args...)
		daemon.SysProcAttr = &syscall.SysProcAttr{Pdeathsig: syscall.SIGKILL}
		testkit.OK(t, daemon.Start())
		t.Cleanup(func() {
			_ = daemon.Process.Signal(syscall.SIGTERM) // it may have died, which the test has then found
			defer time.AfterFunc(10*time.Second, func() { _ = daemon.Process.Kill() }).Stop()
			_ = daemon.Wait()
		})
	}
	start("munged", "--foreground", "--force", "--socket", at("munge"), "--key-file", at("key"), "--pid-file", at("munged.pid"), "--seed-file", at("seed"))
	eventually(t, "munged", func() bool { return exists(at("munge")) })
	start("slurmctld", "-D")
	start("slurmd", "-D", "-N", "localhost")
	t.Cleanup(func() { slurmSays("scancel", "--user", me.Username) })
	eventually(t, "an idle node", func() bool { return slurmSays("sinfo", "-h", "-p", "main", "-o", "%t") == "idle" })
}

func slurmSays(name string, args ...string) string {
	printed, err := exec.Command(name, args...).CombinedOutput()
	if err != nil {
		return err.Error()
	}
	return strings.TrimSpace(string(printed))
}

func TestSlurmGivesTheSameBytes(t *testing.T) {
	testkit.Slow(t)
	startSlurm(t)
	t.Setenv(freshSeeds, "1")
	whole := t.TempDir()
	split := filepath.Join(t.TempDir(), `it's a "folder" $(touch no) %a`)
	testkit.OK(t, os.Mkdir(split, 0o700))
	args := append(strings.Fields("sweep reedfrost --population 500 --vary p=0.003,0.0045 --runs 9000000 --threads 1 --csv"), "a b;'c'.csv")
	shard := func(i int) string { return filepath.Join(split, "my shards", fmt.Sprintf("shard-%04d-of-0003", i)) }
	submit := func() string {
		printed, err := epigpu(t, split, slices.Concat(args, []string{"--slurm", "3", "--dir", "my shards", "--sbatch", "-p other --time=5"})...).Output()
		testkit.OK(t, err)
		return string(printed)
	}
	drained := func() bool { return slurmSays("squeue", "-h") == "" }

	array := regexp.MustCompile(`array (\d+), for shards 0-2 of 3`).FindStringSubmatch(submit())[1]
	if job := slurmSays("scontrol", "show", "job", array); !strings.Contains(job, "Partition=other") || !strings.Contains(job, "TimeLimit=00:05:00") {
		t.Errorf("the user's options were not passed on: %s", job)
	}
	eventually(t, "shard 1 to start", func() bool { return exists(shard(1) + ".epigpu") })
	slurmSays("scancel", array+"_1")
	eventually(t, "the first round", drained)
	if log, _ := os.ReadFile(filepath.Join(split, "my shards", "merge.log")); !strings.Contains(string(log), "shard-0001-of-0003.epigpu is unfinished") {
		t.Fatalf("the merge did not name the canceled shard: %s", log)
	}
	if again := submit(); !strings.Contains(again, "for shards 1 of 3") {
		t.Errorf("more than the missing shard was submitted: %s", again)
	}
	eventually(t, "the second round", drained)
	summary, _ := os.ReadFile(filepath.Join(split, "my shards", "merge.log"))
	seed := regexp.MustCompile(`seed (\d+)`).FindSubmatch(summary)
	if log, _ := os.ReadFile(filepath.Join(split, "my shards", "shard-1.log")); seed == nil || !strings.Contains(string(log), "going on from") {
		t.Fatalf("the shard did not go on from its checkpoint, or the merge failed: %s%s", log, summary)
	}
	testkit.OK(t, epigpu(t, whole, append(args, "--seed", string(seed[1]))...).Run())
	sameFiles(t, whole, split, args[len(args)-1])
}

// The cluster takes 3 tasks an array, so task 0 has the shards 0, 3 and 6.
func TestSlurmWithSeveralShardsATask(t *testing.T) {
	if testing.Short() {
		t.Skip("it waits for several rounds of Slurm's scheduler")
	}
	startSlurm(t)
	whole, split := t.TempDir(), t.TempDir()
	args := strings.Fields("run reedfrost --population 500 --p .0045 --runs 21000000 --seed 1 --csv counts.csv")
	submit := func(options string) (string, error) {
		printed, err := epigpu(t, split, slices.Concat(args, []string{"--slurm", "7", "--dir", "job", "--sbatch=" + options})...).Output()
		return string(printed), err
	}
	mustSubmit := func(options, want string) []string {
		t.Helper()
		printed, err := submit(options)
		match := regexp.MustCompile(want).FindStringSubmatch(printed)
		if err != nil || match == nil {
			t.Fatalf("got %q and %v, want %s", printed, err, want)
		}
		return match
	}
	log := func(name string) string {
		content, _ := os.ReadFile(filepath.Join(split, "job", name)) // a log that is missing says nothing
		return string(content)
	}

	if _, err := submit("-p nowhere"); err == nil || exists(filepath.Join(split, "job", "job.epigpu")) {
		t.Fatalf("a refused array gave %v, or has taken the folder", err)
	}
	ids := mustSubmit("-QH -c 1", `array (\d+), for shards 0-6 of 7.\nSubmitted the merge as job (\d+)`)
	array, merge := ids[1], ids[2]
	mustSubmit("-c 1", `^Job array \d+ is still in the queue.*\nThe merge is queued already`)

	// Task 0 is canceled in its second shard, while the other tasks and the merge are held.
	slurmSays("scontrol", "release", array+"_0")
	eventually(t, "shard 3 to start", func() bool { return exists(filepath.Join(split, "job", "shard-0003-of-0007.epigpu")) })
	slurmSays("scancel", array+"_0")
	eventually(t, "task 0 to end", func() bool { return slurmSays("squeue", "-h", "-t", "R,CG") == "" })
	if first := log("task-" + array + "-0.log"); !strings.Contains(first, ", 1 thread") || !strings.Contains(first, "interrupted; the same command goes on") {
		t.Fatalf("the task did not keep to one CPU, or the signal did not reach the program: %s", first)
	}
	second := mustSubmit("-c 1", `array (\d+), for shards 3,6 of 7.\nThe merge is queued already`)[1]
	if job := slurmSays("scontrol", "show", "job", merge); !strings.Contains(job, "afterany:"+array+"_") || !strings.Contains(job, "afterany:"+second+"_") {
		t.Errorf("the merge does not wait for both arrays: %s", job)
	}

	slurmSays("scontrol", "release", array+"_1,"+array+"_2,"+merge)
	eventually(t, "the merge", func() bool { return slurmSays("squeue", "-h") == "" })
	if resumed := log("task-" + second + "-0.log"); !strings.Contains(resumed, "going on from") {
		t.Errorf("shard 3 did not go on from its checkpoint: %s", resumed)
	}
	testkit.OK(t, epigpu(t, whole, args...).Run())
	sameFiles(t, whole, split, "counts.csv")
}
