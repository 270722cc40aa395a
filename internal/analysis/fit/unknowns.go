package fit

import (
	"cmp"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/epigpu/epigpu/internal/base/fault"
	"github.com/epigpu/epigpu/internal/format/text"
	"github.com/epigpu/epigpu/internal/models"
	"github.com/epigpu/epigpu/internal/plan"
	"github.com/epigpu/epigpu/model"
)

// An unknown is one of the names that are free. The search knows each as a number above 0.
type unknown struct {
	name string
	kind unknownKind
}

type unknownKind int

const (
	parameter unknownKind = iota
	// A startingCount is named as in init.I.
	startingCount
	// A partOfChange is the time of a change or a value that it gives, named as in change.1.beta.
	partOfChange
	populationSize
	// The startingTime may lie on either side of 0, so the search knows it by how long it is before the end of the data.
	startingTime
)

// pairProbability is the one parameter of a model that has no disease: the probability that an infected person
// infects a given susceptible one.
const pairProbability = "p"

// longestLead limits how long the model may run, in lengths of the data.
const longestLead = 20

// candidates lists all that can be free. A parameter comes before anything else of its name. Only the mean-field equations
// can have a free starting count, since in any other model that is a whole number.
func candidates(s *model.Scenario) (all []unknown) {
	add := func(kind unknownKind, prefix string, names ...string) {
		for _, name := range names {
			all = append(all, unknown{prefix + name, kind})
		}
	}
	if plan.TakesKey(s, "disease") {
		add(parameter, "", s.Disease.Parameters...)
	} else {
		add(parameter, "", pairProbability)
	}
	add(startingTime, "", "start")
	if plan.TakesKey(s, "population") {
		add(populationSize, "", "population")
	}
	if models.Traits(s).MeanField {
		add(startingCount, "init.", s.Disease.Compartments...)
	}
	for i, change := range s.Changes {
		add(partOfChange, "change."+strconv.Itoa(i+1)+".", append(slices.Sorted(maps.Keys(change.Parameters)), "time")...)
	}
	return all
}

// readUnknowns refuses a name that is given twice, or that cannot be fitted.
func (f *Problem) readUnknowns() error {
	all := candidates(f.base)
	var names []string
	for _, u := range all {
		names = append(names, u.name)
	}
	for i, name := range f.Free {
		at := slices.Index(names, name)
		if at < 0 {
			return fault.At("--free", "the scenario has no %q to fit%s", name, fault.Suggest(name, names))
		}
		if slices.Contains(f.Free[:i], name) {
			return fault.At("--free", "%q is given twice", name)
		}
		f.unknowns = append(f.unknowns, all[at])
	}
	return nil
}

// valueOf returns the value of the unknown of a kind, if there is one.
func (f *Problem) valueOf(kind unknownKind, values []float64) (value float64, isFree bool) {
	at := slices.IndexFunc(f.unknowns, func(u unknown) bool { return u.kind == kind })
	if at < 0 {
		return 0, false
	}
	return values[at], true
}

// initialGuess returns the scenario's value of an unknown, or else one of a plausible size. It is never 0, as
// the search takes its logarithm.
func (f *Problem) initialGuess(u unknown) float64 {
	s := f.base
	// A rate that is not given is guessed to act five times over the data, but at most once in five units of time.
	plausibleRate := min(5/max(f.end, 1e-9), 0.2)
	switch u.kind {
	case startingCount:
		count, _ := s.Init[strings.TrimPrefix(u.name, "init.")].Of(s.Population) // a count that is not given is 0
		return max(float64(count), 1)
	case partOfChange:
		parts := strings.Split(u.name, ".")
		number, _ := strconv.Atoi(parts[1]) // The name is one of the candidates.
		change := s.Changes[number-1]
		if parts[2] == "time" {
			return cmp.Or(change.Time, f.end/2)
		}
		return cmp.Or(change.Parameters[parts[2]], s.Parameters[parts[2]]/2, plausibleRate)
	case populationSize:
		return float64(s.Population)
	case startingTime:
		return f.end
	}
	if given := s.Parameters[u.name]; given != 0 {
		return given
	}
	// A parameter that acts between every pair of people is guessed to give two infections in a unit of time.
	isPairProbability := u.name == pairProbability && !plan.TakesKey(s, "disease")
	isPairRate := u.name == "beta" && s.Incidence == "density"
	if isPairProbability || isPairRate {
		return 2 / float64(max(s.Population, 2))
	}
	return plausibleRate
}

// mostLog returns the logarithm of the greatest value that the search may try.
func (f *Problem) mostLog(u unknown) float64 {
	switch u.kind {
	case populationSize:
		return math.Log(model.MaxPopulation)
	case startingTime:
		return math.Log(longestLead * f.end)
	}
	return maxLog
}

// set gives a scenario of some population the value of an unknown. A starting count is set as a percentage, which need not
// be of whole people. The population and the starting time are left to planAt.
func (u unknown) set(s *model.Scenario, value, population float64) error {
	switch u.kind {
	case parameter:
		if s.Disease == nil {
			return s.Set(u.name, text.FormatFloat(value))
		}
		return s.Set("set."+u.name, text.FormatFloat(value))
	case startingCount:
		return s.Set(u.name, text.FormatFloat(100*value/max(population, 1))+"%")
	case partOfChange:
		if s.Steps != nil && strings.HasSuffix(u.name, ".time") {
			value = math.Round(value)
		}
		return s.Set(u.name, text.FormatFloat(value))
	}
	return nil
}
