package plan

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/epigpu/epigpu/internal/format/text"
)

// NoteOneWayFlows tells the user if travel alone would change some city's population by a fifth within the
// run. That is what a table of commuters does, since here nobody goes home.
func (p *Plan) NoteOneWayFlows() {
	if !p.Graph.Names.Directed {
		return
	}
	city, time, grows := p.firstToChange(0.2, p.likelyLength())
	if city < 0 {
		return
	}
	change := "shrink"
	if grows {
		change = "grow"
	}
	p.NoteOnGraph(fmt.Sprintf("the flows are one-way and do not balance: the population of %s would %s by a fifth by about time %s; "+
		"if the travelers come back, give --undirected, or list their return", p.Graph.Names.Label(city), change, text.Rounded(time)))
}

// likelyLength returns the length of a run, or a generous guess at it for one that goes on to the end of its
// epidemic. Given for ever, the least imbalance would empty a city.
func (p *Plan) likelyLength() float64 {
	if !p.UntilEnd {
		return p.Continuous.End
	}
	const infectionsInARow = 100
	stays, lastChange := p.lastSojourns()
	return min(lastChange+infectionsInARow*stays, p.Continuous.End)
}

// firstToChange follows the populations under travel alone. It returns the first city to change by a share
// before the end, or -1. A city that loses people sends fewer, so they may settle short of that.
func (p *Plan) firstToChange(share, end float64) (city int, time float64, grows bool) {
	g, c := p.Graph, p.Cities
	people := slices.Clone(c.People)
	arriving := make([]float64, len(c.People))
	// Euler's steps lengthen with the time, so that a few hundred span any run.
	const stepsOfTime = 20
	shortest := max(min(end, share/floats.Max(c.Leaving))/stepsOfTime, end*1e-12)
	for time < end {
		step := min(max(time/stepsOfTime, shortest), end-time)
		time += step
		clear(arriving)
		for v, here := range people {
			for i := g.Starts[v]; i < g.Starts[v+1]; i++ {
				arriving[g.Neighbors[i]] += c.Rates[i] * here
			}
		}
		most := 0.0
		for v := range people {
			// A city whose people would all leave within a step only moves toward its balance, which keeps this stable.
			people[v] += (arriving[v] - c.Leaving[v]*people[v]) * min(step, 0.5/c.Leaving[v])
			if change := people[v]/c.People[v] - 1; math.Abs(change) > math.Abs(most) {
				city, most = v, change
			}
		}
		if math.Abs(most) >= share {
			return city, time, most > 0
		}
	}
	return -1, 0, false
}
