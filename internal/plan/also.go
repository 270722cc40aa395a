package plan

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/epigpu/epigpu/internal/base/fault"
	"github.com/epigpu/epigpu/model"
)

// LoadScale is the fixed-point scale of the load of a quarantine.
const LoadScale = 1000

// Also reports whether the scenario asks for a further column of the time series.
func (p *Plan) Also(column string) bool { return slices.Contains(p.Scenario.Also, column) }

// GrowthColumn returns the column whose increase is the new cases, or 0 if there is none.
func (p *Plan) GrowthColumn() int { return max(slices.Index(p.Columns, CasesColumn), 0) }

// LoadUnits returns the number of units that make 1 in the column of the load. With whole weights it is 1, which keeps
// small quantiles exact.
func (p *Plan) LoadUnits() int64 {
	isFraction := func(weight float64) bool { return weight != math.Trunc(weight) }
	if slices.ContainsFunc(p.Scenario.LoadWeights[:], isFraction) {
		return LoadScale
	}
	return 1
}

// ColumnUnits returns the number of units that make 1 in a column of a sample.
func (p *Plan) ColumnUnits(c int) float64 {
	if p.Also(model.Load) && p.Columns[c] == model.Load {
		return float64(p.LoadUnits())
	}
	return 1
}

// checkReportKeys refuses the quantiles and the further columns that the plan does not have.
func (p *Plan) checkReportKeys() error {
	s := p.Scenario
	if s.Quantiles != nil && p.Runs == 1 {
		return p.Ignoredf("quantiles", "one run has no spread; an ensemble of --runs has")
	}
	for _, column := range s.Also {
		if slices.Contains(p.Compartments, column) {
			return p.Errorf("also", "a compartment is named %s already", column)
		}
	}
	switch {
	case p.Also(model.NewCases) && !p.HasFinalSize():
		return p.Errorf("also", "%s does not count cases", s.Model)
	case p.Also(model.Load) && !p.Quarantines:
		return p.Ignoredf("also."+model.Load, "there is no load without a quarantine, which the model network has")
	case p.Also(model.Rt):
		return p.checkRt()
	}
	return nil
}

// MixesWell reports whether everyone in a place meets everyone else there alike, so that R0 follows from the rates alone.
func (p *Plan) MixesWell() bool { return len(p.Mixing.Start) > 0 }

func (p *Plan) checkRt() error {
	matching, err := p.Rule.Matching(p)
	if err != nil {
		return fault.Place(p.Scenario.Origin("also"), err)
	}
	if !p.MixesWell() || p.OnGraph() {
		p.Notef("rt is that of the matching well-mixed equations (%s); it leaves out where the susceptibles are, and any quarantine", matching.Words)
	}
	return nil
}

// WithReport returns the plan with other quantiles and further columns, where those are not nil. The totals of p
// suit it, so it refuses to add or to drop the load, which an engine records.
func (p *Plan) WithReport(quantiles []float64, also []string) (*Plan, error) {
	edited := p.copy()
	if quantiles != nil {
		edited.Scenario.Quantiles = quantiles
	}
	if also != nil {
		edited.Scenario.Also = also
	}
	switch {
	case edited.Also(model.Load) && !p.Also(model.Load):
		return nil, fault.At("--also", "the load is stored only if the first command asks for it")
	case p.Also(model.Load) && !edited.Also(model.Load):
		edited.Scenario.Also = append(slices.Clone(also), model.Load)
	}
	return edited, edited.checkReportKeys()
}

// A Reproducer gives the effective reproduction number at any time of a run.
type Reproducer struct {
	matching Matching
	// perSusceptible has, for the phases met so far, what one susceptible adds to the number.
	perSusceptible map[*Phase]float64
}

// Reproducer returns that of the matching equations.
func (p *Plan) Reproducer() (*Reproducer, error) {
	matching, err := p.Rule.Matching(p)
	return &Reproducer{matching: matching, perSusceptible: map[*Phase]float64{}}, err
}

// IsProportional reports whether the number is in proportion to the count of one susceptible compartment.
func (r *Reproducer) IsProportional() bool { return len(r.matching.Rates.Susceptibles) == 1 }

// Among returns the number for so many susceptibles, under the parameters from a time on. It must be proportional.
func (r *Reproducer) Among(time, susceptibles float64) float64 {
	p := r.matching.Rates
	phase, _ := p.Disease.PhaseFrom(time)
	if _, known := r.perSusceptible[phase]; !known {
		everyone := make([]float64, len(p.Compartments))
		everyone[p.Susceptible] = float64(p.Population)
		r.perSusceptible[phase] = p.Reproduction(p.Disease.Terms(phase), everyone, r.matching.Contacts) / float64(p.Population)
	}
	if susceptibles == 0 {
		return 0 // The other factor may be infinite.
	}
	return susceptibles * r.perSusceptible[phase]
}

// At returns the number for the counts of the compartments, under the parameters from a time on.
func (r *Reproducer) At(time float64, counts []float64) float64 {
	p := r.matching.Rates
	if r.IsProportional() {
		return r.Among(time, counts[p.Susceptible])
	}
	return r.Within(time, counts)
}

// Basic returns R0 under the parameters from a time on, for a population that started with some counts.
func (r *Reproducer) Basic(time float64, counts []float64) float64 {
	p := r.matching.Rates
	return r.At(time, p.AllSusceptible(counts[:len(p.Compartments)]))
}

// Within is At for the counts of a part of the population, such as a city, that mixes by itself.
func (r *Reproducer) Within(time float64, counts []float64) float64 {
	p := r.matching.Rates
	counts = counts[:len(p.Compartments)]
	people := floats.Sum(counts)
	if r.IsProportional() && !p.Mixing.Density && people > 0 {
		return r.Among(time, counts[p.Susceptible]*float64(p.Population)/people)
	}
	contacts := r.matching.Contacts
	if p.Mixing.Density {
		contacts *= people / float64(p.Population)
	}
	phase, _ := p.Disease.PhaseFrom(time)
	return p.Reproduction(p.Disease.Terms(phase), counts, contacts)
}
