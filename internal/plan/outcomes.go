package plan

import (
	"slices"

	"github.com/epigpu/epigpu/internal/ensemble"
	"github.com/epigpu/epigpu/model"
)

// These name the outcomes that every model has. Only a model that counts infections has a final size.
const (
	FinalSize = "final_size"
	Peak      = "peak"
	PeakTime  = "peak_time"
	Duration  = "duration"
)

// These name the columns of a time series that follow the compartments.
const (
	CasesColumn       = "cases"
	QuarantinedColumn = "quarantined"
)

// An Outcome is a number that sums up a run, such as its peak. Engines give it by name, as a whole number of units.
type Outcome struct {
	Name string
	// Units is the fixed-point scale: the number of units that make 1.
	Units float64
}

// IsTime reports whether the outcome is a time of the run.
func (o Outcome) IsTime() bool { return o.Name == PeakTime || o.Name == Duration }

// AddOutcome declares an outcome of the model's own. Those follow the ones that every model has.
func (p *Plan) AddOutcome(name string, units float64) {
	p.Outcomes = append(p.Outcomes, Outcome{name, units})
}

// OutcomeIndex returns the place of an outcome in the rows and totals of the plan, or -1 if the plan has none such.
func (p *Plan) OutcomeIndex(name string) int {
	return slices.IndexFunc(p.Outcomes, func(o Outcome) bool { return o.Name == name })
}

// HasFinalSize reports whether the model counts infections.
func (p *Plan) HasFinalSize() bool { return len(p.Cases) > 0 }

// planOutcomes lists the columns and the outcomes. Their order is that of the tables, and of stored totals.
func (p *Plan) planOutcomes() {
	p.Columns = slices.Clone(p.Compartments)
	var common []Outcome
	if p.HasFinalSize() {
		p.Columns = append(p.Columns, CasesColumn)
		common = append(common, Outcome{FinalSize, 1})
	}
	if p.Quarantines {
		p.Columns = append(p.Columns, QuarantinedColumn)
	}
	if p.Also(model.Load) {
		p.Columns = append(p.Columns, model.Load)
	}
	common = append(common, Outcome{Peak, 1}, Outcome{PeakTime, p.TimeUnits()}, Outcome{Duration, p.TimeUnits()})
	p.Outcomes = append(common, p.Outcomes...)
	if p.HasFinalSize() && !p.Deterministic {
		p.Major = p.leastMajorOutbreak()
	}
}

// leastMajorOutbreak returns the final size from which an outbreak is major. By default, one that has not spread is never that.
func (p *Plan) leastMajorOutbreak() int64 {
	switch {
	case p.Scenario.Major != "":
		major, _ := p.Scenario.Major.Of(p.Population) // Its key has checked it.
		return int64(max(major, 1))
	case p.FollowsFirstRules():
		return p.UnraisedMajor()
	}
	return max(p.UnraisedMajor(), int64(p.FirstCases)+1)
}

// UnraisedMajor returns the default of Major for few first cases: 1% of everyone, rounded up, and at least 10. The first
// release took it for any number of them.
func (p *Plan) UnraisedMajor() int64 { return int64(max((p.Population+99)/100, 10)) }

// WithMajor returns the plan with another threshold for major outbreaks.
func (p *Plan) WithMajor(major int64) *Plan {
	edited := *p
	edited.Major = major
	return &edited
}

// SummarySchema returns what the totals of the plan's runs hold if nothing but a summary is wanted.
func (p *Plan) SummarySchema() ensemble.Schema {
	schema := ensemble.Schema{Compartments: len(p.Compartments), Outcomes: len(p.Outcomes), Major: p.Major, Single: p.Runs == 1}
	if p.Structure == Metapopulation {
		schema.Nodes = p.Graph.Nodes()
		schema.Cities = true
		schema.Groups = len(p.Cities.Groups)
	}
	return schema
}

// Schema adds to that a time series, or a row for each run. It refuses a time series that is too long.
func (p *Plan) Schema(series, rows bool) (ensemble.Schema, error) {
	schema := p.SummarySchema()
	schema.Rows = rows
	if !series {
		return schema, nil
	}
	schema.Columns = len(p.Columns)
	if p.Also(model.NewCases) {
		schema.Growth = p.GrowthColumn()
	}
	return schema, p.checkSamples()
}
