package contact

import (
	"maps"
	"slices"
	"strings"

	"github.com/epigpu/epigpu/internal/base/fault"
	"github.com/epigpu/epigpu/internal/format/arithmetic"
	"github.com/epigpu/epigpu/internal/plan"
)

// A Sojourn is the distribution of the time spent in a compartment, scaled to the mean 1.
type Sojourn struct {
	Distribution Distribution
	// Shape is that of a gamma or Weibull distribution, or the sigma of a lognormal one.
	Shape float64
}

// A Distribution is a family of distributions.
type Distribution int

// The families.
const (
	Exponential Distribution = iota
	Fixed
	Gamma
	Weibull
	Lognormal
)

// families has the name of each, and the name and range of its parameter, if it has one.
var families = [...]struct {
	name, parameter string
	least, most     float64
}{
	Exponential: {name: "exponential"},
	Fixed:       {name: "fixed"},
	Gamma:       {name: "gamma", parameter: "shape", least: 0.1, most: 1e4},
	Weibull:     {name: "weibull", parameter: "shape", least: 0.1, most: 1e4},
	Lognormal:   {name: "lognormal", parameter: "sigma", least: 0, most: 5},
}

func (r *Rule) planSojourns(p *plan.Plan) error {
	r.Sojourns = make([]Sojourn, len(p.Compartments))
	for _, name := range slices.Sorted(maps.Keys(p.Scenario.Durations)) {
		key := "duration." + name
		c := slices.Index(p.Compartments, name)
		if c < 0 {
			return p.Ignoredf(key, "there is no compartment %q%s", name, fault.Suggest(name, p.Compartments))
		}
		endsSojourn := func(t plan.Transition) bool { return t.From == c && t.Cause == plan.Spontaneous }
		if !slices.ContainsFunc(p.Disease.Transitions, endsSojourn) {
			return p.Ignoredf(key, "nobody leaves %s after a stay", name)
		}
		sojourn, err := parseSojourn(p.Scenario.Durations[name])
		if err != nil {
			return p.Errorf(key, "%v", err)
		}
		r.Sojourns[c] = sojourn
	}
	return nil
}

// parseSojourn reads such as "fixed" or "gamma:shape=3".
func parseSojourn(spec string) (Sojourn, error) {
	name, setting, _ := strings.Cut(strings.ToLower(spec), ":")
	name = strings.ReplaceAll(name, "-", "")
	var names []string
	for _, family := range families {
		names = append(names, family.name)
	}
	distribution := Distribution(slices.Index(names, name))
	if distribution < 0 {
		return Sojourn{}, fault.New("there is no law %q%s", name, fault.Suggest(name, names))
	}
	family := families[distribution]
	if family.parameter == "" {
		if setting != "" {
			return Sojourn{}, fault.New("the %s law takes no values; its mean comes from the disease", name)
		}
		return Sojourn{Distribution: distribution}, nil
	}
	parameter, value, _ := strings.Cut(setting, "=")
	shape, err := arithmetic.Float(value)
	if parameter != family.parameter || err != nil || shape < family.least || shape > family.most {
		return Sojourn{}, fault.New("expected %s:%s=X, with X from %v to %v", name, family.parameter, family.least, family.most)
	}
	return Sojourn{distribution, shape}, nil
}
