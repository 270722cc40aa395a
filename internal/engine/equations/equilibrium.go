package equations

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/epigpu/epigpu/internal/numeric/ode"
	"github.com/epigpu/epigpu/internal/plan"
)

const (
	// horizon is how long the search for an equilibrium lasts, in units of the slowest time scale.
	horizon = 1e5
	// maxSearchWork bounds that search, in steps times equations. A solution that oscillates for ever uses it up.
	maxSearchWork = 1e6
	// A state is at rest if no count changes by more than the share atRest of everyone in the slowest time scale.
	atRest = 1e-7
	// A count below the share negligible of everyone is reported as 0.
	negligible = 1e-30
	// stepsBetweenLooks is how often the search asks whether it can stop early.
	stepsBetweenLooks = 16
)

// Equilibrium returns the counts at which one population comes to rest from a state, under the plan's last values. It
// returns nil if they keep moving. contacts multiplies every rate of infection.
//
// It integrates forward in time, and does not look for a root: the equations of a disease such as SIR have a whole
// line of equilibria, and only the path says which of them is reached.
func Equilibrium(p *plan.Plan, counts []float64, contacts float64) []float64 {
	return searchEquilibrium(p, counts, contacts, skipDecay)
}

// A shortcut takes a state to its end and returns true, if it can tell that end from the state's derivative.
type shortcut func(counts, derivative []float64, slowest, timeLeft float64) bool

func searchEquilibrium(p *plan.Plan, counts []float64, contacts float64, skipToEnd shortcut) []float64 {
	people := floats.Sum(counts)
	phase := lastPhase(p)
	slowest := slowestRate(p, phase, people)
	solver := ode.Solver{
		System:   withoutCases(flow(p, phase, contacts), len(counts)),
		Relative: 1e-9,
		Absolute: 1e-200 * people,
	}
	solver.Start(0, counts)
	equilibrium := make([]float64, len(counts))
	derivative := make([]float64, len(counts))
	look := func() {
		solver.At(solver.To, 0, equilibrium)
		solver.System(equilibrium, derivative)
	}
	end := horizon / slowest
	for solver.To < end {
		if err := solver.Step(); err != nil {
			return nil
		}
		if solver.Steps*len(counts) > maxSearchWork {
			return nil
		}
		if solver.Steps%stepsBetweenLooks == 0 {
			look()
			if skipToEnd(equilibrium, derivative, slowest, end-solver.To) {
				return withoutNegligible(equilibrium, people)
			}
		}
	}

	look()
	if floats.Norm(derivative, math.Inf(1)) > atRest*people*slowest {
		return nil
	}
	return withoutNegligible(equilibrium, people)
}

func withoutNegligible(counts []float64, people float64) []float64 {
	for c, count := range counts {
		if count < negligible*people {
			counts[c] = 0
		}
	}
	return counts
}

// skipDecay is the shortcut for a state in which all that is left is the last cases dying away. Following those to the
// solver's tolerance would take several times as long as the epidemic itself.
//
// Each count must either be too steady to change in its last digit, or fall fast enough to be negligible within the time
// that is left. While the steady ones stay as they are, the others obey linear equations in which no count holds another
// back. In such a system, counts that all fall by at least some rate per head go on doing so.
func skipDecay(counts, derivative []float64, slowest, timeLeft float64) bool {
	const lastDigit, enoughEFoldings = 1e-18, 100
	isFalling := func(c int) bool { return -derivative[c]*timeLeft > enoughEFoldings*counts[c] }
	rate := slowest
	for c, count := range counts {
		if isFalling(c) {
			rate = min(rate, -derivative[c]/count)
		}
	}
	for c, count := range counts {
		if !isFalling(c) && !(math.Abs(derivative[c]) <= lastDigit*count*rate) {
			return false
		}
	}
	for c := range counts {
		if isFalling(c) {
			counts[c] = 0
		}
	}
	return true
}

func lastPhase(p *plan.Plan) *plan.Phase {
	phases := p.Disease.Phases
	return &phases[len(phases)-1]
}

// slowestRate returns the least rate per head of any flow that is not 0. It is infinite if nothing flows.
func slowestRate(p *plan.Plan, phase *plan.Phase, people float64) float64 {
	slowest := math.Inf(1)
	for _, term := range p.Disease.Terms(phase) {
		rate := term.Rate
		if term.By != plan.Spontaneous && p.Mixing.Density {
			rate *= people
		}
		slowest = min(slowest, rate)
	}
	return slowest
}

// withoutCases returns the equations of the compartments alone. The cumulative cases of an endemic disease never come
// to rest.
func withoutCases(whole ode.System, compartments int) ode.System {
	wholeState := make([]float64, compartments+1)
	wholeDerivative := make([]float64, compartments+1)
	return func(state, derivative []float64) {
		copy(wholeState, state)
		whole(wholeState, wholeDerivative)
		copy(derivative, wholeDerivative)
	}
}
