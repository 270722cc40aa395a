package job

import (
	"cmp"
	"fmt"
	"io"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/epigpu/epigpu/internal/base/fault"
	"github.com/epigpu/epigpu/internal/plan"
	"github.com/epigpu/epigpu/internal/run"
)

// Merge puts the shards in a folder together. Its error names each that is not as it should be.
func Merge(planner *plan.Planner, dir string) (*Job, error) {
	shards, err := checkFolder(dir)
	if err != nil {
		return nil, err
	}
	j, err := Load(planner, shardPath(dir, 0, shards))
	if err != nil {
		return nil, err
	}
	j.closeStored()
	if err := j.addOtherShards(dir); err != nil {
		j.Close()
		return nil, err
	}
	return j, nil
}

// addOtherShards turns shard 0 into the whole job.
func (j *Job) addOtherShards(dir string) error {
	for shard := 1; shard < j.Shards; shard++ {
		if err := j.addShard(shardPath(dir, shard, j.Shards)); err != nil {
			return err
		}
	}
	for _, s := range j.sessions {
		if s.Totals.Runs != int64(s.Plan.Runs) {
			return fault.Place(dir, run.ErrMisfit)
		}
		s.First = 0
		s.Next = s.Plan.Runs
		s.End = s.Plan.Runs
	}
	j.Shards = 0
	j.source = dir
	return nil
}

// addShard adds the totals and the rows of the next shard.
func (j *Job) addShard(path string) error {
	stored, h, err := open(path)
	if err != nil {
		return err
	}
	defer stored.Close()
	if len(h.Points) != len(j.sessions) {
		return fault.Place(path, run.ErrMisfit)
	}
	for i, point := range h.Points {
		s := j.sessions[i]
		part := &run.Session{Plan: s.Plan}
		if err := part.Restore(point); err != nil {
			return fault.Place(path, err)
		}
		before := j.Backend()
		if before != "" && part.Backend != "" && (part.Backend != before || h.Arch != j.arch) {
			return fault.At(path, "%s repeats exactly only on one back end and architecture: this was made on %s (%s), and an earlier shard on %s (%s)",
				s.Plan.Scenario.Model, part.Backend, h.Arch, before, j.arch)
		}
		if part.Totals.Nodes != s.Totals.Nodes {
			return fault.Place(path, run.ErrMisfit)
		}
		mergeSession(s, part)
	}
	_, err = io.Copy(j.rows, stored)
	return err
}

// mergeSession adds later runs to a session. It keeps a time series or a table only if both have it.
func mergeSession(s, later *run.Session) {
	s.Absorb(later)
	s.Backend = addName(s.Backend, later.Backend)
	s.Device = addName(s.Device, later.Device)
}

// addName adds a back end or a device to a list such as "cpu + gpu", unless it is there already.
func addName(list, name string) string {
	if list == "" || name == "" || slices.Contains(strings.Split(list, " + "), name) {
		return cmp.Or(list, name)
	}
	return list + " + " + name
}

// A division is a job and the number of its shards. Only shards of the same division can be merged.
type division struct {
	identity string
	shards   int
}

func (h *header) division() division { return division{h.Identity, h.Shards} }

// A folderContent is what was found in a folder of shards.
type folderContent struct {
	// headers has those of the shards that can be read, and problems has what is wrong with a shard. Both go by path.
	headers  map[string]*header
	problems map[string]string
	// wanted is the division that the folder is for: the one that was announced, or else that of most shards.
	wanted division
}

func readFolder(dir string) (*folderContent, error) {
	entries, err := os.ReadDir(dir)
	if err != nil {
		return nil, fault.Place(dir, err)
	}
	content := &folderContent{headers: map[string]*header{}, problems: map[string]string{}}
	counts := map[division]int{}
	for _, entry := range entries {
		if !shardName.MatchString(entry.Name()) {
			continue
		}
		path := filepath.Join(dir, entry.Name())
		h, err := readHeader(path)
		if err != nil {
			content.problems[path] = err.Error()
			continue
		}
		h.Points = nil // the totals of all the shards might not fit in memory
		content.headers[path] = h
		counts[h.division()]++
		if counts[h.division()] > counts[content.wanted] {
			content.wanted = h.division()
		}
	}
	if announced, err := readHeader(manifestPath(dir)); err == nil {
		content.wanted = announced.division()
	}
	return content, nil
}

// checkFolder makes sure that a folder holds all the shards of one job, finished, and no others. It returns their number.
func checkFolder(dir string) (shards int, err error) {
	content, err := readFolder(dir)
	if err != nil {
		return 0, err
	}
	for path, h := range content.headers {
		switch {
		case h.division() != content.wanted:
			content.problems[path] = path + " is from another scenario, seed or number of shards"
		case path != shardPath(dir, h.Shard, h.Shards):
			content.problems[path] = fmt.Sprintf("%s is really shard %d", path, h.Shard)
		case !h.Done:
			content.problems[path] = path + " is unfinished"
		}
	}
	shards = content.wanted.shards
	var missing []int
	for shard := range shards {
		path := shardPath(dir, shard, shards)
		if content.headers[path] == nil && content.problems[path] == "" {
			missing = append(missing, shard)
		}
	}
	problems := slices.Sorted(maps.Values(content.problems))
	if missing != nil {
		problems = append(problems, fmt.Sprintf("missing from %s: shard %s of %d", dir, Ranges(missing), shards))
	}
	if problems != nil {
		return 0, fault.New("%s", strings.Join(problems, "; "))
	}
	if len(content.headers) == 0 {
		return 0, fault.New("%s holds no shards", dir)
	}
	return shards, nil
}
