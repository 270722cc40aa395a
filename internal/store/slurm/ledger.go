package slurm

import (
	"encoding/json"
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"

	"github.com/epigpu/epigpu/internal/base/fault"
	"github.com/epigpu/epigpu/internal/format/output"
	"github.com/epigpu/epigpu/internal/format/text"
)

const (
	ledgerVersion = 1
	// maxLedger is far more than the ledger of the most shards takes.
	maxLedger = 16 << 20
)

// A ledger lists the jobs that were submitted for a folder, and may still be queued.
type ledger struct {
	Version int     `json:"version"`
	Arrays  []array `json:"arrays"`
	Merge   *merge  `json:"merge,omitempty"`
}

// A jobID names a job. The cluster is empty unless sbatch named one.
type jobID struct {
	ID      string `json:"id"`
	Cluster string `json:"cluster,omitempty"`
}

// An array is a job array that makes some shards.
type array struct {
	jobID
	Shards []int `json:"shards"`
	// Tasks is 0 if a task's index is its shard. Otherwise the shards are dealt in turn to so many tasks.
	Tasks int `json:"tasks,omitempty"`
}

// task returns the index of the task that makes the i-th of the array's shards.
func (a array) task(i int) int {
	if a.Tasks == 0 {
		return a.Shards[i]
	}
	return i % a.Tasks
}

// A merge is the job that writes the outputs.
type merge struct {
	jobID
	// After has the ids of the arrays that it waits for.
	After []string `json:"after"`
	Flags []string `json:"flags"`
}

func ledgerPath(dir string) string { return filepath.Join(dir, "slurm.json") }

// readLedger returns an empty ledger for a folder that has none.
func readLedger(dir string) (ledger, error) {
	path := ledgerPath(dir)
	if _, err := os.Stat(path); errors.Is(err, fs.ErrNotExist) {
		return ledger{}, nil
	}
	content, err := text.ReadFile(path, maxLedger)
	var l ledger
	if err == nil {
		err = json.Unmarshal(content, &l)
	}
	if l.Version > ledgerVersion {
		return ledger{}, fault.At(path, "its version is %d, and this epigpu reads up to %d; use a newer one", l.Version, ledgerVersion)
	}
	if err != nil || !l.valid() {
		return ledger{}, fault.At(path, "the list of submitted jobs cannot be read; delete it once squeue shows none of them")
	}
	return l, nil
}

var wholeNumber = regexp.MustCompile(`^\d+$`)

func (l ledger) valid() bool {
	for _, a := range l.Arrays {
		if !wholeNumber.MatchString(a.ID) || a.Tasks < 0 {
			return false
		}
	}
	if l.Merge != nil && !wholeNumber.MatchString(l.Merge.ID) {
		return false
	}
	return l.Version >= 1
}

func (l ledger) write(dir string) error {
	l.Version = ledgerVersion
	return output.Write(ledgerPath(dir), func(w io.Writer) error { return json.NewEncoder(w).Encode(l) })
}

// arrayIDs returns the ids of all the arrays, which the merge must wait for.
func (l ledger) arrayIDs() (ids []string) {
	for _, a := range l.Arrays {
		ids = append(ids, a.ID)
	}
	return ids
}

// cluster returns the name of the cluster that the jobs are on. A job can wait only for those of its own cluster.
func (l ledger) cluster() string {
	switch {
	case len(l.Arrays) > 0:
		return l.Arrays[0].Cluster
	case l.Merge != nil:
		return l.Merge.Cluster
	}
	return ""
}
