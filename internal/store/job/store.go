package job

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"runtime"
	"time"

	"github.com/epigpu/epigpu/internal/analysis/sweep"
	"github.com/epigpu/epigpu/internal/base/fault"
	"github.com/epigpu/epigpu/internal/base/memory"
	"github.com/epigpu/epigpu/internal/engine"
	"github.com/epigpu/epigpu/internal/ensemble"
	"github.com/epigpu/epigpu/internal/format/codec"
	"github.com/epigpu/epigpu/internal/format/output"
	"github.com/epigpu/epigpu/internal/plan"
	"github.com/epigpu/epigpu/internal/run"
	"github.com/epigpu/epigpu/internal/store/archive"
)

// save replaces the checkpoint, if the job has one.
func (j *Job) save() error {
	defer func() { j.lastSave = time.Now() }()
	if j.Checkpoint == "" {
		return nil
	}
	return j.Store(j.Checkpoint)
}

// Store writes the job as it stands.
func (j *Job) Store(path string) error {
	h, err := j.header()
	if err != nil {
		return err
	}
	rows := j.rows
	writeState := func(io.Writer) error { return nil }
	bytes := 0
	for i, snapshot := range h.Points {
		bytes += snapshot.Bytes()
		if snapshot.HasState() {
			writeState = j.sessions[i].WriteState
		}
		if j.sweep == nil && snapshot.Next == snapshot.First { // with no run complete, any rows are of runs that will be made again
			rows = nil
		}
	}
	if err := memory.Check(jsonCopies * bytes); err != nil {
		return fmt.Errorf("cannot write %s: %w", path, err)
	}
	writeHeader := func(w io.Writer) error { return json.NewEncoder(w).Encode(h) }
	writeRows := func(w io.Writer) error {
		_, err := io.Copy(w, rows.content())
		return err
	}
	return output.Write(path, func(w io.Writer) error { return archive.Write(w, writeHeader, writeRows, writeState) })
}

// header describes the job as it stands.
func (j *Job) header() (*header, error) {
	identity, err := j.identity()
	if err != nil {
		return nil, err
	}
	folder, _ := os.Getwd() // without it, paths count from where the job is resumed
	h := &header{
		Version:  headerVersion,
		Identity: identity,
		Shard:    j.Shard,
		Shards:   j.Shards,
		Done:     j.Done(),
		Folder:   folder,
		Inputs:   j.inputs,
		Outputs:  j.Outputs,
		Every:    j.Every,
		Arch:     j.arch,
	}
	if j.sweep != nil {
		h.Axes, h.Empty = j.sweep.Axes, j.sweep.Empty
	}
	for _, s := range j.sessions {
		h.Points = append(h.Points, s.Snapshot())
	}
	return h, nil
}

// Load reads a stored job. Its outputs are the ones that it was given, in the places that were meant.
func Load(planner *plan.Planner, path string) (*Job, error) {
	stored, h, err := open(path)
	if err != nil {
		return nil, err
	}
	j := &Job{Outputs: h.Outputs, Shard: h.Shard, Shards: h.Shards, Every: h.Every, inputs: map[string]string{}}
	if here, _ := os.Getwd(); here != h.Folder {
		j.Outputs.Within(h.Folder)
	}
	j.stored = stored
	err = j.replan(planner, h, filepath.Dir(path))
	if err == nil {
		err = j.restore(stored, h, path)
	}
	if err != nil {
		j.Close()
		return nil, fault.Place(path, err)
	}
	return j, nil
}

// replan makes the plans again. An input is looked for where its path now leads, where it led then, and
// beside the stored job.
func (j *Job) replan(planner *plan.Planner, h *header, beside string) error {
	found := map[string]string{}
	for path, hash := range h.Inputs {
		for _, place := range []string{path, filepath.Join(h.Folder, path), filepath.Join(beside, filepath.Base(path))} {
			if now, _ := hashFile(place); now == hash { // a file that cannot be read is not the one
				found[path] = place
				j.inputs[place] = hash
				break
			}
		}
		if found[path] == "" {
			return fault.New("its input %s is missing or has changed; put the original back, or beside this file", path)
		}
	}
	for _, point := range h.Points {
		for _, path := range point.Scenario.Inputs() {
			*path = found[*path]
		}
		p, err := planner.New(point.Scenario)
		if err != nil {
			return err
		}
		j.sessions = append(j.sessions, &run.Session{Plan: p})
	}
	if len(h.Axes) > 0 {
		j.sweep = &sweep.Sweep{Axes: h.Axes, Points: j.sessions, Empty: h.Empty}
	}
	return nil
}

// restore goes on from a stored job of the same identity, whose archive stands at the rows.
func (j *Job) restore(stored *archive.Reader, h *header, path string) (err error) {
	j.stored = stored
	j.source = path
	j.arch = h.Arch
	for i, point := range h.Points {
		if err := j.sessions[i].Restore(point); err != nil {
			return err
		}
		if point.HasState() {
			j.underWay = point
			j.underWayPoint = i
		}
	}
	j.rows, err = newRowLog(path)
	if err != nil {
		return err
	}
	_, err = io.Copy(j.rows, stored)
	return errors.Join(err, stored.Next())
}

// rewind takes a session's run up from the checkpoint, if that holds it under way, on the back end that has replaced a GPU.
// A model in continuous time starts again, as its bits depend on the back end.
func (j *Job) rewind(b engine.Backend, point int) error {
	s := j.sessions[point]
	if j.Checkpoint == "" || !s.Plan.Stepped {
		return nil
	}
	stored, h, err := open(j.Checkpoint)
	if err != nil {
		return err
	}
	defer stored.Close()
	if point >= len(h.Points) || !h.Points[point].HasState() || h.Points[point].Next != s.Next {
		return nil
	}
	// The state comes after the rows.
	if _, err := io.Copy(io.Discard, stored); err != nil {
		return err
	}
	if err := stored.Next(); err != nil {
		return err
	}
	return s.RestoreState(b, h.Points[point], stored)
}

// nameSource names the stored job in an error that is about its content.
func (j *Job) nameSource(err error) error {
	if errors.Is(err, codec.ErrInvalid) || errors.Is(err, fault.ErrInput) {
		return fault.Place(j.source, err)
	}
	return err
}

// replayRows hands out the rows of the runs that were stored, and refuses any that do not fit them.
func (j *Job) replayRows(emit func(ensemble.Tables) error) error {
	s := j.sessions[0]
	rows, paths := 0, 0
	err := j.rows.replay(func(_ int, tables ensemble.Tables) error {
		hasStrayEvents := len(tables.Events) > 0 && !s.Plan.ListsInfections
		if hasStrayEvents || !tables.Valid(s.Totals.Schema, s.Plan.Population) {
			return errRows
		}
		rows += len(tables.Outcomes) / (1 + s.Totals.Outcomes) // a row starts with the number of its run
		if len(tables.Solved) > 0 {
			rows++
		}
		paths += len(tables.Paths)
		return emit(tables)
	})
	lacksRows := s.Totals.Rows && int64(rows) != s.Totals.Runs || s.Totals.Paths && int64(paths) != s.Totals.Runs
	if err == nil && lacksRows {
		err = errRows
	}
	return j.nameSource(err)
}

// Adopt makes a file the job's checkpoint. If it holds the same job unfinished, the job goes on from there.
// It refuses to replace anything but a job that is done.
func (j *Job) Adopt(path string) (resumed bool, err error) {
	j.Checkpoint = path
	if err := j.lockCheckpoint(); err != nil {
		return false, err
	}
	if info, err := os.Stat(path); err != nil || info.Size() == 0 {
		return false, nil //nolint:nilerr // writing it will tell
	}
	identity, err := j.identity()
	if err != nil {
		return false, err
	}
	stored, h, err := open(path)
	switch {
	case err != nil:
		return false, fmt.Errorf("%w; delete it, or choose another checkpoint", err)
	case h.Done:
		stored.Close()
		return false, nil
	case h.Identity != identity || h.Shard != j.Shard || h.Shards != j.Shards:
		stored.Close()
		return false, fault.At(path, "it holds unfinished work of another scenario or seed; go on with epigpu resume, or delete it")
	}
	return true, fault.Place(path, cmp.Or(j.restore(stored, h, path), j.CheckOutputs()))
}

// lockCheckpoint refuses a checkpoint that another process is working on. The lock lasts until Close.
func (j *Job) lockCheckpoint() (err error) {
	if j.Checkpoint != "" && j.lock == nil {
		j.lock, err = output.TakeLock(j.Checkpoint)
	}
	return err
}

// Backend names the back end that the job must go on with, or is empty if any will do.
func (j *Job) Backend() string {
	for _, s := range j.sessions {
		if !s.Plan.Stepped && s.Backend != "" {
			return s.Backend
		}
	}
	return ""
}

// tidy removes the temporary files that a killed process has left beside the outputs and the checkpoint.
func (j *Job) tidy() {
	for _, file := range append(j.Outputs.Files(), output.Flagged{Path: j.Checkpoint}) {
		if file.Path != "" {
			output.Tidy(file.Path)
		}
	}
}

// bindBackend records the architecture of a model in continuous time, whose bits depend on that and on the back end.
// It refuses to go on with others than the job began on. The back end is nil for a job with no runs left to make.
func (j *Job) bindBackend(b engine.Backend) error {
	if b == nil || j.Plan().Stepped {
		return nil
	}
	before := j.Backend()
	if before != "" && (before != b.Name() || j.arch != runtime.GOARCH) {
		return fault.New("%s repeats exactly only on one back end and architecture: this began on %s (%s), and cannot go on with %s (%s), "+
			"where it would have to start anew",
			j.Plan().Scenario.Model, before, j.arch, b.Name(), runtime.GOARCH)
	}
	j.arch = runtime.GOARCH
	return nil
}
