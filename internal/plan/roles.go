package plan

import "slices"

// Roles says what compartments mean to the outcomes, by their numbers.
type Roles struct {
	// Susceptible is where everyone starts by default, and FirstCase where chosen first cases do.
	Susceptible, FirstCase int
	// Susceptibles can be infected, and are not yet. A disease with ages or with a vector has several.
	Susceptibles []int
	// Transmitting compartments count toward the peak.
	Transmitting []int
	// Infected ones transmit, or may come to without a new infection. While one is occupied, the
	// epidemic goes on.
	Infected []int
	// Those who start in Cases count toward the final size. A model with none has no final size.
	Cases []int
}

// Sum adds up the counts of some compartments.
func Sum[T int64 | float64](counts []T, compartments []int) T {
	var sum T
	for _, c := range compartments {
		sum += counts[c]
	}
	return sum
}

// assignRoles works out from the transitions what each compartment means. No name matters, except that
// S and I are preferred as the homes of everyone and of first cases.
func (p *Plan) assignRoles() {
	d := p.Disease
	p.Roles = Roles{}
	var atRisk, causes []int
	for i, t := range d.Transitions {
		if t.Cause == Spontaneous {
			continue
		}
		atRisk = append(atRisk, t.From)
		causes = append(causes, d.Causes[t.Cause]...)
		// With beta at 0, the I of sir still counts as infectious; with q at 0, the E of seqijr does not.
		if d.everActs(i) || !d.anyInfectionActs() {
			p.Transmitting = append(p.Transmitting, d.Causes[t.Cause]...)
		}
	}
	p.Transmitting = set(p.Transmitting)
	p.Susceptible, p.FirstCase = p.prefer("S", atRisk), p.prefer("I", causes)
	p.Susceptibles = d.susceptibles(p.Susceptible, causes)

	// Those who can only come to transmit by way of a susceptible compartment, like the R of sirs, are not
	// infected. The first release knew only one such compartment.
	barriers := p.Susceptibles
	if p.FollowsFirstRules() {
		barriers = []int{p.Susceptible}
	}
	p.Cases = set(slices.Concat(d.latent(causes, barriers), causes))
	p.Infected = d.reach(p.Cases, backward, func(i int, t Transition) bool {
		return t.Cause == Spontaneous && !slices.Contains(barriers, t.From) && d.everActs(i)
	})
	p.markCases()
}

// AtRisk returns the compartments that can be infected.
func (d *Disease) AtRisk() (compartments []int) {
	for _, t := range d.Transitions {
		if t.Cause != Spontaneous {
			compartments = append(compartments, t.From)
		}
	}
	return set(compartments)
}

// susceptibles returns the compartments that an infection leads out of, but for those whose members already
// carry one: a case that can catch a second strain, or a latent one that reinfection speeds up.
func (d *Disease) susceptibles(first int, causes []int) []int {
	return slices.DeleteFunc(d.AtRisk(), func(c int) bool {
		return c != first && (slices.Contains(causes, c) || d.isLatentAtRisk(c, causes))
	})
}

// isLatentAtRisk tells a latent stage that can be infected again, as in tuberculosis, from a susceptible compartment
// with imports. Both lead to a cause by themselves. But someone else's infection leads straight into the stage,
// or into the one before it; and in that case it progresses otherwise than by the way of its own reinfection.
func (d *Disease) isLatentAtRisk(c int, causes []int) bool {
	isEntered := func(stage int) bool {
		return !slices.Contains(causes, stage) && slices.ContainsFunc(d.Transitions, func(t Transition) bool {
			return t.Cause != Spontaneous && t.To == stage && t.From != c
		})
	}
	follows := slices.ContainsFunc(d.Transitions, func(t Transition) bool { return t.Cause == Spontaneous && t.To == c && isEntered(t.From) })
	if !isEntered(c) && !follows {
		return false
	}
	atRisk := d.AtRisk()
	ahead := d.reach([]int{c}, forward, func(_ int, t Transition) bool {
		if t.From == c {
			return t.Cause == Spontaneous && (isEntered(c) || !d.parallelsInfection(t))
		}
		return t.Cause == Spontaneous && !slices.Contains(atRisk, t.From)
	})
	return slices.ContainsFunc(ahead, func(reached int) bool { return slices.Contains(causes, reached) })
}

// parallelsInfection reports whether an infection has the same two ends as a transition.
func (d *Disease) parallelsInfection(t Transition) bool {
	return slices.ContainsFunc(d.Transitions, func(other Transition) bool {
		return other.Cause != Spontaneous && other.From == t.From && other.To == t.To
	})
}

// latent returns the compartments on the way from an infection to one of its causes. The way passes through
// none of the barriers.
func (d *Disease) latent(causes, barriers []int) []int {
	var entered []int
	for _, t := range d.Transitions {
		if t.Cause != Spontaneous {
			entered = append(entered, t.To)
		}
	}
	progresses := func(_ int, t Transition) bool { return t.Cause == Spontaneous && !slices.Contains(barriers, t.From) }
	beforeTransmitting := d.reach(causes, backward, progresses)
	afterInfection := d.reach(entered, forward, func(i int, t Transition) bool { return progresses(i, t) && !slices.Contains(causes, t.From) })
	return slices.DeleteFunc(afterInfection, func(c int) bool { return !slices.Contains(beforeTransmitting, c) })
}

// markCases says which transitions count toward the final size.
func (p *Plan) markCases() {
	d := p.Disease
	marked := slices.Clone(d.Transitions) // an earlier plan may share them
	for i, t := range marked {
		marked[i].IsCase = t.Cause != Spontaneous || p.isImport(t) && !p.FollowsFirstRules()
	}
	d.Transitions = marked
}

// isImport reports whether a transition infects with no cause in the population, as travel abroad or an
// animal reservoir does. It leads from a susceptible compartment to an infected one, or goes the same way as
// an infection: a dead-end host's case never transmits, and is a case all the same.
func (p *Plan) isImport(t Transition) bool {
	if t.Cause != Spontaneous || !slices.Contains(p.Susceptibles, t.From) {
		return false
	}
	return slices.Contains(p.Infected, t.To) || p.Disease.parallelsInfection(t)
}

// noteUncountedImports warns that the first rules leave some cases out.
func (p *Plan) noteUncountedImports() {
	if p.FollowsFirstRules() && slices.ContainsFunc(p.Disease.Transitions, p.isImport) {
		p.Notes = append(p.Notes, "this work keeps to the rules of the first release, which leave imported cases out of the final size; a new run counts them")
	}
}

func (p *Plan) prefer(name string, compartments []int) int {
	if c := slices.Index(p.Compartments, name); slices.Contains(compartments, c) {
		return c
	}
	return compartments[0]
}

func set(items []int) []int { return slices.Compact(slices.Sorted(slices.Values(items))) }

func (d *Disease) everActs(transition int) bool {
	return d.acted != nil && d.acted[transition] || slices.ContainsFunc(d.Phases, func(phase Phase) bool { return phase.Values[transition] > 0 })
}

func (d *Disease) anyInfectionActs() bool {
	for i, t := range d.Transitions {
		if t.Cause != Spontaneous && d.everActs(i) {
			return true
		}
	}
	return false
}

type direction bool

const forward, backward direction = false, true

// reach returns the compartments that allowed transitions lead to from some, these included.
func (d *Disease) reach(from []int, way direction, allowed func(int, Transition) bool) []int {
	found := set(from)
	for at := 0; at < len(found); at++ {
		for i, t := range d.Transitions {
			near, far := t.From, t.To
			if way == backward {
				near, far = far, near
			}
			if near == found[at] && !slices.Contains(found, far) && allowed(i, t) {
				found = append(found, far)
			}
		}
	}
	return set(found)
}

// burnsOut reports whether every epidemic must end: under the last phase's values nobody can return to
// an infected compartment, or stay in one for ever, and no case ever arises without a cause.
func (p *Plan) burnsOut() bool {
	d := p.Disease
	last := d.Phases[len(d.Phases)-1]
	acts := func(i int, _ Transition) bool { return last.Values[i] > 0 }
	for _, c := range p.Infected {
		var exits []int
		for i, t := range d.Transitions {
			if t.Cause == Spontaneous && t.To == c && !slices.Contains(p.Infected, t.From) && d.everActs(i) {
				return false
			}
			if t.Cause == Spontaneous && t.From == c && acts(i, t) {
				exits = append(exits, t.To)
			}
		}
		if len(exits) == 0 || slices.Contains(d.reach(exits, forward, acts), c) {
			return false
		}
	}
	return true
}

// FreezesAtEnd reports whether nothing moves once no infection is left, so that steps past the end do no harm.
func (p *Plan) FreezesAtEnd() bool {
	if !p.HasDisease() {
		return true
	}
	for i, t := range p.Disease.Transitions {
		if t.Cause == Spontaneous && !slices.Contains(p.Infected, t.From) && p.Disease.everActs(i) {
			return false
		}
	}
	return true
}
