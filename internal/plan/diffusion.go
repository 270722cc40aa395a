package plan

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"

	"github.com/epigpu/epigpu/internal/base/fault"
	"github.com/epigpu/epigpu/internal/format/statefile"
	"github.com/epigpu/epigpu/internal/state/field"
	"github.com/epigpu/epigpu/internal/state/planes"
)

// Diffusion is a grid whose cells hold shares. It steps by Euler's method.
type Diffusion struct {
	// Cells is its geometry, and its start as cells that are each wholly in one compartment.
	*Cells
	// Spread has D dt / h^2 for each compartment.
	Spread []float32

	loaded *field.Field
}

// maxFlows keeps a kernel's table of rates small.
const maxFlows = 64

// Shape returns that of the state.
func (d *Diffusion) Shape() field.Shape {
	return field.Shape{Width: d.Width, Height: d.Height, Layers: len(d.Spread)}
}

// Lattice returns the cells of any model that has them, or nil.
func (p *Plan) Lattice() *Cells {
	if p.Diffusion != nil {
		return p.Diffusion.Cells
	}
	return p.Cells
}

func init() { planners["diffusion"] = planDiffusion }

func planDiffusion(p *Plan) (err error) {
	s, d := p.Scenario, &Diffusion{}
	if err := p.PlanDisease(); err != nil {
		return err
	}
	if len(p.Compartments) > field.MaxLayers || len(p.Disease.EveryTerm(&p.Disease.Phases[0])) > maxFlows {
		return p.Errorf("disease", "diffusion takes at most %d compartments and %d flows", field.MaxLayers, maxFlows)
	}
	load := s.Load
	if d.loaded, err = statefile.ReadField(load, len(p.Compartments)); err != nil {
		return err
	} else if f := d.loaded; f != nil {
		if s.Width != 0 && (s.Width != f.Width || s.Height != f.Height) {
			return fault.At(load, "it holds %dx%d cells, but the size is given as %dx%d", f.Width, f.Height, s.Width, s.Height)
		}
		if err := p.CheckOneStart(); err != nil {
			return err
		}
		s.Width = f.Width
		s.Height = f.Height
		s.Load = ""
	}
	p.Deterministic, p.Continuous = true, &Continuous{}
	if err := p.PlanDiseaseCells(); err != nil {
		return err
	}
	d.Cells, d.Spread, p.Diffusion, p.Cells = p.Cells, make([]float32, len(p.Compartments)), d, nil
	s.Neighborhood = ""
	s.Spacing = cmp.Or(s.Spacing, 1)
	s.Load = load
	p.Setting = fmt.Sprintf("on %dx%d cells, %s", s.Width, s.Height, s.Boundary)
	if err := d.Shape().Check(); err != nil {
		return p.Errorf("size", "%v", err)
	}
	if err := p.PlanTime(); err != nil {
		return err
	}
	return p.planSpread()
}

func (p *Plan) planSpread() error {
	s := p.Scenario
	if len(s.Diffusion) == 0 {
		return p.Errorf("diffusion", "missing: say who moves, as in --diffusion S=1,I=1")
	}
	for _, name := range slices.Sorted(maps.Keys(s.Diffusion)) {
		if _, err := p.Compartment("diffusion."+name, name); err != nil {
			return err
		}
	}
	// Euler's method is of the first order, so by default the fastest reaction takes twenty steps.
	stable, reaction := p.stableStep()
	s.Dt = cmp.Or(s.Dt, RoundDown(max(min(stable, 0.05/reaction, 1), 1/FixedScale)))
	for c, name := range p.Compartments {
		p.Diffusion.Spread[c] = float32(s.Diffusion[name] * s.Dt / (s.Spacing * s.Spacing))
	}
	p.PlanTimeStep(s.Dt)
	return p.checkStable()
}

// stableStep returns the longest step after which no share can be negative, and the fastest rate at which
// reactions can empty a compartment.
func (p *Plan) stableStep() (step, reaction float64) {
	s, d := p.Scenario, p.Disease
	step = math.Inf(1)
	for i := range d.Phases {
		for c, name := range p.Compartments {
			rate := 0.0
			for j, t := range d.Transitions {
				if t.From == c {
					rate += d.Phases[i].Values[j]
				}
			}
			step = min(step, 1/(rate+4*s.Diffusion[name]/(s.Spacing*s.Spacing)))
			reaction = max(reaction, rate)
		}
	}
	return step, reaction
}

func (p *Plan) checkStable() error {
	if p.Diffusion == nil || p.Continuous.TimeStep == 0 {
		return nil
	}
	if stable, _ := p.stableStep(); p.Scenario.Dt > stable {
		return p.Errorf("dt", "a step of %v is not stable with these values; it can be at most %.3g", p.Scenario.Dt, stable)
	}
	return nil
}

// PerStep returns the rate of a term, times the step.
func (p *Plan) PerStep(t Term) float32 { return float32(t.Rate * p.Continuous.TimeStep) }

// StartField returns the shares at time 0.
func (p *Plan) StartField() *field.Field {
	d := p.Diffusion
	if d.loaded != nil {
		return d.loaded
	}
	g := planes.New(d.Layout)
	f := field.New(d.Shape())
	states := make([]uint8, d.Width)
	d.Fill(g, p.Stream(0))
	for y := range d.Height {
		g.Unpack(y, states)
		for x, state := range states {
			f.Row(int(state), y)[x] = 1
		}
	}
	return f
}
