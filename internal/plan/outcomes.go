package plan

import (
	"slices"

	"github.com/epigpu/epigpu/internal/ensemble"
)

// An Outcome is a number that each run comes to. Engines give it as a whole number of units.
type Outcome struct {
	Name  string
	Units float64 // in 1
}

// HasFinalSize reports whether the model counts infections.
func (p *Plan) HasFinalSize() bool { return len(p.Cases) > 0 }

func (p *Plan) planOutcomes() {
	p.Columns = slices.Clone(p.Compartments)
	p.Outcomes = []Outcome{{"peak", 1}, {"peak_time", p.TimeUnits()}, {"duration", p.TimeUnits()}}
	if !p.HasFinalSize() {
		return
	}
	p.Columns = append(p.Columns, "cases")
	p.Outcomes = slices.Insert(p.Outcomes, 0, Outcome{"final_size", 1})
	if n := p.Network; n != nil {
		p.Outcomes = append(p.Outcomes, Outcome{"quarantine_mass", FixedScale}, Outcome{"peak_load", 1000})
		if n.HasCost() {
			p.Outcomes = append(p.Outcomes, Outcome{"cost", FixedScale})
		}
		if n.Quarantine != nil {
			p.Columns = append(p.Columns, "quarantined")
		}
	}
	if p.Deterministic {
		return
	}
	major := max((p.Population+99)/100, 10)
	if p.Scenario.Major != "" {
		major, _ = p.Scenario.Major.Of(p.Population) // its key has checked it
	}
	p.Major = int64(max(major, 1))
}

// Schema returns what the totals of the plan's runs hold. It refuses a time series that is too long.
func (p *Plan) Schema(series, rows bool) (ensemble.Schema, error) {
	schema := ensemble.Schema{Compartments: len(p.Compartments), Outcomes: len(p.Outcomes), Major: p.Major, Single: p.Runs == 1, Rows: rows}
	if p.Cities != nil {
		schema.Nodes = p.Graph.Nodes()
	}
	if !series {
		return schema, nil
	}
	schema.Columns = len(p.Columns)
	return schema, p.checkSamples()
}
