// Package slurm hands the shards of a job to Slurm, as a job array and a merge that waits for it.
package slurm

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"

	"github.com/epigpu/epigpu/internal/base/fault"
	"github.com/epigpu/epigpu/internal/store/job"
)

// A Submission is what to run. Paths are absolute. Survey and then Plan prepare it for Submit or String.
type Submission struct {
	// Program runs in Folder with Arguments, and then --shard and --dir.
	Program, Folder string
	Arguments       []string
	// Merge has the flags for the merge.
	Merge  []string
	Dir    string
	Shards int
	// Options are the user's own, for sbatch.
	Options Options
	// Note takes remarks for the user.
	Note func(string)

	// queued lists the folder's jobs that Slurm still has.
	queued ledger
	// underWay marks the shards that a task in the queue will make.
	underWay map[int]bool
	// next is the array that is to be submitted.
	next array
	// unknownLimits is why the array keeps to Slurm's default limits, if it does.
	unknownLimits error
}

// Survey finds which of the jobs that were submitted for the folder are still queued or running.
func (s *Submission) Survey(ctx context.Context) error {
	earlier, err := readLedger(s.Dir)
	if err != nil {
		return err
	}
	err = s.keepQueued(ctx, earlier)
	if errors.Is(err, exec.ErrNotFound) {
		s.Note("there is no squeue to ask, so the jobs that were submitted before are taken to have ended")
		return nil
	}
	if err != nil {
		return fmt.Errorf("cannot tell which jobs are still queued: %w; try again, or delete %s if none is", err, ledgerPath(s.Dir))
	}
	return nil
}

func (s *Submission) keepQueued(ctx context.Context, earlier ledger) error {
	s.underWay = map[int]bool{}
	for _, a := range earlier.Arrays {
		tasks, err := askQueue(ctx, a.jobID)
		if err != nil {
			return err
		}
		if len(tasks) > 0 {
			s.queued.Arrays = append(s.queued.Arrays, a)
		}
		for i, shard := range a.Shards {
			s.underWay[shard] = s.underWay[shard] || tasks.has(a.task(i))
		}
	}
	if earlier.Merge == nil {
		return nil
	}
	tasks, err := askQueue(ctx, earlier.Merge.jobID)
	if len(tasks) > 0 {
		s.queued.Merge = earlier.Merge
	}
	return err
}

// Plan makes an array, within the cluster's limits, of the missing shards that are not under way.
func (s *Submission) Plan(ctx context.Context, missing []int) error {
	s.noteOptions()
	shards := slices.DeleteFunc(slices.Clone(missing), func(shard int) bool { return s.underWay[shard] })
	s.next = array{Shards: shards}
	if len(shards) == 0 {
		return nil
	}
	most := s.limits(ctx)
	if most.tasks == 0 {
		return fault.At("--slurm", "the cluster takes no job arrays, as its MaxArraySize is 0; submit each --shard I/N as a job of your own")
	}
	if slices.Max(shards) < most.indexes && len(shards) <= most.tasks {
		return nil
	}
	s.next.Tasks = min(len(shards), most.tasks)
	shardsPerTask := (len(shards) + s.next.Tasks - 1) / s.next.Tasks
	if shardsPerTask > 1 {
		whose := "the cluster's limit"
		if s.unknownLimits != nil {
			whose = "Slurm's default limit (scontrol did not tell the cluster's)"
		}
		s.Note(fmt.Sprintf("--slurm: %s is %d tasks an array, so a task makes up to %d shards in turn; its time limit must allow for that",
			whose, most.tasks, shardsPerTask))
	}
	return nil
}

// noteOptions remarks on the user's options that cannot hold.
func (s *Submission) noteOptions() {
	if s.Options.has("quiet") {
		s.Note("--sbatch: -Q and --quiet are not passed on, as epigpu needs the job's id from sbatch")
	}
	named, given := s.Options.lookUp("clusters")
	cluster := s.queued.cluster()
	if given && cluster != "" && named != "all" && !slices.Contains(strings.Split(named, ","), cluster) {
		s.Note("--sbatch: the folder has jobs in the queue of " + cluster + ", so any new ones go there too")
	}
	if s.Options.has("wait") && s.hasMatchingMerge() {
		s.Note("--sbatch: --wait cannot wait for a merge that is queued already")
	}
}

// limits returns those that hold on each of the clusters that the array may go to.
func (s *Submission) limits(ctx context.Context) limits {
	named, _ := s.Options.lookUp("clusters")
	clusters := cmp.Or(s.queued.cluster(), named, os.Getenv("SBATCH_CLUSTERS"), os.Getenv("SLURM_CLUSTERS"))
	least := limits{math.MaxInt, math.MaxInt}
	for cluster := range strings.SplitSeq(clusters, ",") {
		if cluster == "all" {
			// scontrol asks one cluster at a time, and we do not know the others' names.
			cluster = ""
			least = limits{defaultMaxArraySize, defaultMaxArraySize}
		}
		theirs, err := askLimits(ctx, cluster)
		s.unknownLimits = cmp.Or(s.unknownLimits, err)
		least.indexes = min(least.indexes, theirs.indexes)
		least.tasks = min(least.tasks, theirs.tasks)
	}
	return least
}

// Queued reports whether Slurm has any job of the folder's.
func (s *Submission) Queued() bool { return len(s.queued.Arrays) > 0 || s.queued.Merge != nil }

// Submit queues the array, if there is one, and sees to it that one merge waits for all arrays. It says what it does.
func (s *Submission) Submit(ctx context.Context, console io.Writer) error {
	if strings.Contains(s.Dir, `\`) {
		return fault.At("--dir", "Slurm cannot write its logs to a path that holds a backslash")
	}
	for _, a := range s.queued.Arrays {
		fmt.Fprintf(console, "Job array %s is still in the queue, and its tasks there are left as they are.\n", a.ID)
	}
	if len(s.next.Shards) > 0 {
		if err := s.submitArray(ctx, console); err != nil {
			return err
		}
	}
	if s.hasMatchingMerge() && s.extendMerge(ctx) {
		fmt.Fprintf(console, "The merge is queued already, as job %s.%s\n", s.queued.Merge.ID, s.whereSummary())
		return s.queued.write(s.Dir)
	}
	s.cancelMerge(ctx)
	return s.submitMerge(ctx, console)
}

func (s *Submission) submitArray(ctx context.Context, console io.Writer) error {
	err := s.arrayBatch().submit(ctx, func(id jobID) error {
		s.next.jobID = id
		s.queued.Arrays = append(s.queued.Arrays, s.next)
		fmt.Fprintf(console, "Submitted job array %s, for shards %s of %d.\n", id.ID, job.Ranges(s.next.Shards), s.Shards)
		return s.queued.write(s.Dir)
	})
	if err != nil && s.unknownLimits != nil && strings.Contains(err.Error(), "job array") {
		return fmt.Errorf("%w; scontrol did not tell the cluster's MaxArraySize, so try a smaller --slurm", err)
	}
	return err
}

// hasMatchingMerge reports whether a merge is queued that writes the outputs that are asked for.
func (s *Submission) hasMatchingMerge() bool {
	return s.queued.Merge != nil && slices.Equal(s.queued.Merge.Flags, s.Merge)
}

// extendMerge makes the queued merge wait for all the arrays, and reports whether it does. One that has begun cannot.
func (s *Submission) extendMerge(ctx context.Context) bool {
	m := s.queued.Merge
	ids := s.queued.arrayIDs()
	isNew := func(id string) bool { return !slices.Contains(m.After, id) }
	if !slices.ContainsFunc(ids, isNew) {
		return true
	}
	if _, err := ask(ctx, "scontrol", m.Cluster, "update", "JobId="+m.ID, "Dependency="+afterAny(ids)); err != nil {
		return false
	}
	m.After = ids
	return true
}

// cancelMerge ends a queued merge that would come too early, or write other outputs.
func (s *Submission) cancelMerge(ctx context.Context) {
	m := s.queued.Merge
	if m == nil {
		return
	}
	if _, err := ask(ctx, "scancel", m.Cluster, m.ID); err != nil {
		s.Note(fmt.Sprintf("a new merge takes the place of job %s, which could not be canceled: %v", m.ID, err))
		return
	}
	s.Note(fmt.Sprintf("a new merge takes the place of job %s, which is canceled", m.ID))
}

func (s *Submission) submitMerge(ctx context.Context, console io.Writer) error {
	after := s.queued.arrayIDs()
	taken := false
	err := s.mergeBatch(after).submit(ctx, func(id jobID) error {
		taken = true
		s.queued.Merge = &merge{jobID: id, After: after, Flags: s.Merge}
		fmt.Fprintf(console, "Submitted the merge as job %s.%s\n", id.ID, s.whereSummary())
		return s.queued.write(s.Dir)
	})
	if err != nil && !taken && len(after) > 0 {
		return fmt.Errorf("the array %s is submitted, but not its merge: %w; this command, with --sbatch options that suit a job without a GPU, "+
			"submits only the merge", strings.Join(after, " and "), err)
	}
	return err
}

// whereSummary names the merge's log, unless the user has chosen another.
func (s *Submission) whereSummary() string {
	if s.Options.has("output") {
		return ""
	}
	log := filepath.Join(s.Dir, "merge.log")
	if relative, err := filepath.Rel(s.Folder, log); err == nil && filepath.IsLocal(relative) {
		log = relative
	}
	return " Its summary will be in " + log + "."
}
