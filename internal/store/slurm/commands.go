package slurm

import (
	"bufio"
	"cmp"
	"context"
	"fmt"
	"os"
	"os/exec"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"
)

// ask runs one of Slurm's commands for a cluster, or with no name for the local one.
func ask(ctx context.Context, program, cluster string, args ...string) (string, error) {
	if cluster != "" {
		args = append([]string{"--clusters=" + cluster}, args...)
	}
	command := exec.CommandContext(ctx, program, args...)
	// The user's defaults could hide a job, or lead to another cluster.
	command.Env = slices.DeleteFunc(os.Environ(), userDefault.MatchString)
	command.WaitDelay = time.Second
	var stderr strings.Builder
	command.Stderr = &stderr
	printed, err := command.Output()
	if err != nil {
		return "", fmt.Errorf("%s: %w", program, withStderr(err, stderr.String()))
	}
	return string(printed), nil
}

var userDefault = regexp.MustCompile(`^(SQUEUE_|SCANCEL_|SLURM_CLUSTERS=)`)

// limits are those of a cluster on a job array.
type limits struct {
	// indexes is Slurm's MaxArraySize. The largest index of a task is one less.
	indexes int
	// tasks is the most that one array may have.
	tasks int
}

const defaultMaxArraySize = 1001

var (
	maxArraySize  = regexp.MustCompile(`(?im)^\s*MaxArraySize\s*=\s*(\d{1,9})`)
	maxArrayTasks = regexp.MustCompile(`(?im)^\s*SchedulerParameters\s*=.*\bmax_array_tasks=([1-9]\d{0,8})`)
)

// askLimits returns a cluster's limits. If scontrol fails, it returns Slurm's defaults with the error.
func askLimits(ctx context.Context, cluster string) (limits, error) {
	const timeout = 30 * time.Second
	ctx, cancel := context.WithTimeout(ctx, timeout)
	defer cancel()
	configuration, err := ask(ctx, "scontrol", cluster, "show", "config")
	setting := func(pattern *regexp.Regexp, otherwise int) int {
		match := pattern.FindStringSubmatch(configuration)
		if match == nil {
			return otherwise
		}
		n, _ := strconv.Atoi(match[1]) // It has at most 9 digits.
		return n
	}
	indexes := setting(maxArraySize, defaultMaxArraySize)
	tasks := min(indexes, setting(maxArrayTasks, indexes))
	return limits{indexes: indexes, tasks: tasks}, err
}

// queuedTasks lists the tasks of a job that squeue shows. It is empty if the job has ended.
type queuedTasks []span

// A span is the indexes from first to last, at some step.
type span struct{ first, last, step int }

var everyTask = span{0, 1 << 30, 1}

func (spans queuedTasks) has(index int) bool {
	for _, s := range spans {
		if index >= s.first && index <= s.last && (index-s.first)%s.step == 0 {
			return true
		}
	}
	return false
}

// askQueue returns what is left of a job.
func askQueue(ctx context.Context, job jobID) (queuedTasks, error) {
	const noHeader, taskByTask, onlyIDs = "--noheader", "--array", "--format=%i"
	printed, err := ask(ctx, "squeue", job.Cluster, noHeader, taskByTask, onlyIDs, "--jobs="+job.ID)
	if err != nil && strings.Contains(strings.ToLower(err.Error()), "invalid job id") {
		return nil, nil // Slurm forgets a job some minutes after its end.
	}
	if err != nil {
		// Its manual does not promise those words. The whole queue tells a forgotten job from a failure.
		printed, err = ask(ctx, "squeue", job.Cluster, noHeader, taskByTask, onlyIDs, "--all")
	}
	return parseQueue(printed, job.ID), err
}

var spanSpelling = regexp.MustCompile(`^(\d{1,9})(?:-(\d{1,9})(?::([1-9]\d{0,8}))?)?(?:%\d+)?$`)

// parseQueue reads lines that start with 12, 12_3 or 12_[4-9,11%2]. Indexes that cannot be read, as squeue
// cuts a long list short, count as all: it is better to submit a shard later than twice.
func parseQueue(printed, id string) (spans queuedTasks) {
	for line := range strings.Lines(printed) {
		fields := strings.Fields(line)
		if len(fields) == 0 {
			continue
		}
		job, indexes, _ := strings.Cut(fields[0], "_")
		if job != id {
			continue
		}
		for part := range strings.SplitSeq(strings.Trim(indexes, "[]"), ",") {
			match := spanSpelling.FindStringSubmatch(part)
			if match == nil || strings.HasPrefix(indexes, "[") != strings.HasSuffix(indexes, "]") {
				return queuedTasks{everyTask}
			}
			first, _ := strconv.Atoi(match[1]) // Each has at most 9 digits.
			last, _ := strconv.Atoi(cmp.Or(match[2], match[1]))
			step, _ := strconv.Atoi(cmp.Or(match[3], "1"))
			spans = append(spans, span{first, last, step})
		}
	}
	return spans
}

// A batch is what sbatch is given.
type batch struct {
	options     []string
	script      string
	environment []string
}

// acceptance is what sbatch prints of a job, with --parsable or under a site's wrapper that drops it.
var acceptance = regexp.MustCompile(`^(?:Submitted batch job )?(\d+)(?:(?:;| on cluster )(\S*))?$`)

// submit runs sbatch. It calls taken as soon as the job has an id, since with --wait sbatch goes on until the job ends.
func (b batch) submit(ctx context.Context, taken func(jobID) error) error {
	command := exec.CommandContext(ctx, "sbatch", append([]string{"--parsable"}, b.options...)...)
	var stderr strings.Builder
	command.Stdin = strings.NewReader(b.script)
	command.Stderr = &stderr
	command.Env = b.environment
	printed, err := command.StdoutPipe()
	if err == nil {
		err = command.Start()
	}
	if err != nil {
		return fmt.Errorf("%w; run this where Slurm is installed, or see the script with --dry-run", err)
	}
	var id, remarks string
	var takenErr error
	lines := bufio.NewScanner(printed)
	for lines.Scan() {
		match := acceptance.FindStringSubmatch(strings.TrimSpace(lines.Text()))
		if match == nil || id != "" {
			remarks += lines.Text() + "\n"
			continue
		}
		id = match[1]
		takenErr = taken(jobID{ID: id, Cluster: match[2]})
	}
	err = command.Wait()
	remarks = stderr.String() + remarks
	switch {
	case id == "":
		return fmt.Errorf("sbatch took no job: %s", cmp.Or(strings.TrimSpace(remarks), "it printed nothing"))
	case err != nil:
		return fmt.Errorf("sbatch took job %s, and then failed: %w", id, withStderr(err, remarks))
	}
	fmt.Fprint(os.Stderr, remarks)
	return takenErr
}

// withStderr puts what a failed command printed in front of its exit status.
func withStderr(err error, stderr string) error {
	stderr = strings.TrimSpace(stderr)
	if stderr == "" {
		return err
	}
	return fmt.Errorf("%s (%w)", stderr, err)
}
