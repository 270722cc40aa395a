package plan

import (
	"strings"

	"github.com/epigpu/epigpu/model"
)

// A Model is a row of the table of models. Each is declared in its own package, under internal/models.
type Model struct {
	Name string
	// Traits says what the model is and what it can do, under a scenario's keys. The keys may not have been
	// checked yet, and for the help there are none.
	Traits func(*model.Scenario) Traits
	// Build checks the scenario of a new plan, and fills the plan in. A model with a Rule of its own sets that first.
	Build func(*Plan) error
	// FollowFirstRules is set for a model whose defaults have changed since the first release. It gives a stored
	// scenario the keys that say what that release did.
	FollowFirstRules func(*model.Scenario)
}

// A Structure says how the population is arranged, and so what the state of a run looks like.
type Structure int

// The structures. Each names the parts of a Plan that it fills in.
const (
	// WellMixed is one population, held as a count for each compartment. It has Mixing.
	WellMixed Structure = iota
	// Lattice is a grid with one person in each cell. It has Cells.
	Lattice
	// Field is a grid whose cells hold the share of their people in each compartment. It has Cells.
	Field
	// Network is a graph with one person at each node. It has Graph and Nodes.
	Network
	// Metapopulation is a graph of well-mixed cities, linked by travel. It has Graph, Cities and Mixing.
	Metapopulation
)

// Traits are the capabilities of a model. Code that serves all models asks for these, and never for a model's name.
type Traits struct {
	// Engine is the key under which the back ends list the engines that run the plan.
	Engine    string
	Structure Structure

	// Stepped marks a model that goes in whole steps, and decides in integers. Any other runs in continuous time.
	Stepped bool
	// Deterministic marks a model that has one run, whose numbers are not whole.
	Deterministic bool
	// MeanField marks the well-mixed equations themselves. They need no seed, they can be solved with no back end,
	// and other models are compared with them.
	MeanField bool
	// Excitable marks an automaton in which everyone who is not susceptible goes through a cycle of stages, with no
	// randomness. A run of it either dies out or comes to a state that recurs.
	Excitable bool
	// FusesSteps says that the kernels make several steps in one pass over the cells. They are faster if they need
	// not count after each.
	FusesSteps bool
	// Quarantines says that the time series counts those who are in quarantine.
	Quarantines bool
	// ListsInfections says that the engines know who infected whom.
	ListsInfections bool
	// ExactFinalSize says that the Rule can compute the distribution of the final size.
	ExactFinalSize bool

	// BatchOnly says that the engines make whole runs, and cannot step a single one.
	BatchOnly bool
	// RunsTogether, if not 0, is a number of runs that take as long as one, because each is a bit of a word.
	RunsTogether int
	// AgreesInDistribution says that the back ends draw differently, so that only a statistical test can compare them.
	AgreesInDistribution bool
	// RunsCompared, if not 0, is the number of runs that compare makes by default.
	RunsCompared int

	// WatchedAsEnsemble says that the window shows the runs adding up, and not the first run.
	WatchedAsEnsemble bool
	// Pace, if not 0, is the number of steps a second at which the eye can follow the model.
	Pace float64
}

// HasCells reports whether the population lies on a grid.
func (t Traits) HasCells() bool { return t.Structure == Lattice || t.Structure == Field }

// OnGraph reports whether the population lies on a graph.
func (t Traits) OnGraph() bool { return t.Structure == Network || t.Structure == Metapopulation }

// SkipsCounting reports whether samples are so far apart that it pays not to count the steps between them.
func (p *Plan) SkipsCounting() bool { return p.FusesSteps && p.Every >= 16 }

// SearchesCycle reports whether a run looks for a state that recurs.
func (p *Plan) SearchesCycle() bool { return p.Excitable && p.Runs == 1 && p.Every == 1 }

// ModelsWith names the models that have a trait by default, for a message that refuses something.
func (p *Plan) ModelsWith(has func(Traits) bool) string {
	var names []string
	for _, m := range p.Planner.Models {
		if has(m.Traits(&model.Scenario{Model: m.Name})) {
			names = append(names, m.Name)
		}
	}
	return strings.Join(names, " or ")
}
