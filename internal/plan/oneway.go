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
// epidemic. The limit on time would not do, since by then the least imbalance would empty a city.
func (p *Plan) likelyLength() float64 {
	if !p.UntilEnd {
		return p.Continuous.End
	}
	const generations = 100
	sojourns, lastChange := p.lastSojourns()
	return min(lastChange+generations*sojourns, p.Continuous.End)
}

// firstToChange follows the populations under travel alone, by Euler's method. It returns the first city to change by
// a share before the end, or -1. A city that loses people sends fewer, so they may settle short of that.
func (p *Plan) firstToChange(share, end float64) (city int, time float64, grows bool) {
	c := p.Cities
	people := slices.Clone(c.People)
	arriving := make([]float64, len(c.People))
	// A time step is a twentieth of the time so far, so that a few hundred span any run. The first are a twentieth of
	// the time in which the busiest city sends out that share of its people.
	const divisions = 20
	soonest := min(end, share/floats.Max(c.Leaving))
	shortest := max(soonest/divisions, end*1e-12)
	for time < end {
		step := min(max(time/divisions, shortest), end-time)
		time += step
		p.travel(people, arriving, step)
		greatest := 0.0
		for v := range people {
			change := people[v]/c.People[v] - 1
			if math.Abs(change) > math.Abs(greatest) {
				city = v
				greatest = change
			}
		}
		if math.Abs(greatest) >= share {
			return city, time, greatest > 0
		}
	}
	return -1, 0, false
}

// travel moves the populations on by one step of Euler's method. It uses arriving as scratch space.
func (p *Plan) travel(people, arriving []float64, step float64) {
	g, c := p.Graph, p.Cities
	clear(arriving)
	for v, here := range people {
		for i := g.Starts[v]; i < g.Starts[v+1]; i++ {
			arriving[g.Neighbors[i]] += c.Rates[i] * here
		}
	}
	for v := range people {
		// In one step a city goes at most half of the way to its balance, which keeps the method stable.
		ownStep := min(step, 0.5/c.Leaving[v])
		people[v] += (arriving[v] - c.Leaving[v]*people[v]) * ownStep
	}
}
