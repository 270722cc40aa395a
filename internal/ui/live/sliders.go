package live

import "cmp"

func (s *Show) sliders() (sliders []Slider) {
	p := s.Plan
	if p.GH != nil {
		stages := func(key string, value, least int) Slider {
			return Slider{Key: key, Value: float64(value), Least: float64(least), Most: max(64, float64(value)), Restarts: true, Whole: true}
		}
		return []Slider{stages("infectious-steps", p.GH.Infectious, 1), stages("immune-steps", p.GH.Immune, 0)}
	}
	phase, _ := p.Disease.PhaseFrom(s.time())
	if IsEnsemble(p) {
		phase = &p.Disease.Phases[0]
	}
	for _, name := range p.Disease.Definition.Parameters {
		start := p.Scenario.Parameters[name]
		most := max(1, start)
		switch {
		case p.ReedFrost != nil:
			most = min(max(8/float64(p.Population), start), 1) // an R0 of 8
		case p.Continuous != nil && (p.Contact == nil || name != "beta"):
			most = cmp.Or(4*start, 1)
		}
		sliders = append(sliders, Slider{Key: name, Value: phase.Parameters[name], Most: most, Restarts: IsEnsemble(p)})
	}
	return sliders
}
