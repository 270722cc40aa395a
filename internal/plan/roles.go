package plan

import "slices"

// assignRoles works out from the transitions what each compartment means. No name matters, except that
// S and I are preferred as the homes of everyone and of first cases.
func (p *Plan) assignRoles() {
	d := p.Disease
	p.Roles = Roles{}
	var susceptible, entered, causes []int
	for i, t := range d.Transitions {
		if t.Cause == Spontaneous {
			continue
		}
		susceptible, entered = append(susceptible, t.From), append(entered, t.To)
		causes = append(causes, d.Causes[t.Cause]...)
		// With beta at 0, the I of sir still counts as infectious; with q at 0, the E of seqijr does not.
		if d.everActs(i) || !d.anyInfectionActs() {
			p.Transmitting = append(p.Transmitting, d.Causes[t.Cause]...)
		}
	}
	p.Transmitting = set(p.Transmitting)
	d.Susceptible, d.FirstCase = p.prefer("S", susceptible), p.prefer("I", causes)

	spontaneous := func(_ int, t Transition) bool { return t.Cause == Spontaneous && t.From != d.Susceptible }
	beforeTransmitting := d.reach(causes, backward, spontaneous)
	latent := d.reach(entered, forward, func(i int, t Transition) bool { return spontaneous(i, t) && !slices.Contains(causes, t.From) })
	latent = slices.DeleteFunc(latent, func(c int) bool { return !slices.Contains(beforeTransmitting, c) })
	p.Cases = set(slices.Concat(latent, causes))
	// Those who can only come to transmit by way of S, like the R of sirs, are not infected.
	p.Infected = d.reach(p.Cases, backward, func(i int, t Transition) bool { return spontaneous(i, t) && d.everActs(i) })
}

func (p *Plan) prefer(name string, compartments []int) int {
	if c := slices.Index(p.Compartments, name); slices.Contains(compartments, c) {
		return c
	}
	return compartments[0]
}

func set(items []int) []int { return slices.Compact(slices.Sorted(slices.Values(items))) }

func (d *Disease) everActs(transition int) bool {
	return slices.ContainsFunc(d.Phases, func(phase Phase) bool { return phase.Values[transition] > 0 })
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

// Freezes reports whether nothing moves once no infection is left, so that steps past the end do no harm.
func (p *Plan) Freezes() bool {
	if p.Disease == nil {
		return true
	}
	for i, t := range p.Disease.Transitions {
		if t.Cause == Spontaneous && !slices.Contains(p.Infected, t.From) && p.Disease.everActs(i) {
			return false
		}
	}
	return true
}
