package plan

import (
	"maps"
	"slices"
	"strings"
)

// initNames reports whether the key init names any of the compartments.
func (p *Plan) initNames(compartments []int) bool {
	return slices.ContainsFunc(compartments, func(c int) bool { return p.Scenario.Init[p.Compartments[c]] != "" })
}

// startingCounts returns how many people the key init puts in each compartment, beside so many chosen
// first cases. The susceptible are the rest.
func (p *Plan) startingCounts(chosen int) ([]int, error) {
	susceptible := p.Susceptible
	counts := make([]int, len(p.Compartments))
	rest := p.Population - chosen
	// Shares that add up to 100% may round to a little more. The same sum on a population so large that
	// rounding cannot matter tells that case from a real excess.
	const scale = 100_000_000
	scaledRest, lastShare := rest*scale, -1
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
		exact := counts[c] * scale
		if strings.HasSuffix(string(amount), "%") && counts[c] > 0 {
			exact, _ = amount.Of(p.Population * scale)
			lastShare = c
		}
		rest, scaledRest = rest-counts[c], max(scaledRest-exact, -scale)
	}
	if rest < 0 && scaledRest >= -len(counts) && lastShare >= 0 && counts[lastShare] >= -rest {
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
		if some, _ := p.Scenario.Init[name].Of(1 << 60); counts[c] == 0 && some > 0 && (!p.Deterministic || p.HasCells()) {
			p.Notes = append(p.Notes, p.Scenario.Origin("init."+name)+": this share rounds to nobody")
		}
	}
}
