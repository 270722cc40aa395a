package plan

import (
	"math"

	"github.com/epigpu/epigpu/model"
)

// An Effort is a rough guess at the cost of one run, made before any is tried. It decides only which back end is likely to
// be the quicker, so an error by a factor of a few does little harm.
type Effort struct {
	// Seconds is the time on one core of a CPU.
	Seconds float64
	// Passes is the number of times that a GPU would go over the population, one after another. Each has Width units of work
	// that can be done at once.
	Passes, Width float64
}

// These are times on one core, in seconds, as epigpu bench measures them.
const (
	excitableCellSeconds = 0.02e-9
	diseaseCellSeconds   = 0.3e-9
	fieldCellSeconds     = 3e-9
	randomStartSeconds   = 5e-9 // This one is for drawing and counting a cell.
	latticeCaseSeconds   = 15e-9
	networkCaseSeconds   = 25e-9
	networkNodeSeconds   = 1e-9 // This one is for a step of a node that stays active.
)

// Effort guesses that of a run of a model that has a GPU engine.
func (p *Plan) Effort() Effort {
	switch p.Structure {
	case Lattice:
		return p.latticeEffort()
	case Network:
		return p.networkEffort()
	case Field:
		// A front moves by about a tenth of a cell in a step.
		steps := p.Length() / p.Continuous.TimeStep
		if p.UntilEnd {
			steps = 10 * float64(max(p.Cells.Width, p.Cells.Height))
		}
		// The runs of a field share no pass.
		return Effort{Seconds: steps * float64(p.Population) * fieldCellSeconds, Passes: steps, Width: math.Inf(1)}
	default:
		return p.chainEffort()
	}
}

// chainEffort is for a well-mixed population that is held as counts.
func (p *Plan) chainEffort() Effort {
	const tabulatedPeople = 1024
	seconds := 150e-9
	switch {
	case p.Scenario.Sampler == model.FastSampler:
		seconds = 400e-9
	case p.Population > tabulatedPeople:
		seconds = 20e-6
	}
	return Effort{Seconds: seconds, Passes: 10, Width: 1}
}

// reached guesses how many people an outbreak from some first cases comes to, if each case has so many susceptible contacts.
func (p *Plan) reached(firstCases, contacts float64) float64 {
	everyone := float64(p.Population)
	if !p.HasDisease() || !p.FreezesAtEnd() {
		return everyone
	}
	start := make([]float64, len(p.Compartments))
	start[p.Susceptible] = everyone
	reproduction := p.RAmong(start, contacts)
	if reproduction >= 1 {
		return everyone
	}
	return min(firstCases/(1-reproduction), everyone)
}

// likelySteps returns the length of a run, or a guess at that of its epidemic if that is what ends it.
func (p *Plan) likelySteps(epidemic float64) float64 {
	const tail = 20
	if p.UntilEnd {
		return min(epidemic+tail, float64(p.Steps))
	}
	return float64(p.Steps)
}

func (p *Plan) latticeEffort() Effort {
	cells := float64(p.Population)
	e := Effort{Width: cells / 32}
	if p.MixesWell() {
		// Everyone has a cell, and is tried in each of a few generations.
		e.Passes = p.likelySteps(0)
		e.Seconds = cells * (e.Passes*diseaseCellSeconds + randomStartSeconds)
		return e
	}
	start := &p.Cells.Start
	firstCases := float64(len(start.Sources))
	for _, sample := range p.Cells.Samples() {
		firstCases += float64(sample.Count)
	}
	if start.Soup || start.Loaded != nil {
		firstCases = cells
	}
	if !p.Cells.StartsSparse() && start.Loaded == nil {
		e.Seconds = cells * randomStartSeconds
	}
	// On a lattice, a case shares about half of its neighbors with the one who infected it.
	reached := p.reached(firstCases, float64(p.Cells.Neighbors())/2)
	// A front covers a diamond, which grows by at most a cell a step.
	e.Passes = p.likelySteps(2 * math.Sqrt(reached/max(firstCases, 1)))
	reached = min(reached, 2*firstCases*e.Passes*e.Passes)
	switch {
	case p.Excitable:
		e.Seconds += reached * e.Passes * excitableCellSeconds
		e.Passes /= 4 // So many steps are fused.
	case p.FreezesAtEnd():
		e.Seconds += reached * min(e.Passes*diseaseCellSeconds, latticeCaseSeconds)
	default:
		e.Seconds += reached * e.Passes * diseaseCellSeconds
	}
	return e
}

func (p *Plan) networkEffort() Effort {
	const passesPerStep = 4
	// Hubs carry an outbreak further than the mean degree would.
	reached := p.reached(float64(p.Nodes.firstCases()), 2*p.MeanDegree())
	steps := p.likelySteps(3 * math.Log(reached+1))
	e := Effort{Passes: passesPerStep * steps, Width: float64(p.Population) / 32}
	if p.HasDisease() && p.FreezesAtEnd() {
		e.Seconds = reached * networkCaseSeconds
	} else {
		e.Seconds = reached * steps * networkNodeSeconds
	}
	return e
}

// firstCases returns the number of nodes that start outside the background state, but for the immunized.
func (n *Nodes) firstCases() int {
	count := len(n.fixed) + len(n.byDegree)
	for _, b := range n.scattered {
		count += b.count
	}
	return count
}
