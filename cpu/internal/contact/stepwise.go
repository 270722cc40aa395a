package contact

import "github.com/epigpu/epigpu/internal/plan"

// stepwise is the traditional scheme, for contrast. At each tick a random infectious node recovers with
// probability gamma; if it does not, a random edge from an infectious to a susceptible node transmits with
// probability beta.
type stepwise struct {
	*people
	cases, edges bag
	// Of each edge in the bag: its infectious and its susceptible end.
	pairs [][2]int32
	ticks int
}

// A bag is a set of small numbers from which a random one can be taken.
type bag struct {
	items []int32
	at    []int32 // of each number: its index plus 1
}

func (b *bag) reset(size int) {
	b.items = b.items[:0]
	b.at = append(b.at[:0], make([]int32, size)...)
}

func (b *bag) set(item int32, in bool) {
	switch at := b.at[item]; {
	case in && at == 0:
		b.items = append(b.items, item)
		b.at[item] = int32(len(b.items))
	case !in && at != 0:
		last := b.items[len(b.items)-1]
		b.items[at-1], b.at[last] = last, at
		b.items, b.at[item] = b.items[:len(b.items)-1], 0
	}
}

func (e *stepwise) schedule() {
	if e.pairs == nil {
		e.pairs = make([][2]int32, len(e.graph.Neighbors)/2)
	}
	if e.Timeline.Time == 0 {
		e.ticks = 0
	}
	e.cases.reset(len(e.states))
	e.edges.reset(len(e.pairs))
	for v := range int32(len(e.states)) {
		e.update(v)
	}
}

func (e *stepwise) update(v int32) {
	infection := e.plan.Disease.Transitions[0]
	e.cases.set(v, int(e.states[v]) == infection.To)
	for i := e.graph.Starts[v]; i < e.graph.Starts[v+1]; i++ {
		edge := e.rule.EdgeOf[i]
		a := v
		b := e.graph.Neighbors[i]
		if int(e.states[b]) == infection.To {
			a, b = b, a
		}
		e.pairs[edge] = [2]int32{a, b}
		e.edges.set(int32(edge), int(e.states[a]) == infection.To && int(e.states[b]) == infection.From)
	}
}

func (e *stepwise) tickTime(ticks int) float64 {
	return float64(plan.ToFixed(float64(ticks)*e.rule.TimeStep)) / plan.FixedScale
}

func (e *stepwise) proceed(until float64, events int, untilEnd bool) bool {
	beta, gamma := e.rates.phase.Values[0], e.rates.phase.Values[1]
	for ; events > 0 && (e.Infected > 0 || !untilEnd); events-- {
		time := e.tickTime(e.ticks + 1)
		if time > until {
			return true
		}
		e.AdvanceClock(time)
		if e.draws.Uniform() < gamma && len(e.cases.items) > 0 {
			v := e.cases.items[e.draws.IntN(len(e.cases.items))]
			e.leave(v)
			e.update(v)
		} else if len(e.edges.items) > 0 && e.draws.Uniform() < beta {
			pair := e.pairs[e.edges.items[e.draws.IntN(len(e.edges.items))]]
			e.infect(pair[1], pair[0])
			e.update(pair[1])
		}
		e.ticks++
	}
	return false
}
