// Package job carries out a run or a sweep command, from its sessions to its outputs. A job can be stored in a
// checkpoint and resumed. It can also be split into shards, which are run apart and then merged.
package job

import (
	"maps"
	"slices"
	"time"

	"github.com/epigpu/epigpu/internal/analysis/sweep"
	"github.com/epigpu/epigpu/internal/base/progress"
	"github.com/epigpu/epigpu/internal/ensemble"
	"github.com/epigpu/epigpu/internal/format/output"
	"github.com/epigpu/epigpu/internal/plan"
	"github.com/epigpu/epigpu/internal/report"
	"github.com/epigpu/epigpu/internal/run"
	"github.com/epigpu/epigpu/internal/store/archive"
	"github.com/epigpu/epigpu/model"
)

// A Job is one session, or the points of a sweep.
type Job struct {
	Outputs report.Outputs
	// A shard has its number in Shard, counting from 0, and the number of all in Shards. Both are 0 for a whole job.
	Shard, Shards int
	// Checkpoint, if set, is the file that is written at the start, at intervals of Every, and at the end.
	Checkpoint string
	Every      time.Duration
	// Filmed says that a film will be made of the job, which is an output too.
	Filmed bool
	// Warn is given the remarks for the user. It must be set before Run.
	Warn func(string)
	// Bar shows how far Run has got.
	Bar progress.Bar

	sessions []*run.Session
	sweep    *sweep.Sweep      // nil for a run
	inputs   map[string]string // the hash of each file that the scenarios read
	// arch is the architecture on which a model in continuous time has been run.
	arch string
	// rows has what is listed run by run, if the job may be stored.
	rows *rowLog

	// A job that was loaded from the path source holds that file open, as stored, until it has restored the run that
	// was under way. If there was such a run, underWay is the snapshot of its session, and underWayPoint the index.
	source        string
	stored        *archive.Reader
	underWay      *run.Snapshot
	underWayPoint int

	// lastSave is when the job last tried to write its checkpoint, and saveFailed says that it could not.
	lastSave   time.Time
	saveFailed bool
	lock       *output.Lock
}

// These limit the rows of outcomes, and of infections, that a stored job keeps when no output asks for them.
const (
	mostRowsKept   = 10_000_000
	mostEventsKept = 1_000_000
)

// ForRun makes the job of a plan. One that is to be stored keeps what any output could want, within limits.
func ForRun(p *plan.Plan, outputs report.Outputs, stored bool) (*Job, error) {
	outputs.KeepSmallTables(p)
	schema, err := outputs.Schema(p)
	if err != nil {
		return nil, err
	}
	if stored {
		schema = widenForStorage(schema, p)
	}
	if schema.Nodes != 0 {
		if err := p.CheckNodeTable(); err != nil {
			return nil, err
		}
	}
	return &Job{Outputs: outputs, sessions: []*run.Session{run.New(p, schema)}}, nil
}

// widenForStorage adds to a schema what the outputs of a later resume or merge could ask for.
func widenForStorage(schema ensemble.Schema, p *plan.Plan) ensemble.Schema {
	if withSeries, err := p.Schema(true, false); err == nil {
		schema.Columns = withSeries.Columns
		schema.Growth = p.GrowthColumn()
	}
	if p.Runs <= mostRowsKept {
		schema.Rows = true
	}
	if p.OnGraph() {
		schema.Nodes = p.Graph.Nodes()
	}
	// In a run to the end of its epidemic, the population stands for the number of infections.
	if p.ListsInfections && p.UntilEnd && p.Runs*p.Population <= mostEventsKept {
		schema.Events = true
	}
	return schema
}

// ForSweep makes the job of a sweep.
func ForSweep(s *sweep.Sweep, outputs report.Outputs) (*Job, error) {
	j := &Job{Outputs: outputs, sessions: s.Points, sweep: s}
	if err := s.Keep(j.wantsSweepSeries(), outputs.Wants("--outcomes")); err != nil {
		return nil, err
	}
	return j, j.CheckOutputs()
}

// Plan returns that of the run, or of the sweep's first point.
func (j *Job) Plan() *plan.Plan { return j.sessions[0].Plan }

// Plans returns those of the sessions that have runs left to make.
func (j *Job) Plans() (plans []*plan.Plan) {
	for _, s := range j.sessions {
		if s.Next < s.End {
			plans = append(plans, s.Plan.WithRuns(s.End-s.Next))
		}
	}
	return plans
}

// Inputs lists the files that the scenarios of a job that was loaded read, at all its points.
func (j *Job) Inputs() []string { return slices.Sorted(maps.Keys(j.inputs)) }

// Done reports whether all of the job's runs are made.
func (j *Job) Done() bool {
	for _, s := range j.sessions {
		if s.Next < s.End {
			return false
		}
	}
	return true
}

// Result sums up a run, of which some part must have been made.
func (j *Job) Result() *model.Result { return j.sessions[0].Result() }

// Time returns the length of the longest run.
func (j *Job) Time() float64 { return float64(j.sessions[0].Totals.End) / j.Plan().TimeUnits() }

// closeStored closes the file that the job was loaded from.
func (j *Job) closeStored() {
	if j.stored != nil {
		j.stored.Close()
	}
	j.stored, j.underWay = nil, nil
}

// Close releases the engines and the files. Call it before closing the back end.
func (j *Job) Close() {
	j.Bar.Clear()
	j.closeStored()
	j.rows.close()
	j.lock.Release()
	j.lock = nil
	for _, s := range j.sessions {
		s.Close()
	}
}
