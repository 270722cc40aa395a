package plan

import (
	"maps"
	"slices"
	"strings"

	"github.com/epigpu/epigpu/internal/format/arithmetic"
	"github.com/epigpu/epigpu/internal/state/planes"
)

// A start says how the cells are filled at time 0.
type start struct {
	loaded *planes.Grid
	soup   bool

	vacant     int // cells at the end of the last row that are nobody, which is the last state
	background uint8
	sources    []source
	scattered  []batch
	stages     int // if not 0, cells in state 1 get a stage from 1 to this
}

type cell struct{ x, y int }

// A source is a chosen first case.
type source struct {
	cell
	state uint8
}

// A batch is so many cells, to be put in a state at random places.
type batch struct {
	state uint8
	count int
}

// planStart reads the keys init and source. states gives the state in which each compartment starts.
func (p *Plan) planStart(susceptible, firstCase int, cases []int, states []uint8) error {
	st := &p.Cells.start
	st.background = states[susceptible]
	taken := map[cell]bool{}
	for i, place := range p.Scenario.Sources {
		at, err := p.parseCell("source", place)
		if err != nil {
			return err
		}
		if taken[at] {
			return p.Errorf("source", "%s is given twice", place)
		}
		taken[at] = true
		st.sources = append(st.sources, source{at, p.sourceState(i, states[firstCase])})
	}
	if len(st.sources) == 0 && !p.initNames(cases) {
		st.sources = []source{{cell{p.Cells.Width / 2, p.Cells.Height / 2}, states[firstCase]}}
	}
	counts, err := p.startingCounts(susceptible, len(st.sources))
	for c, count := range counts {
		if c != susceptible && count > 0 {
			st.scattered = append(st.scattered, batch{states[c], count})
		}
	}
	return err
}

func (p *Plan) parseCell(key, source string) (cell, error) {
	across, down, _ := strings.Cut(source, ",")
	x, badX := arithmetic.Int(across)
	y, badY := arithmetic.Int(down)
	switch c := p.Lattice(); {
	case badX != nil || badY != nil:
		return cell{}, p.Errorf(key, `%q is not a cell such as "10,20"`, source)
	case x < 0 || y < 0 || x >= c.Width || y >= c.Height:
		return cell{}, p.Errorf(key, "%d,%d is off the grid, which runs from 0,0 to %d,%d", x, y, c.Width-1, c.Height-1)
	}
	return cell{x, y}, nil
}

// initNames reports whether the key init names any of the compartments.
func (p *Plan) initNames(compartments []int) bool {
	return slices.ContainsFunc(compartments, func(c int) bool { return p.Scenario.Init[p.Compartments[c]] != "" })
}

// startingCounts returns how many people the key init puts in each compartment, beside so many chosen
// first cases. The susceptible are the rest.
func (p *Plan) startingCounts(susceptible, chosen int) ([]int, error) {
	counts := make([]int, len(p.Compartments))
	rest := p.Population - chosen
	// Shares that add up to 100% may round to a little more. The same sum on a population so large that
	// rounding cannot matter tells that case from a real excess.
	const fine = 100_000_000
	fineRest, lastShare := rest*fine, -1
	for _, name := range slices.Sorted(maps.Keys(p.Scenario.Init)) {
		c, err := p.Compartment("init."+name, name)
		if err != nil {
			return nil, err
		}
		amount := p.Scenario.Init[name]
		if counts[c], err = amount.Of(p.Population); err != nil {
			return nil, err
		}
		if counts[c] > p.Population {
			return nil, p.Errorf("init."+name, "%d is more than the %d people there are", counts[c], p.Population)
		}
		if c == susceptible {
			continue
		}
		exact := counts[c] * fine
		if strings.HasSuffix(string(amount), "%") && counts[c] > 0 {
			exact, _ = amount.Of(p.Population * fine)
			lastShare = c
		}
		rest, fineRest = rest-counts[c], max(fineRest-exact, -fine)
	}
	if rest < 0 && fineRest >= -len(counts) && lastShare >= 0 && counts[lastShare] >= -rest {
		counts[lastShare], rest = counts[lastShare]+rest, 0
	}
	if rest < 0 {
		return nil, p.Errorf("init", "with the first cases that makes %d people, but there are only %d", p.Population-rest, p.Population)
	}
	if err := p.checkRest(susceptible, counts[susceptible], rest); err != nil {
		return nil, err
	}
	counts[susceptible] = rest
	p.noteEmptyShares(counts)
	return counts, nil
}

// checkRest refuses a stated number of susceptibles that is not the rest, give or take rounding.
func (p *Plan) checkRest(susceptible, stated, rest int) error {
	name := p.Compartments[susceptible]
	amount, given := p.Scenario.Init[name]
	slack := 0
	if strings.HasSuffix(string(amount), "%") {
		slack = len(p.Scenario.Init)
	}
	if given && (stated < rest-slack || stated > rest+slack) {
		return p.Errorf("init."+name, "the susceptible are everyone else, which is %d, not %d", rest, stated)
	}
	return nil
}

// noteEmptyShares remarks on a share that is too small to be anybody.
func (p *Plan) noteEmptyShares(counts []int) {
	for c, name := range p.Compartments {
		if some, _ := p.Scenario.Init[name].Of(1 << 60); counts[c] == 0 && some > 0 && (!p.Deterministic || p.Cells != nil) {
			p.Notes = append(p.Notes, p.Scenario.Origin("init."+name)+": this share rounds to nobody")
		}
	}
}
