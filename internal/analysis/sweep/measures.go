package sweep

import (
	"math"
	"slices"
	"strings"

	"github.com/epigpu/epigpu/internal/base/fault"
	"github.com/epigpu/epigpu/internal/plan"
	"github.com/epigpu/epigpu/internal/report"
	"github.com/epigpu/epigpu/internal/run"
	"github.com/epigpu/epigpu/model"
)

// A measure is a number that a point comes to, by the name of its column: an outcome, the final count of a compartment,
// or one of those below.

const (
	finalPrefix     = "final_"
	cycleMeanPrefix = "cycle_mean_"
	cycleMaxPrefix  = "cycle_max_"

	stillGoing    = "still_going"
	majorShare    = "major_share"
	majorMeanSize = "major_mean_size"
	minorMeanSize = "minor_mean_size"
	period        = "period"
	transient     = "transient"
)

// compartments returns the names of the compartments that any point has.
func (s *Sweep) compartments() (names []string) {
	for _, point := range s.Points {
		names = report.AppendNew(names, point.Plan.Compartments...)
	}
	return names
}

// ofCompartments returns the name of a measure for each compartment.
func (s *Sweep) ofCompartments(prefix string) (names []string) {
	for _, compartment := range s.compartments() {
		names = append(names, prefix+compartment)
	}
	return names
}

// cycleMeasures returns those of a cycle, if any point looks for one.
func (s *Sweep) cycleMeasures() []string {
	if !slices.ContainsFunc(s.Plans(), (*plan.Plan).SearchesCycle) {
		return nil
	}
	return slices.Concat([]string{period, transient}, s.ofCompartments(cycleMeanPrefix), s.ofCompartments(cycleMaxPrefix))
}

// measures returns the names of those that any point can have.
func (s *Sweep) measures() []string {
	names := slices.Concat(s.Outcomes(), s.ofCompartments(finalPrefix), []string{stillGoing}, s.cycleMeasures())
	if slices.ContainsFunc(s.Plans(), func(p *plan.Plan) bool { return p.Major != 0 }) {
		names = append(names, majorShare, majorMeanSize, minorMeanSize)
	}
	return names
}

// fullName lets a compartment stand for its final count.
func (s *Sweep) fullName(name string) string {
	if slices.Contains(s.compartments(), name) && !slices.Contains(s.measures(), name) {
		return finalPrefix + name
	}
	return name
}

// CheckMeasure refuses a name, given by a flag, that is neither empty nor a measure.
func (s *Sweep) CheckMeasure(flag, name string) error {
	known := s.measures()
	isOfCycle := name == period || name == transient || strings.HasPrefix(name, "cycle_")
	switch {
	case name == "" || slices.Contains(known, s.fullName(name)):
		return nil
	case isOfCycle && s.Points[0].Plan.Excitable && s.cycleMeasures() == nil:
		return fault.At(flag, "a cycle is looked for only in single runs that count every step; leave out --runs and --every")
	}
	return fault.At(flag, "there is no outcome %q%s", name, fault.Suggest(name, known))
}

// measure returns one of a point. Whatever is not known of it is NaN, or is missing from its quantiles.
func (p Point) measure(name string) model.Outcome {
	if p.Result == nil {
		return single(math.NaN())
	}
	if o, isOutcome := p.Outcomes[name]; isOutcome {
		return o
	}
	if compartment, isFinal := strings.CutPrefix(name, finalPrefix); isFinal {
		return p.final(compartment)
	}
	return single(p.number(name))
}

// single returns a measure of which only the value is known.
func single(value float64) model.Outcome {
	nan := math.NaN()
	return model.Outcome{Mean: value, SD: nan, CI: [2]float64{nan, nan}}
}

func (p Point) final(compartment string) model.Outcome {
	c := slices.Index(p.session.Plan.Compartments, compartment)
	switch {
	case c < 0:
		return single(math.NaN())
	case p.session.Plan.Deterministic:
		return single(p.Final[compartment])
	}
	return run.DescribeMean(p.session.Totals.Final[c], 1, p.Confidence)
}

// number returns a measure that sums up all the runs of a point, or NaN.
func (p Point) number(name string) float64 {
	numbers := map[string]float64{stillGoing: p.StillGoing}
	if o := p.Outbreaks; o != nil {
		numbers[majorShare] = o.Major.Share
		if o.Major.Share > 0 {
			numbers[majorMeanSize] = o.Major.MeanSize
		}
		if o.Minor.Share > 0 {
			numbers[minorMeanSize] = o.Minor.MeanSize
		}
	}
	if c := p.Cycle; c != nil {
		numbers[period] = float64(c.Period)
		numbers[transient] = float64(c.Transient)
		for compartment, mean := range c.Mean {
			numbers[cycleMeanPrefix+compartment] = mean
			numbers[cycleMaxPrefix+compartment] = float64(c.Max[compartment])
		}
	}
	return valueOrNaN(numbers, name)
}

func valueOrNaN(values map[string]float64, name string) float64 {
	if value, has := values[name]; has {
		return value
	}
	return math.NaN()
}

// qualified returns the name of a measure, with the word mean if it is one over the runs.
func (s *Sweep) qualified(name string) string {
	if slices.Contains(s.Outcomes(), name) || strings.HasPrefix(name, finalPrefix) {
		return "mean " + name
	}
	return name
}
