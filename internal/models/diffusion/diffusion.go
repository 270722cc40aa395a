// Package diffusion is any disease as a reaction-diffusion system on a grid, dX/dt = D laplacian(X) + the flows of the
// disease. It is solved by the explicit Euler method, with the five-point Laplacian. A back end supplies a Kernel, and
// this package's Run drives it.
package diffusion

import (
	"cmp"
	"fmt"

	"github.com/epigpu/epigpu/internal/base/fault"
	"github.com/epigpu/epigpu/internal/format/statefile"
	"github.com/epigpu/epigpu/internal/plan"
	"github.com/epigpu/epigpu/internal/state/field"
	"github.com/epigpu/epigpu/internal/state/planes"
	"github.com/epigpu/epigpu/model"
)

// Model is the row of the table of models.
var Model = plan.Model{Name: "diffusion", Traits: traits, Build: build}

func traits(*model.Scenario) plan.Traits {
	return plan.Traits{Engine: "diffusion", Structure: plan.Field, Deterministic: true}
}

// maxFlows keeps a kernel's table of rates small.
const maxFlows = 64

// A Rule has the diffusion coefficients, and any shares to start from.
type Rule struct {
	plan.DefaultRule
	// DiffusionNumbers has D dt / h^2 for each compartment.
	DiffusionNumbers []float32

	loaded *field.Field
	// fastestReaction is the greatest sum of the rates out of a compartment.
	fastestReaction float64
}

// Of returns the rule of a plan of this model.
func Of(p *plan.Plan) *Rule { return p.Rule.(*Rule) }

// PerStep returns the rate of a term, times the time step.
func PerStep(p *plan.Plan, t plan.Term) float32 { return float32(t.Rate * p.Continuous.TimeStep) }

func build(p *plan.Plan) error {
	rule := &Rule{}
	p.Rule = rule
	if err := p.PlanDisease(); err != nil {
		return err
	}
	if len(p.Compartments) > field.MaxLayers || len(p.Disease.EveryTerm(&p.Disease.Phases[0])) > maxFlows {
		return p.Errorf("disease", "diffusion takes at most %d compartments and %d flows", field.MaxLayers, maxFlows)
	}
	if err := rule.planGrid(p); err != nil {
		return err
	}
	if err := p.PlanTime(); err != nil {
		return err
	}
	return rule.planSpread(p)
}

// planGrid plans a start from a file of shares, or else from cells that are each wholly in one compartment.
func (r *Rule) planGrid(p *plan.Plan) error {
	s := p.Scenario
	path := s.Load
	if err := r.loadShares(p); err != nil {
		return err
	}
	if r.loaded != nil {
		s.Load = "" // it is not to be read as cells too
	}
	if err := p.PlanDiseaseCells(); err != nil {
		return err
	}
	s.Load = path
	s.Neighborhood = ""
	s.Spacing = cmp.Or(s.Spacing, 1)
	p.Setting = fmt.Sprintf("on %dx%d cells, %s", s.Width, s.Height, s.Boundary)
	if err := p.FieldShape().Check(); err != nil {
		return p.Errorf("size", "%v", err)
	}
	return nil
}

// loadShares reads the file of the key load, if that holds shares, and takes its size.
func (r *Rule) loadShares(p *plan.Plan) error {
	s := p.Scenario
	file, err := p.StartingState()
	if err != nil {
		return err
	}
	f, err := statefile.ReadField(file, len(p.Compartments))
	if err != nil || f == nil {
		return err
	}
	if s.Width != 0 && (s.Width != f.Width || s.Height != f.Height) {
		return fault.At(s.Load, "it holds %dx%d cells, but the size is given as %dx%d", f.Width, f.Height, s.Width, s.Height)
	}
	r.loaded = f
	s.Width, s.Height = f.Width, f.Height
	return p.CheckOneStart()
}

// startingShares returns the shares at time 0.
func (r *Rule) startingShares(p *plan.Plan) *field.Field {
	if r.loaded != nil {
		return r.loaded
	}
	cells := planes.New(p.Cells.Layout)
	p.Cells.Fill(cells, p.Stream(0))
	shares := field.New(p.FieldShape())
	states := make([]uint8, cells.Width)
	for y := range cells.Height {
		cells.Unpack(y, states)
		for x, state := range states {
			shares.Row(int(state), y)[x] = 1
		}
	}
	return shares
}

// Miniature returns a plan's disease on a lattice of some size, each of whose cells starts in a random compartment. Every
// transition acts and every compartment diffuses, each at a rate of its own that shows within one step.
func Miniature(p *plan.Plan, width, height int) *plan.Plan {
	const typicalPerStep = 0.05
	perStep := func(i int) float64 { return typicalPerStep * float64(3+i%5) / 5 }
	phase := plan.Phase{Values: make([]float64, len(p.Disease.Transitions))}
	for i := range phase.Values {
		// No compartment may lose more than it has, however many exits that has.
		phase.Values[i] = perStep(i) / p.Continuous.TimeStep / max(float64(len(phase.Values))/8, 1)
	}
	rule := &Rule{DiffusionNumbers: make([]float32, len(Of(p).DiffusionNumbers))}
	for c := range rule.DiffusionNumbers {
		rule.DiffusionNumbers[c] = float32(perStep(c))
	}
	miniature := p.WithPhase(&phase, 0, 0).WithCells(width, height, plan.Start{Soup: true})
	miniature.Rule = rule
	return miniature
}
