package plan

import (
	"cmp"
	"fmt"

	"github.com/epigpu/epigpu/internal/format/statefile"
	"github.com/epigpu/epigpu/internal/state/palette"
	"github.com/epigpu/epigpu/internal/state/planes"
	"github.com/epigpu/epigpu/model"
)

const defaultSide = 1024

// Cells describes a lattice and its starting states.
type Cells struct {
	planes.Layout
	Moore, Wrap bool
	// CompartmentOf gives the compartment of each state.
	CompartmentOf []int
	Legend        statefile.Legend

	start start
}

// States returns the number of states that a cell can be in.
func (c *Cells) States() int { return len(c.Legend.Colors) }

// Neighbors returns the number of neighbors of a cell.
func (c *Cells) Neighbors() int {
	if c.Moore {
		return 8
	}
	return 4
}

func init() { planners["lattice"] = planLattice }

func planLattice(p *Plan) error {
	if err := p.PlanDisease(); err != nil {
		return err
	}
	if err := p.PlanDiseaseCells(); err != nil {
		return err
	}
	return p.PlanSteps(p.Cells.Neighbors())
}

// PlanDiseaseCells makes a lattice whose states are the compartments.
func (p *Plan) PlanDiseaseCells() error {
	p.Cells = &Cells{}
	p.Cells.Legend.Colors = palette.Compartments(p.Compartments)
	states := make([]uint8, len(p.Compartments))
	for c := range states {
		states[c] = uint8(c)
		p.Cells.CompartmentOf = append(p.Cells.CompartmentOf, c)
	}
	pattern, err := p.OpenPattern()
	if err != nil {
		return err
	}
	p.adoptForDisease(pattern)
	if err := p.planLattice(pattern); err != nil {
		return err
	}
	if p.Scenario.Load != "" {
		return nil
	}
	return p.planStart(p.Disease.Susceptible, p.Disease.FirstCase, p.Cases, states)
}

// planLattice fixes the size and geometry, which may take reading the starting states. The pattern is
// nil unless they are in Golly's format.
func (p *Plan) planLattice(pattern *statefile.Pattern) error {
	s, c := p.Scenario, p.Cells
	if err := p.CheckOneStart(); err != nil {
		return err
	}
	if pattern != nil {
		if err := p.adoptBounds(pattern); err != nil {
			return err
		}
	}
	s.Neighborhood = cmp.Or(s.Neighborhood, model.VonNeumann)
	s.Boundary = cmp.Or(s.Boundary, model.Wrap)
	c.Moore = s.Neighborhood == model.Moore
	c.Wrap = s.Boundary == model.Wrap
	p.completeLegend()
	c.start.soup = s.Soup
	if s.Load != "" {
		if err := p.load(pattern); err != nil {
			return err
		}
	}
	s.Width = cmp.Or(s.Width, defaultSide)
	s.Height = cmp.Or(s.Height, defaultSide)
	c.Layout = planes.LayoutFor(s.Width, s.Height, c.States())
	p.Population = s.Width * s.Height
	p.Setting = fmt.Sprintf("on %dx%d cells, %s, %s", s.Width, s.Height, s.Neighborhood, s.Boundary)
	return p.PlanPaints()
}

// completeLegend adds what a saved pattern says of the rule and the boundary.
func (p *Plan) completeLegend() {
	c := p.Cells
	dynamics := statefile.Dynamics{Neighborhood: p.Scenario.Neighborhood}
	if p.GH != nil {
		dynamics.Infectious = p.GH.Infectious
		dynamics.Immune = p.GH.Immune
	}
	c.Legend.Dynamics = dynamics
	c.Legend.Rule = dynamics.GollyRule(c.States())
	c.Legend.Closed = !c.Wrap
}

// load reads the starting states, and takes their size.
func (p *Plan) load(pattern *statefile.Pattern) (err error) {
	s, c := p.Scenario, p.Cells
	if pattern == nil {
		c.start.loaded, err = statefile.Read(s.Load, c.Legend, s.Width, s.Height)
	} else {
		c.start.loaded, err = pattern.Cells(c.Legend, s.Width, s.Height)
		p.Notes = append(p.Notes, pattern.Notes...)
		p.noteFirstPattern(pattern)
	}
	if err != nil {
		return err
	}
	s.Width, s.Height = c.start.loaded.Width, c.start.loaded.Height
	return nil
}

// CheckOneStart refuses keys that place cells beside one that already gives every cell its state.
func (p *Plan) CheckOneStart() error {
	s := p.Scenario
	whole := ""
	for _, key := range []struct {
		name  string
		given bool
	}{{"load", s.Load != ""}, {"soup", s.Soup}, {"init", len(s.Init) > 0}, {"source", len(s.Sources) > 0}, {"stage", s.Stage != 0 || len(s.Stages) > 0}} {
		switch {
		case key.given && whole != "":
			return p.Ignoredf(key.name, "this would be ignored, as %s gives every cell its state", s.Origin(whole))
		case key.given && (key.name == "load" || key.name == "soup"):
			whole = key.name
		}
	}
	return nil
}
