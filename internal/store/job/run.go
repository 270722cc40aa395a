package job

import (
	"cmp"
	"context"
	"errors"
	"io"
	"os"
	"path/filepath"
	"time"

	"github.com/epigpu/epigpu/internal/analysis/sweep"
	"github.com/epigpu/epigpu/internal/engine"
	"github.com/epigpu/epigpu/internal/ensemble"
	"github.com/epigpu/epigpu/internal/format/output"
	"github.com/epigpu/epigpu/internal/format/text"
	"github.com/epigpu/epigpu/internal/report"
	"github.com/epigpu/epigpu/internal/report/chart"
)

// Run does what is left of the job, and unless it is a shard writes its outputs. If the context ends first,
// it returns an error that says so, having written the checkpoint and as much of the outputs as there is.
func (j *Job) Run(ctx context.Context, b engine.Backend) error {
	err := j.prepare(ctx, b)
	defer j.Outputs.Discard()
	if err != nil {
		return err
	}
	err = j.simulate(ctx, b)
	interrupted := isStopped(err)
	if err != nil && !interrupted {
		return err
	}
	saveErr := j.save()
	j.Bar.Clear()
	if j.Shards == 0 {
		err = j.writeOutputs(interrupted)
	}
	// At this point, context.Canceled means that no outputs were written.
	onlyInterrupted := interrupted && saveErr == nil && (err == nil || isStopped(err))
	if onlyInterrupted {
		return j.interruption(err == nil)
	}
	return errors.Join(saveErr, err)
}

// isStopped reports whether an error is that of a context that has ended.
func isStopped(err error) bool {
	return errors.Is(err, context.Canceled) || errors.Is(err, context.DeadlineExceeded)
}

// simulate makes the runs that are left.
func (j *Job) simulate(ctx context.Context, b engine.Backend) error {
	if j.sweep != nil {
		return j.sweep.Run(ctx, b)
	}
	if j.Done() {
		return nil
	}
	s := j.sessions[0]
	// A run that was restored has an engine for one run at a time, and those after it may be quicker in batches.
	if s.UnderWay() && s.Next+1 < s.End {
		if err := s.Advance(ctx, s.Next+1); err != nil {
			return err
		}
		s.Close()
	}
	if err := s.Open(b); err != nil {
		return err
	}
	return s.Advance(ctx, s.End)
}

// prepare restores what was stored, starts the tables that are written on the way, and saves the job.
func (j *Job) prepare(ctx context.Context, b engine.Backend) error {
	if err := j.lockCheckpoint(); err != nil {
		return err
	}
	if j.stored != nil {
		j.tidy()
	}
	if err := j.bindBackend(b); err != nil {
		return err
	}
	for point, s := range j.sessions {
		s.Pause = j.pause
		s.Rewind = func(b engine.Backend) error { return j.rewind(b, point) }
	}
	if j.underWay != nil {
		s := j.sessions[j.underWayPoint]
		err := s.RestoreState(b, j.underWay, j.stored)
		if err != nil && engine.FallsBack(b, err) {
			err = s.Reopen(b)
		}
		if err != nil {
			return j.nameSource(err)
		}
	}
	j.closeStored()
	start := j.startOutputs
	if j.sweep != nil {
		start = j.logSweepRows
	}
	if err := start(ctx); err != nil {
		return err
	}
	return j.save()
}

// logSweepRows sends the rows of a sweep to the log. They come round by round, so they are put in order at the end.
func (j *Job) logSweepRows(context.Context) (err error) {
	if j.rows == nil && j.sessions[0].Totals.Rows {
		beside := cmp.Or(j.Checkpoint, j.Outputs.Outcomes, filepath.Join(os.TempDir(), "outcomes"))
		if j.rows, err = newRowLog(beside); err != nil {
			return err
		}
	}
	for point, s := range j.sessions {
		s.Emit = func(tables ensemble.Tables) error { return j.rows.add(point, tables) }
	}
	return nil
}

// startOutputs sends the rows of a run, the stored ones first, to its tables and to the log for its checkpoint. It
// also works out the exact distribution, if that is asked for.
func (j *Job) startOutputs(ctx context.Context) (err error) {
	s := j.sessions[0]
	emit := func(ensemble.Tables) error { return nil }
	if j.Shards == 0 {
		emit, err = j.Outputs.Attach(s.Plan)
		if err != nil {
			return err
		}
		if err := j.replayRows(emit); err != nil {
			return err
		}
	}
	if j.Checkpoint != "" && j.rows == nil {
		j.rows, err = newRowLog(j.Checkpoint)
		if err != nil {
			return err
		}
	}
	var budget report.PathBudget
	s.Emit = func(tables ensemble.Tables) error {
		if err := budget.Allow(s.Plan, tables.Paths); err != nil {
			return err
		}
		return errors.Join(emit(tables), j.rows.add(0, tables))
	}
	if j.Outputs.Exact && j.Shards == 0 {
		err = s.SolveExactly(ctx)
	}
	return err
}

// pause is called a few times a second. It shows the progress, and writes a checkpoint when one is due. It stops a job
// whose outputs nobody reads any more.
func (j *Job) pause() error {
	if j.Checkpoint == "" && !j.Filmed && j.Outputs.Unread() {
		return output.ErrReaderGone
	}
	if j.sweep != nil {
		j.Bar.Set(j.sweep.Progress())
	} else {
		j.Bar.Set(report.Progress(j.sessions[0]))
	}
	if time.Since(j.lastSave) >= j.Every {
		err := j.save()
		if err != nil && !j.saveFailed { // the work goes on, and the last checkpoint still stands
			j.Warn("no new checkpoint: " + err.Error())
		}
		j.saveFailed = err != nil
	}
	return nil
}

// writeOutputs writes the outputs. It returns context.Canceled if an interruption has left nothing to write.
func (j *Job) writeOutputs(interrupted bool) error {
	o := &j.Outputs
	if j.sweep == nil {
		// If no run is complete, the unfinished ones are reported.
		if err := j.sessions[0].KeepUnfinishedRuns(); err != nil {
			return err
		}
		if j.sessions[0].Totals.Runs == 0 {
			return context.Canceled
		}
		return o.Write(j.sessions[0])
	}
	if interrupted {
		j.sweep.RevertToLastRound()
	}
	result := j.sweep.Result(o.Minimize, o.Show)
	if result == nil {
		return context.Canceled
	}
	return errors.Join(
		o.Deliver("--csv", result.Table),
		o.Deliver("--series", result.SeriesTable),
		o.Deliver("--outcomes", func(w io.Writer) error { return j.nameSource(j.writeSweepOutcomes(w, result)) }),
		o.WritePlot(func() chart.Figure { return result.Figure(o) }),
		report.Print(o, result, result.Write),
	)
}

func (j *Job) writeSweepOutcomes(w io.Writer, result *sweep.Result) error {
	stretches, err := j.rows.index(len(j.sessions))
	if err != nil {
		return err
	}
	return result.OutcomesTable(w, func(point int, emit func(ensemble.Tables)) error {
		return j.rows.replayStretches(stretches[point], func(_ int, tables ensemble.Tables) error {
			if !tables.Valid(j.sessions[point].Totals.Schema, 0) {
				return errRows
			}
			emit(tables)
			return nil
		})
	})
}

// An interruptionError is the error of a job that was stopped, and that has lost nothing.
type interruptionError string

func (e interruptionError) Error() string { return string(e) }

// IsInterruption reports whether an error says only that a job was stopped.
func IsInterruption(err error) bool {
	_, is := errors.AsType[interruptionError](err)
	return is
}

// interruption returns the error that tells the user what was written, and how to go on.
func (j *Job) interruption(written bool) error {
	words := "interrupted"
	switch {
	case j.Shards > 0:
		return interruptionError(words + "; the same command goes on from here")
	case written && j.sweep != nil:
		words += ": the outputs are partial, and hold " + text.Count(int(j.sessions[0].Totals.Runs), "run") + " a point"
	case written:
		words += ": the outputs are partial, and hold " + report.Reached(j.sessions[0])
	}
	if j.Checkpoint != "" {
		words += "; to go on: epigpu resume " + j.Checkpoint
	}
	return interruptionError(words)
}
