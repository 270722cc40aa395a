package job

import (
	"errors"
	"slices"

	"github.com/epigpu/epigpu/internal/analysis/sweep"
	"github.com/epigpu/epigpu/internal/base/fault"
	"github.com/epigpu/epigpu/internal/format/text"
	"github.com/epigpu/epigpu/internal/run"
	"github.com/epigpu/epigpu/model"
)

// CheckOutputs refuses outputs that the job does not have, or has not kept enough for.
func (j *Job) CheckOutputs() error {
	if j.sweep != nil {
		return j.checkSweepOutputs()
	}
	return j.checkRunOutputs()
}

func (j *Job) checkSweepOutputs() error {
	o := &j.Outputs
	for _, file := range o.Files() {
		if o.Wants(file.Flag) && !slices.Contains([]string{"--csv", "--plot", "--outcomes", "--series"}, file.Flag) {
			return fault.At(file.Flag, "a sweep has no such output")
		}
	}
	if o.Exact || o.Against != "" {
		return fault.New("--exact and --against are for a run, and this is a sweep")
	}
	if err := j.checkSweepFigure(); err != nil {
		return err
	}
	for _, s := range j.sessions {
		switch {
		case o.Wants("--outcomes") && !s.Totals.Rows:
			return fault.At("--outcomes", "a sweep stores the rows of its runs only if the first command asks for them")
		case j.wantsSweepSeries() && s.Totals.Columns == 0:
			return fault.New("a sweep stores its time series only if the first command asks for them, with --series")
		case j.wantsSweepSeries() && lacksNewCases(s):
			return errNewCases
		}
	}
	return errors.Join(j.sweep.CheckMeasure("--minimize", o.Minimize), j.sweep.CheckMeasure("--show", o.Show))
}

// checkSweepFigure refuses a figure that cannot be drawn, unless it would only be kept in case it is wanted.
func (j *Job) checkSweepFigure() error {
	o := &j.Outputs
	if !o.Draws() {
		return nil
	}
	err := j.sweep.CheckFigure(o)
	if err != nil && !o.NeedsFigure() {
		o.Kept.GiveUpFigure(err)
		return nil
	}
	return err
}

func (j *Job) wantsSweepSeries() bool {
	return j.Outputs.Wants("--series") || sweep.Overlays(&j.Outputs)
}

var errNewCases = fault.At("--also", "the new cases of these runs were not stored")

// lacksNewCases reports whether a session's plan asks for new cases that its totals cannot give.
func lacksNewCases(s *run.Session) bool {
	return s.Plan.Also(model.NewCases) && !s.Totals.Single && s.Totals.Growth == 0
}

// UsesSeries reports whether an output shows a time series.
func (j *Job) UsesSeries() bool {
	if j.sweep != nil {
		return j.wantsSweepSeries()
	}
	return j.Outputs.UsesSeries()
}

// Report gives a job that was loaded other quantiles and further columns, where those are not nil.
func (j *Job) Report(quantiles []float64, also []string) error {
	if quantiles == nil && also == nil {
		return nil
	}
	for _, s := range j.sessions {
		p, err := s.Plan.WithReport(quantiles, also)
		if err != nil {
			return err
		}
		s.Plan = p
	}
	return nil
}

func (j *Job) checkRunOutputs() error {
	o := &j.Outputs
	wanted, err := o.Schema(j.Plan())
	if err != nil {
		return err
	}
	kept := j.sessions[0].Totals.Schema
	switch {
	case o.Minimize != "" || o.Show != "" || o.Series != "":
		return fault.New("--minimize, --show and --series are for a sweep, and this is a run")
	case wanted.Columns != 0 && kept.Columns == 0:
		return fault.New("the time series was not stored, as it was too long to keep unasked; leave out --csv, --plot and --against")
	case wanted.Nodes != kept.Nodes && wanted.Nodes != 0:
		return fault.At("--nodes", "the table of nodes was not stored")
	case wanted.Rows && !kept.Rows:
		return fault.At("--outcomes", "past %s, rows are stored only if the first command asks for them", text.Count(mostRowsKept, "run"))
	case wanted.Columns != 0 && lacksNewCases(j.sessions[0]):
		return errNewCases
	case wanted.Paths && !kept.Paths:
		return fault.At("--trajectories", "they are stored only if the first command asks for them")
	case wanted.PlaceColumns != 0 && kept.PlaceColumns == 0:
		return fault.At("--place-series", "it is stored only if the first command asks for it")
	case wanted.Events && !kept.Events:
		return fault.At("--events", "so many events are stored only if the first command asks for them")
	}
	return nil
}
