package job

import (
	"cmp"
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"time"

	"github.com/epigpu/epigpu/internal/analysis/sweep"
	"github.com/epigpu/epigpu/internal/base/fault"
	"github.com/epigpu/epigpu/internal/base/memory"
	"github.com/epigpu/epigpu/internal/format/codec"
	"github.com/epigpu/epigpu/internal/models"
	"github.com/epigpu/epigpu/internal/report"
	"github.com/epigpu/epigpu/internal/run"
	"github.com/epigpu/epigpu/internal/store/archive"
	"github.com/epigpu/epigpu/model"
)

// headerVersion is that of the files that this build writes. From version 2 on, a state names its layout and a
// scenario its rules. The first release wrote no version.
const headerVersion = 2

// jsonCopies is how many times its own length a JSON text takes while it is made, or read. Package json holds it
// whole, in a buffer that doubles.
const jsonCopies = 4

// A stored job is an archive of three sections: this header as JSON, the rowLog, and the state of the run
// that was under way.
type header struct {
	Version int `json:"version"`
	// Identity is the same for all the shards and checkpoints of one job.
	Identity string `json:"identity"`
	Shard    int    `json:"shard"`
	Shards   int    `json:"shards"`
	Done     bool   `json:"done"`
	// Folder is the working folder, from which paths count.
	Folder string `json:"folder"`
	// Inputs has the hash of each file that the scenarios read, by its path.
	Inputs  map[string]string `json:"inputs"`
	Outputs report.Outputs    `json:"outputs"`
	Every   time.Duration     `json:"every_nanoseconds"`
	Arch    string            `json:"arch"`
	// Axes is empty for a run.
	Axes   []sweep.Axis    `json:"axes"`
	Points []*run.Snapshot `json:"points"`
	// Empty has the points of a sweep that cannot run.
	Empty []sweep.EmptyPoint `json:"empty,omitempty"`
}

// open checks a stored job and reads its header. The archive then stands at the rows.
func open(path string) (*archive.Reader, *header, error) {
	stored, err := archive.Open(path)
	if err != nil {
		return nil, nil, err
	}
	h := &header{}
	if err := checkRoomFor(stored); err != nil {
		stored.Close()
		return nil, nil, fmt.Errorf("%s: %w", path, err)
	}
	err = cmp.Or(json.NewDecoder(stored).Decode(h), stored.Next())
	switch {
	case h.Version > headerVersion:
		err = fmt.Errorf("it has version %d, and this epigpu reads only up to %d; upgrade epigpu", h.Version, headerVersion)
	case err != nil:
		err = fmt.Errorf("its header cannot be read: %w", err)
	case !h.valid():
		err = codec.Invalid("its header")
	case h.Version < headerVersion:
		h.keepFirstRules()
	}
	if err != nil {
		stored.Close()
		return nil, nil, fault.At(path, "%v", err)
	}
	return stored, h, nil
}

// checkRoomFor refuses a header that would not fit in memory, as text and then as totals.
func checkRoomFor(stored *archive.Reader) error {
	length, err := stored.FirstLength()
	if err != nil {
		return fault.New("%v", codec.Invalid("its header"))
	}
	return memory.Check((jsonCopies + 2) * length)
}

// readHeader reads only the header of a stored job.
func readHeader(path string) (*header, error) {
	stored, h, err := open(path)
	if err == nil {
		stored.Close()
	}
	return h, err
}

// valid reports whether a header that was read from a file is whole, and agrees with itself.
func (h *header) valid() bool {
	points := 1
	for _, axis := range h.Axes {
		points = min(points*len(axis.Values), sweep.MaxPoints+1) // the limit keeps the product from overflowing
	}
	if len(h.Points) == 0 || len(h.Points)+len(h.Empty) != points {
		return false
	}
	for i, empty := range h.Empty {
		if !codec.Within(0, points-1, empty.Index) || i > 0 && empty.Index <= h.Empty[i-1].Index {
			return false
		}
	}
	underWay := 0
	for _, point := range h.Points {
		if !h.validPoint(point) {
			return false
		}
		if point.HasState() {
			underWay++
		}
	}
	validShard := codec.Within(0, MaxShards, h.Shards) && codec.Within(0, max(h.Shards-1, 0), h.Shard)
	return validShard && underWay <= 1 && h.Every >= 0
}

// validPoint reports whether a point has all its parts, and the model of the first point.
func (h *header) validPoint(point *run.Snapshot) bool {
	if point == nil || point.Scenario == nil || point.Scenario.Seed == nil || point.Totals == nil {
		return false
	}
	if point.Scenario.Model != h.Points[0].Scenario.Model {
		return false
	}
	// Only a shard has a part of a point's runs.
	hasAllRuns := point.First == 0 && point.End == max(point.Scenario.Runs, 1)
	return hasAllRuns || h.Shards != 0
}

// keepFirstRules migrates a header of the first release, so that its job ends as it would have then. The identity
// follows, which lets shards from then and from now be merged.
func (h *header) keepFirstRules() {
	var scenarios []*model.Scenario
	for _, point := range h.Points {
		scenarios = append(scenarios, point.Scenario)
	}
	planner := models.NewPlanner()
	if !slices.ContainsFunc(scenarios, planner.DependsOnRules) {
		return
	}
	for _, s := range scenarios {
		planner.FollowFirstRules(s)
	}
	h.Identity = identityOf(scenarios, h.Inputs, h.Axes)
}

// HasFirstRules reports whether a checkpoint holds unfinished work, or a folder holds shards, that keep to the
// rules of the first release. A command that is to go on with them must do the same. Either path may be empty.
func HasFirstRules(checkpoint, dir string) bool {
	follows := func(h *header) bool { return h.Points[0].Scenario.Rules == model.FirstRules }
	if info, err := os.Stat(checkpoint); err == nil && info.Mode().IsRegular() {
		h, err := readHeader(checkpoint)
		return err == nil && !h.Done && follows(h)
	}
	entries, _ := os.ReadDir(dir) // no folder, no shards
	for _, entry := range entries {
		path := filepath.Join(dir, entry.Name())
		if path != manifestPath(dir) && !shardName.MatchString(entry.Name()) {
			continue
		}
		if h, err := readHeader(path); err == nil {
			return follows(h)
		}
	}
	return false
}
