package job

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/epigpu/epigpu/internal/base/fault"
	"github.com/epigpu/epigpu/internal/plan"
	"github.com/epigpu/epigpu/internal/run"
)

// MaxShards is the limit on the parts of a job.
const MaxShards = 10_000

// A shard's file is its own checkpoint, until it is done.
func shardPath(dir string, shard, shards int) string {
	return filepath.Join(dir, fmt.Sprintf("shard-%04d-of-%04d.epigpu", shard, shards))
}

var shardName = regexp.MustCompile(`^shard-\d+-of-\d+\.epigpu$`)

// manifestPath is that of the job as it was submitted, with no runs made.
func manifestPath(dir string) string { return filepath.Join(dir, "job.epigpu") }

// part returns the runs of a point that fall to a shard. The shards take turns from one point to the next,
// so that a sweep with few runs a point is shared out too.
func (j *Job) part(point, shard, shards int) (first, end int) {
	p, grain := j.sessions[point].Plan, 1
	if j.sweep != nil {
		grain = max(p.RunsTogether, 1)
	}
	grains, turn := (p.Runs+grain-1)/grain, (shard+point)%shards
	return turn * grains / shards * grain, min((turn+1)*grains/shards*grain, p.Runs)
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
		s.First, s.End = j.part(i, shard, j.Shards)
		s.Next = s.First
	}
	path := shardPath(dir, shard, j.Shards)
	done, err = j.holds(path)
	if done || err != nil {
		return done, err
	}
	if _, err := peek(path); err != nil { // a damaged shard is made again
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

// holds reports whether a file is a finished part of the job. It refuses one of another job.
func (j *Job) holds(path string) (done bool, err error) {
	h, missing := peek(path)
	if missing != nil {
		return false, nil //nolint:nilerr // it is not done
	}
	identity, err := j.identity()
	if err == nil && (h.Identity != identity || h.Shards != j.Shards) {
		err = fault.At(path, "it is from another scenario, seed or number of shards; choose another --dir")
	}
	return h.Done && err == nil, err
}

// Missing lists the shards that a folder lacks, or holds unfinished or damaged.
func (j *Job) Missing(dir string) (missing []int, err error) {
	if _, err := j.holds(manifestPath(dir)); err != nil {
		return nil, err
	}
	for shard := range j.Shards {
		done, err := j.holds(shardPath(dir, shard, j.Shards))
		if err != nil {
			return nil, err
		} else if !done {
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
	if h, err := peek(manifestPath(dir)); err == nil {
		return h.Points[0].Scenario.Seed
	}
	return nil
}

// Merge puts the shards in a folder together. Its error names each that is not as it should be.
func Merge(planner *plan.Planner, dir string) (*Job, error) {
	standard, err := survey(dir)
	if err != nil {
		return nil, err
	}
	j, err := Load(planner, shardPath(dir, 0, standard.Shards))
	if err != nil {
		return nil, err
	}
	j.release()
	for shard := 1; shard < j.Shards && err == nil; shard++ {
		err = j.absorb(shardPath(dir, shard, j.Shards))
	}
	for _, s := range j.sessions {
		s.First = 0
		s.Next = s.Plan.Runs
		s.End = s.Plan.Runs
		if err == nil && s.Totals.Runs != int64(s.End) {
			err = fault.Place(dir, run.ErrMisfit)
		}
	}
	j.Shards, j.source = 0, dir
	if err != nil {
		j.Close()
	}
	return j, err
}

// survey finds which job a folder is of: the announced one, or else that of most shards.
func survey(dir string) (standard *header, err error) {
	entries, err := os.ReadDir(dir)
	if err != nil {
		return nil, fault.Place(dir, err)
	}
	kind := func(h *header) string { return fmt.Sprint(h.Identity, h.Shards) }
	headers := map[string]*header{}
	votes := map[string]int{}
	faults := map[string]string{}
	for _, entry := range slices.DeleteFunc(entries, func(e os.DirEntry) bool { return !shardName.MatchString(e.Name()) }) {
		path := filepath.Join(dir, entry.Name())
		h, err := peek(path)
		if err != nil {
			faults[path] = err.Error()
			continue
		}
		h.Points, headers[path], votes[kind(h)] = nil, h, votes[kind(h)]+1
		if standard == nil || votes[kind(h)] > votes[kind(standard)] {
			standard = h
		}
	}
	if announced, err := peek(manifestPath(dir)); err == nil {
		standard = announced
	}
	for path, h := range headers {
		switch {
		case kind(h) != kind(standard):
			faults[path] = path + " is from another scenario, seed or number of shards"
		case path != shardPath(dir, h.Shard, h.Shards):
			faults[path] = fmt.Sprintf("%s is really shard %d", path, h.Shard)
		case !h.Done:
			faults[path] = path + " is unfinished"
		}
	}
	var missing []int
	for shard := 0; standard != nil && shard < standard.Shards; shard++ {
		if path := shardPath(dir, shard, standard.Shards); headers[path] == nil && faults[path] == "" {
			missing = append(missing, shard)
		}
	}
	problems := slices.Sorted(maps.Values(faults))
	if missing != nil {
		problems = append(problems, fmt.Sprintf("missing from %s: shard %s of %d", dir, Ranges(missing), standard.Shards))
	}
	if problems != nil || standard == nil {
		return nil, fault.New("%s", cmp.Or(strings.Join(problems, "; "), dir+" holds no shards"))
	}
	return standard, nil
}

// Ranges writes numbers that are in order, as 0-3,7.
func Ranges(numbers []int) string {
	var parts []string
	for i := 0; i < len(numbers); i++ {
		part, first := strconv.Itoa(numbers[i]), i
		for i+1 < len(numbers) && numbers[i+1] == numbers[i]+1 {
			i++
		}
		if i > first {
			part += "-" + strconv.Itoa(numbers[i])
		}
		parts = append(parts, part)
	}
	return strings.Join(parts, ",")
}

// absorb adds the next shard.
func (j *Job) absorb(path string) error {
	stored, h, err := open(path)
	if err != nil {
		return err
	}
	defer stored.Close()
	if len(h.Points) != len(j.sessions) {
		return fault.Place(path, run.ErrMisfit)
	}
	for i, point := range h.Points {
		s, part := j.sessions[i], run.Session{Plan: j.sessions[i].Plan}
		if err := part.Restore(point); err != nil {
			return fault.Place(path, err)
		}
		if before := j.Backend(); before != "" && part.Backend != "" && (part.Backend != before || h.Arch != j.arch) {
			return fault.At(path, "%s repeats exactly only on one back end and architecture: this was made on %s (%s), and an earlier shard on %s (%s)",
				s.Plan.Scenario.Model, part.Backend, h.Arch, before, j.arch)
		}
		if part.Totals.Nodes != s.Totals.Nodes {
			return fault.Place(path, run.ErrMisfit)
		}
		if part.Totals.Columns != s.Totals.Columns { // one of them had no room to keep it unasked
			s.Totals.DropSeries()
			part.Totals.DropSeries()
		}
		s.Totals.Rows = s.Totals.Rows && part.Totals.Rows
		s.Totals.Events = s.Totals.Events && part.Totals.Events
		s.Totals.Merge(part.Totals)
		s.Elapsed, s.Backend, s.Device = s.Elapsed+part.Elapsed, together(s.Backend, part.Backend), together(s.Device, part.Device)
	}
	_, err = io.Copy(j.rows, stored)
	return err
}

// together lists the different back ends or devices that have had a part.
func together(list, name string) string {
	if list == "" || name == "" || slices.Contains(strings.Split(list, " + "), name) {
		return cmp.Or(list, name)
	}
	return list + " + " + name
}
