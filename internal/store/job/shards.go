package job

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"

	"github.com/epigpu/epigpu/internal/base/fault"
)

// MaxShards is the limit on the parts of a job.
const MaxShards = 10_000

// shardPath is that of a shard's file, which is its checkpoint until it is done.
func shardPath(dir string, shard, shards int) string {
	return filepath.Join(dir, fmt.Sprintf("shard-%04d-of-%04d.epigpu", shard, shards))
}

var shardName = regexp.MustCompile(`^shard-\d+-of-\d+\.epigpu$`)

// manifestPath is that of the job as it was submitted, with no runs made.
func manifestPath(dir string) string { return filepath.Join(dir, "job.epigpu") }

// runsOfShard returns the runs first..end-1 of a point that fall to a shard. A point's runs are cut into as many
// portions as there are shards. The shards take turns from one point to the next, so that a sweep with few runs a
// point is shared out too. In a sweep, runs that an engine makes together stay together.
func (j *Job) runsOfShard(point, shard, shards int) (first, end int) {
	p := j.sessions[point].Plan
	groupSize := 1
	if j.sweep != nil {
		groupSize = max(p.RunsTogether, 1)
	}
	groups := (p.Runs + groupSize - 1) / groupSize
	portion := (shard + point) % shards
	firstGroup := portion * groups / shards
	endGroup := (portion + 1) * groups / shards
	return firstGroup * groupSize, min(endGroup*groupSize, p.Runs)
}

// Divide prepares a folder for the job's shards.
func (j *Job) Divide(dir string, shards int) error {
	j.Shards = shards
	if j.sweep == nil && j.Plan().Runs == 1 {
		return fault.New("a single run cannot be split; shards are for --runs and for sweeps")
	}
	return fault.Place("--dir", os.MkdirAll(dir, 0o777))
}

// TakeShard makes the job one shard, which goes on from whatever of it the folder holds. It reports whether
// that is all of it.
func (j *Job) TakeShard(dir string, shard int) (done bool, err error) {
	j.Shard = shard
	for i, s := range j.sessions {
		s.First, s.End = j.runsOfShard(i, shard, j.Shards)
		s.Next = s.First
	}
	path := shardPath(dir, shard, j.Shards)
	done, err = j.isFinishedPart(path)
	if done || err != nil {
		return done, err
	}
	if _, err := readHeader(path); err != nil { // a damaged shard is made again
		j.Checkpoint = path
		if !errors.Is(statError(path), os.ErrNotExist) {
			j.Warn(err.Error() + "; making it again")
		}
		return false, nil
	}
	j.Warn("note: going on from " + path)
	_, err = j.Adopt(path)
	return false, err
}

func statError(path string) error {
	_, err := os.Stat(path)
	return err
}

// isFinishedPart reports whether a file is a finished part of the job. It refuses one of another job.
func (j *Job) isFinishedPart(path string) (done bool, err error) {
	h, err := readHeader(path)
	if err != nil {
		return false, nil //nolint:nilerr // a file that is missing or damaged is not done
	}
	identity, err := j.identity()
	if err != nil {
		return false, err
	}
	if h.Identity != identity || h.Shards != j.Shards {
		return false, fault.At(path, "it is from another scenario, seed or number of shards; choose another --dir")
	}
	return h.Done, nil
}

// Missing lists the shards that a folder lacks, or holds unfinished or damaged.
func (j *Job) Missing(dir string) (missing []int, err error) {
	if _, err := j.isFinishedPart(manifestPath(dir)); err != nil {
		return nil, err
	}
	for shard := range j.Shards {
		done, err := j.isFinishedPart(shardPath(dir, shard, j.Shards))
		if err != nil {
			return nil, err
		}
		if !done {
			missing = append(missing, shard)
		}
	}
	return missing, nil
}

// Announce notes in a folder which job its shards must be of. If the job is then not submitted, withdraw
// frees the folder for another, unless the job had been announced before.
func (j *Job) Announce(dir string) (withdraw func() error, err error) {
	path := manifestPath(dir)
	withdraw = func() error { return os.Remove(path) }
	if statError(path) == nil {
		withdraw = func() error { return nil }
	}
	return withdraw, j.Store(path)
}

// Seed returns that of the job that was announced in a folder, or nil.
func Seed(dir string) *int64 {
	if h, err := readHeader(manifestPath(dir)); err == nil {
		return h.Points[0].Scenario.Seed
	}
	return nil
}

// Ranges writes numbers that are in order, as 0-3,7.
func Ranges(numbers []int) string {
	var parts []string
	for len(numbers) > 0 {
		length := 1 // of the consecutive numbers at the start
		for length < len(numbers) && numbers[length] == numbers[0]+length {
			length++
		}
		part := strconv.Itoa(numbers[0])
		if length > 1 {
			part += "-" + strconv.Itoa(numbers[length-1])
		}
		parts = append(parts, part)
		numbers = numbers[length:]
	}
	return strings.Join(parts, ",")
}
