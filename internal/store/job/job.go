// Package job is the work of a run or a sweep command, from its sessions to its outputs: whole, or as a
// shard, and with or without checkpoints.
package job

import (
	"context"
	"errors"
	"time"

	"github.com/epigpu/epigpu/internal/analysis/sweep"
	"github.com/epigpu/epigpu/internal/base/fault"
	"github.com/epigpu/epigpu/internal/base/progress"
	"github.com/epigpu/epigpu/internal/engine"
	"github.com/epigpu/epigpu/internal/ensemble"
	"github.com/epigpu/epigpu/internal/format/output"
	"github.com/epigpu/epigpu/internal/format/text"
	"github.com/epigpu/epigpu/internal/plan"
	"github.com/epigpu/epigpu/internal/report"
	"github.com/epigpu/epigpu/internal/run"
	"github.com/epigpu/epigpu/internal/store/archive"
)

// A Job is one session, or the points of a sweep.
type Job struct {
	Outputs report.Outputs
	// Shard is the part of the whole that this is, of Shards. Those are 0 for the whole.
	Shard, Shards int
	// Checkpoint, if set, is the file that is written at the start, at intervals of Every, and at the end.
	Checkpoint string
	Every      time.Duration
	// Filmed says that a film will be made of the job, which is an output too.
	Filmed bool
	// Warn must be set before Run.
	Warn func(string)

	sessions []*run.Session
	sweep    *sweep.Sweep
	inputs   map[string]string // the hash of each file that the scenarios read
	// arch is the architecture that has worked on a continuous model.
	arch string
	// rows has what is listed run by run, if the job may be stored.
	rows *spool
	// A job that was loaded holds its file open until the run that was under way, if any, is restored.
	stored   *archive.Reader
	source   string // its path
	underWay *run.Snapshot
	point    int
	saved    time.Time
	failing  bool // to save
	lock     *output.Lock
	bar      progress.Bar
}

// mostRowsKept is the limit on the runs whose rows a stored job keeps unasked.
const mostRowsKept = 10_000_000

// ForRun makes the job of a plan. One that is to be stored keeps what any output could want, within limits.
func ForRun(p *plan.Plan, outputs report.Outputs, stored bool) (*Job, error) {
	schema, err := outputs.Schema(p)
	if err != nil {
		return nil, err
	}
	if stored {
		if full, err := p.Schema(true, false); err == nil {
			schema.Columns = full.Columns
		}
		schema.Rows = schema.Rows || p.Runs <= mostRowsKept
		if p.OnGraph() {
			schema.Nodes = p.Graph.Nodes()
		}
		schema.Events = schema.Events || p.ListsInfections && p.Runs*p.Population <= mostRowsKept/10 && p.UntilEnd
	}
	if schema.Nodes != 0 {
		if err := p.CheckNodeTable(); err != nil {
			return nil, err
		}
	}
	return &Job{Outputs: outputs, sessions: []*run.Session{run.New(p, schema)}}, nil
}

// ForSweep makes the job of a sweep.
func ForSweep(s *sweep.Sweep, outputs report.Outputs) (*Job, error) {
	j := &Job{Outputs: outputs, sessions: s.Points, sweep: s}
	return j, j.CheckOutputs()
}

// Plan returns that of the run, or of the sweep's first point.
func (j *Job) Plan() *plan.Plan { return j.sessions[0].Plan }

// CheckOutputs refuses outputs that the job does not have, or has not kept enough for.
func (j *Job) CheckOutputs() error {
	o := &j.Outputs
	if j.sweep != nil {
		for _, file := range o.Files() {
			if file.Path != "" && file.Flag != "--csv" && file.Flag != "--plot" {
				return fault.At(file.Flag, "a sweep has no such output")
			}
		}
		if o.Exact || o.Against != "" {
			return fault.New("--exact and --against are for a run, and this is a sweep")
		}
		if err := j.sweep.CheckFigure(); err != nil && o.Plot != "" {
			return err
		}
		return errors.Join(j.sweep.CheckOutcome("--minimize", o.Minimize), j.sweep.CheckOutcome("--show", o.Show))
	}
	wanted, err := o.Schema(j.Plan())
	switch kept := j.sessions[0].Totals.Schema; {
	case err != nil:
		return err
	case o.Minimize != "" || o.Show != "":
		return fault.New("--minimize and --show are for a sweep, and this is a run")
	case wanted.Columns != 0 && kept.Columns == 0:
		return fault.New("the time series was not stored, as it was too long to keep unasked; leave out --csv, --plot and --against")
	case wanted.Nodes != kept.Nodes && wanted.Nodes != 0:
		return fault.At("--nodes", "the table of nodes was not stored")
	case wanted.Rows && !kept.Rows:
		return fault.At("--outcomes", "past %s, rows are stored only if the first command asks for them", text.Count(mostRowsKept, "run"))
	case wanted.Events && !kept.Events:
		return fault.At("--events", "so many events are stored only if the first command asks for them")
	}
	return nil
}

// Done reports whether all of the job's runs are made.
func (j *Job) Done() bool {
	for _, s := range j.sessions {
		if s.Next < s.End {
			return false
		}
	}
	return true
}

// Run does what is left of the job, and unless it is a shard writes its outputs. If the context ends first,
// it returns an error that says so, having written the checkpoint and as much of the outputs as there is.
func (j *Job) Run(ctx context.Context, b engine.Backend) error {
	err := j.prepare(ctx, b)
	defer j.Outputs.Discard()
	if err != nil {
		return err
	}
	if j.sweep != nil {
		err = j.sweep.Run(ctx, b)
	} else if !j.Done() {
		s := j.sessions[0]
		err = s.Open(b)
		if err == nil {
			err = s.Advance(ctx, s.End)
		}
	}
	interrupted := errors.Is(err, context.Canceled)
	if err != nil && !interrupted {
		return err
	}
	saving := j.save()
	j.bar.Clear()
	if j.Shards == 0 {
		err = j.write(interrupted)
	}
	err = errors.Join(saving, err)
	if interrupted && (err == nil || errors.Is(err, context.Canceled) && saving == nil) {
		return j.interruption(err == nil)
	}
	return err
}

// prepare takes up what was stored, starts the tables that are written on the way, and saves the job.
func (j *Job) prepare(ctx context.Context, b engine.Backend) (err error) {
	if err := j.claim(b); err != nil {
		return err
	}
	for _, s := range j.sessions {
		s.Pause = j.pause
	}
	if j.underWay != nil {
		if err := j.sessions[j.point].RestoreState(b, j.underWay, j.stored); err != nil {
			return j.blame(err)
		}
	}
	j.release()
	if j.sweep == nil {
		if err := j.attach(ctx); err != nil {
			return err
		}
	}
	return j.save()
}

func (j *Job) attach(ctx context.Context) (err error) {
	s := j.sessions[0]
	emit := func(ensemble.Tables) error { return nil }
	if j.Shards == 0 {
		if emit, err = j.Outputs.Attach(s.Plan); err != nil {
			return err
		}
		if err := j.replayRows(emit); err != nil {
			return err
		}
	}
	if j.Checkpoint != "" && j.rows == nil {
		if j.rows, err = newSpool(j.Checkpoint); err != nil {
			return err
		}
	}
	s.Emit = func(tables ensemble.Tables) error { return errors.Join(emit(tables), j.rows.add(tables)) }
	if j.Outputs.Exact && j.Shards == 0 {
		err = s.SolveExactly(ctx)
	}
	return err
}

func (j *Job) pause() error {
	if j.Checkpoint == "" && !j.Filmed && j.Outputs.Unread() {
		return output.ErrReaderGone
	}
	if j.sweep != nil {
		j.bar.Set(j.sweep.Progress())
	} else {
		j.bar.Set(report.Progress(j.sessions[0]))
	}
	if time.Since(j.saved) >= j.Every {
		err := j.save()
		if err != nil && !j.failing { // the work goes on, and the last checkpoint still stands
			j.Warn("no new checkpoint: " + err.Error())
		}
		j.failing = err != nil
	}
	return nil
}

// write writes the outputs. It returns context.Canceled if an interruption has left nothing to write.
func (j *Job) write(interrupted bool) error {
	o := &j.Outputs
	if j.sweep == nil {
		if err := j.sessions[0].Salvage(); err != nil {
			return err
		}
		if j.sessions[0].Totals.Runs == 0 {
			return context.Canceled
		}
		return o.Write(j.sessions[0])
	}
	if interrupted {
		j.sweep.Balance()
	}
	result := j.sweep.Result(o.Minimize, o.Show)
	if result == nil {
		return context.Canceled
	}
	return errors.Join(output.WriteIf(o.CSV, result.Table), o.WritePlot(result.Figure), report.Print(o, result, result.Write))
}

func (j *Job) interruption(written bool) error {
	words := "interrupted"
	switch {
	case j.Shards > 0:
		return errors.New(words + "; the same command goes on from here")
	case written && j.sweep != nil:
		words += ": the outputs are partial, and hold " + text.Count(int(j.sessions[0].Totals.Runs), "run") + " a point"
	case written:
		words += ": the outputs are partial, and hold " + report.Reached(j.sessions[0])
	}
	if j.Checkpoint != "" {
		words += "; to go on: epigpu resume " + j.Checkpoint
	}
	return errors.New(words)
}

// Time returns the length of the longest run.
func (j *Job) Time() float64 { return float64(j.sessions[0].Totals.End) / j.Plan().TimeUnits() }

func (j *Job) release() {
	if j.stored != nil {
		j.stored.Close()
	}
	j.stored, j.underWay = nil, nil
}

// Close releases the engines and the files. Call it before closing the back end.
func (j *Job) Close() {
	j.bar.Clear()
	j.release()
	j.rows.close()
	j.lock.Release()
	j.lock = nil
	for _, s := range j.sessions {
		s.Close()
	}
}
