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

// assignRoles works out from the transitions what each compartment means. No name matters, except that everyone
// starts in S, and first cases in I, if the disease has those and they fit the roles.
func (p *Plan) assignRoles() {
	d := p.Disease
	var atRisk, infectious, transmitting []int
	for i, t := range d.Transitions {
		if t.Cause == Spontaneous {
			continue
		}
		atRisk = append(atRisk, t.From)
		infectious = append(infectious, d.Causes[t.Cause]...)
		// A compartment whose relative infectiousness is 0 does not transmit. But if no infection acts at all, as with
		// beta at 0, all of them count, so that there is still a peak.
		if d.everActs(i) || !d.anyInfectionActs() {
			transmitting = append(transmitting, d.Causes[t.Cause]...)
		}
	}
	p.Transmitting = sortedSet(transmitting)
	p.Susceptible = p.prefer("S", atRisk)
	p.FirstCase = p.prefer("I", infectious)
	p.Susceptibles = d.susceptibles(p.Susceptible, infectious)

	// Those who can only come to transmit by way of a susceptible compartment, like the R of sirs, are not
	// infected. The first release knew only one such compartment.
	barriers := p.Susceptibles
	if p.FollowsFirstRules() {
		barriers = []int{p.Susceptible}
	}
	p.Cases = sortedSet(slices.Concat(d.latent(infectious, barriers), infectious))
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
	return sortedSet(compartments)
}

// susceptibles returns the compartments that an infection leads out of, but for those whose members already
// carry one: a case that can catch a second strain, or a latent one that reinfection speeds up. The compartment
// in which everyone starts always counts.
func (d *Disease) susceptibles(starting int, infectious []int) []int {
	return slices.DeleteFunc(d.AtRisk(), func(c int) bool {
		return c != starting && (slices.Contains(infectious, c) || d.isLatentAtRisk(c, infectious))
	})
}

// isLatentAtRisk tells a latent stage that can be infected again, as in tuberculosis, from a susceptible compartment
// with imported cases. Spontaneous transitions lead from both to an infectious compartment. But c is latent only if the
// infection of another compartment leads straight into it, or into the stage before it. In the second case c must also
// progress by a way that is not that of its own reinfection, since a transition along that way is an import.
func (d *Disease) isLatentAtRisk(c int, infectious []int) bool {
	isFirstStage := func(stage int) bool {
		if slices.Contains(infectious, stage) {
			return false
		}
		return slices.ContainsFunc(d.Transitions, func(t Transition) bool {
			return t.Cause != Spontaneous && t.To == stage && t.From != c
		})
	}
	isFirst := isFirstStage(c)
	isSecond := slices.ContainsFunc(d.Transitions, func(t Transition) bool {
		return t.Cause == Spontaneous && t.To == c && isFirstStage(t.From)
	})
	if !isFirst && !isSecond {
		return false
	}
	atRisk := d.AtRisk()
	ahead := d.reach([]int{c}, forward, func(_ int, t Transition) bool {
		if t.Cause != Spontaneous {
			return false
		}
		if t.From == c {
			return isFirst || !d.parallelsInfection(t)
		}
		return !slices.Contains(atRisk, t.From)
	})
	return slices.ContainsFunc(ahead, func(reached int) bool { return slices.Contains(infectious, reached) })
}

// parallelsInfection reports whether an infection has the same two ends as a transition.
func (d *Disease) parallelsInfection(t Transition) bool {
	return slices.ContainsFunc(d.Transitions, func(other Transition) bool {
		return other.Cause != Spontaneous && other.From == t.From && other.To == t.To
	})
}

// latent returns the compartments on the way from an infection to an infectious compartment. The way passes through
// none of the barriers.
func (d *Disease) latent(infectious, barriers []int) []int {
	var entered []int
	for _, t := range d.Transitions {
		if t.Cause != Spontaneous {
			entered = append(entered, t.To)
		}
	}
	progresses := func(_ int, t Transition) bool { return t.Cause == Spontaneous && !slices.Contains(barriers, t.From) }
	beforeTransmitting := d.reach(infectious, backward, progresses)
	afterInfection := d.reach(entered, forward, func(i int, t Transition) bool {
		return progresses(i, t) && !slices.Contains(infectious, t.From)
	})
	return slices.DeleteFunc(afterInfection, func(c int) bool { return !slices.Contains(beforeTransmitting, c) })
}

// markCases says which transitions count toward the final size.
func (p *Plan) markCases() {
	d := p.Disease
	marked := slices.Clone(d.Transitions) // An earlier plan may share them.
	for i, t := range marked {
		isCountedImport := p.isImport(t) && !p.FollowsFirstRules()
		marked[i].IsCase = t.Cause != Spontaneous || isCountedImport
	}
	d.Transitions = marked
}

// isImport reports whether a transition infects with no infectious contact in the population, as travel abroad or an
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
		p.Notef("this work keeps to the rules of the first release, which leave imported cases out of the final size; a new run counts them")
	}
}

// prefer returns the one of some compartments that has a name, or else the first of them.
func (p *Plan) prefer(name string, compartments []int) int {
	c := slices.Index(p.Compartments, name)
	if slices.Contains(compartments, c) {
		return c
	}
	return compartments[0]
}
