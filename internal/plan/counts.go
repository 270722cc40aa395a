package plan

import (
	"maps"
	"slices"
	"strings"

	"github.com/epigpu/epigpu/model"
)

// initNames reports whether the key init names any of the compartments.
func (p *Plan) initNames(compartments []int) bool {
	return slices.ContainsFunc(compartments, func(c int) bool { return p.Scenario.Init[p.Compartments[c]] != "" })
}

// startingCounts returns how many people the key init puts in each compartment, beside so many chosen
// first cases. The susceptible are the rest. It also sets FirstCases.
func (p *Plan) startingCounts(chosen int) ([]int, error) {
	counts, err := p.statedCounts()
	if err != nil {
		return nil, err
	}
	rest := p.Population - chosen
	for c, count := range counts {
		if c != p.Susceptible {
			rest -= count
		}
	}
	if rest < 0 {
		excess := -rest
		if !p.trimRounding(counts, chosen, excess) {
			return nil, p.Infeasiblef("init", "with the first cases that makes %d people, but there are only %d", p.Population+excess, p.Population)
		}
		rest = 0
	}
	if err := p.checkRest(counts[p.Susceptible], rest); err != nil {
		return nil, err
	}
	counts[p.Susceptible] = rest
	p.FirstCases = chosen
	for _, c := range p.Cases {
		p.FirstCases += counts[c]
	}
	p.noteEmptyShares(counts)
	return counts, nil
}

// statedCounts returns the number that the key init gives each compartment, with each share rounded on its own.
func (p *Plan) statedCounts() ([]int, error) {
	counts := make([]int, len(p.Compartments))
	for _, name := range slices.Sorted(maps.Keys(p.Scenario.Init)) {
		c, err := p.Compartment("init."+name, name)
		if err != nil {
			return nil, err
		}
		counts[c], err = p.Scenario.Init[name].Of(p.Population)
		if err != nil {
			return nil, err
		}
		if counts[c] > p.Population {
			return nil, p.Infeasiblef("init."+name, "%d is more than the %d people there are", counts[c], p.Population)
		}
	}
	return counts, nil
}

// trimRounding takes an excess of people from the share that is last by name, and reports whether it could. It does
// so only if rounding is the cause: 50% and 50% of 9 people round to 5 and 5. To tell that from a real excess, it makes
// the same sum in a population so much larger that rounding cannot matter.
func (p *Plan) trimRounding(counts []int, chosen, excess int) bool {
	const scale = 100_000_000
	scaledRest := (p.Population - chosen) * scale
	lastShare := Nobody
	for _, name := range slices.Sorted(maps.Keys(p.Scenario.Init)) {
		c := slices.Index(p.Compartments, name)
		if c == p.Susceptible {
			continue
		}
		amount := p.Scenario.Init[name]
		scaled := counts[c] * scale
		if isShare(amount) && counts[c] > 0 {
			scaled, _ = amount.Of(p.Population * scale) // It has been read once without an error.
			lastShare = c
		}
		scaledRest -= scaled
		if scaledRest < -len(counts) { // There too, each compartment may have been rounded up.
			return false
		}
	}
	if lastShare == Nobody || counts[lastShare] < excess {
		return false
	}
	counts[lastShare] -= excess
	return true
}

func isShare(amount model.Amount) bool { return strings.HasSuffix(string(amount), "%") }

// checkRest refuses a stated number of susceptibles that is not the rest. A share may miss it by rounding, of up to
// one person for each compartment that the key init names.
func (p *Plan) checkRest(stated, rest int) error {
	name := p.Compartments[p.Susceptible]
	amount, given := p.Scenario.Init[name]
	if !given {
		return nil
	}
	slack := 0
	if isShare(amount) {
		slack = len(p.Scenario.Init)
	}
	if stated < rest-slack || stated > rest+slack {
		return p.Errorf("init."+name, "the susceptible are everyone else, which is %d, not %d", rest, stated)
	}
	return nil
}

// noteEmptyShares remarks on a share that is above 0, but too small to be anybody.
func (p *Plan) noteEmptyShares(counts []int) {
	if p.Deterministic && !p.HasCells() {
		return // Equations take shares as they are given.
	}
	const hugePopulation = 1 << 60
	for c, name := range p.Compartments {
		ofHuge, _ := p.Scenario.Init[name].Of(hugePopulation) // This is 0 if the key does not name the compartment.
		if counts[c] == 0 && ofHuge > 0 {
			p.Notef("%s: this share rounds to nobody", p.Scenario.Origin("init."+name))
		}
	}
}
