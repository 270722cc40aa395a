package plan

import (
	"cmp"
	"fmt"
	"image/color"
	"math"
	"slices"

	"github.com/epigpu/epigpu/internal/format/statefile"
	"github.com/epigpu/epigpu/internal/state/field"
	"github.com/epigpu/epigpu/internal/state/palette"
	"github.com/epigpu/epigpu/internal/state/planes"
	"github.com/epigpu/epigpu/model"
)

const defaultSide = 1024

// Cells describes a lattice and its starting states.
type Cells struct {
	planes.Layout
	// Moore gives a cell eight neighbors, in place of von Neumann's four. Wrap joins the edges, to make a torus.
	Moore, Wrap bool
	// Legend says what the states stand for, in a saved file.
	Legend statefile.Legend

	Start Start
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

// PlanDiseaseCells makes a grid whose states are the compartments, and plans how it starts.
func (p *Plan) PlanDiseaseCells() error {
	pattern, err := p.OpenPattern()
	if err != nil {
		return err
	}
	p.adoptForDisease(pattern)
	if err := p.PlanCells(pattern, GollyRule{}); err != nil {
		return err
	}
	if p.Scenario.Load != "" {
		return nil
	}
	return p.PlanStartingCells(p.diseaseSeeding())
}

// PlanCells fixes the size and geometry of a grid, which may take reading the starting states. The pattern is
// nil unless they are in Golly's format.
func (p *Plan) PlanCells(pattern *statefile.Pattern, golly GollyRule) error {
	s := p.Scenario
	c := &Cells{}
	p.Cells = c
	if err := p.CheckOneStart(); err != nil {
		return err
	}
	if pattern != nil {
		if err := p.adoptBounds(pattern, golly); err != nil {
			return err
		}
	}
	s.Neighborhood = cmp.Or(s.Neighborhood, model.VonNeumann)
	s.Boundary = cmp.Or(s.Boundary, model.Wrap)
	c.Moore = s.Neighborhood == model.Moore
	c.Wrap = s.Boundary == model.Wrap
	c.Legend = p.legend(golly)
	c.Start.Soup = s.Soup
	if s.Load != "" {
		if err := p.load(pattern, golly); err != nil {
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

// legend returns what a saved state says of its colors, its rule and its boundary.
func (p *Plan) legend(golly GollyRule) statefile.Legend {
	dynamics := golly.Dynamics
	dynamics.Neighborhood = p.Scenario.Neighborhood
	colors := p.Rule.StateColors(p, palette.Stored)
	return statefile.Legend{Colors: colors, Dynamics: dynamics, Rule: dynamics.GollyRule(len(colors)), Closed: !p.Cells.Wrap}
}

// vacantColor is that of a cell with nobody in it.
var vacantColor = color.RGBA{R: 0x1B, G: 0x1E, B: 0x24, A: 0xFF}

// PlanCellsOfPeople gives each person of a well-mixed population a cell, in a grid that is about square. The cells
// that fill the last row have one more state, which is Nobody's.
func (p *Plan) PlanCellsOfPeople() error {
	width := int(math.Ceil(math.Sqrt(float64(p.Population))))
	if width > 64 {
		width = (width + 63) / 64 * 64 // A row then fills whole words.
	}
	height := (p.Population + width - 1) / width
	p.CompartmentOf = append(p.CompartmentOf, Nobody)
	states := len(p.CompartmentOf)

	c := &Cells{Layout: planes.LayoutFor(width, height, states)}
	c.Legend.Colors = append(palette.Stored.Compartments(p.Compartments), vacantColor)
	c.Legend.Rule = statefile.Dynamics{}.GollyRule(states)
	c.Start.Vacant = width*height - p.Population
	for compartment, count := range p.Mixing.Start {
		if compartment != p.Susceptible {
			c.Start.scattered = append(c.Start.scattered, batch{state: uint8(compartment), count: int(count)})
		}
	}
	p.Cells = c
	p.Setting += ", one by one"
	return p.PlanPaints()
}

// load reads the starting states, and takes their size.
func (p *Plan) load(pattern *statefile.Pattern, golly GollyRule) (err error) {
	s, c := p.Scenario, p.Cells
	if pattern == nil {
		c.Start.Loaded, err = p.readCells()
	} else {
		c.Start.Loaded, err = pattern.Cells(c.Legend, s.Width, s.Height)
		p.Notes = append(p.Notes, pattern.Notes...)
		p.noteFirstPattern(pattern, golly)
	}
	if err != nil {
		return err
	}
	if p.HasFinalSize() {
		p.FirstCases = int(Sum(c.Start.Loaded.Histogram(c.States()), p.Cases))
	}
	s.Width = c.Start.Loaded.Width
	s.Height = c.Start.Loaded.Height
	return nil
}

func (p *Plan) readCells() (*planes.Grid, error) {
	file, err := p.StartingState()
	if err != nil {
		return nil, err
	}
	return statefile.Read(file, p.Cells.Legend, p.Scenario.Width, p.Scenario.Height)
}

// CheckOneStart refuses keys that place cells beside one that already gives every cell its state.
func (p *Plan) CheckOneStart() error {
	s := p.Scenario
	placing := []Presence{
		Given("init", len(s.Init) > 0),
		Given("source", len(s.Sources) > 0),
		Given("stage", s.Stage != 0 || len(s.Stages) > 0),
	}
	var whole string
	switch {
	case s.Load != "":
		whole = "load"
		placing = slices.Insert(placing, 0, Given("soup", s.Soup))
	case s.Soup:
		whole = "soup"
	default:
		return nil
	}
	return p.RefuseAny("this would be ignored, as "+s.Origin(whole)+" gives every cell its state", placing...)
}

// FieldShape returns the shape of the state of a Field, which has a layer for each compartment.
func (p *Plan) FieldShape() field.Shape {
	return field.Shape{Width: p.Cells.Width, Height: p.Cells.Height, Layers: len(p.Compartments)}
}

// ShownColors returns the color in which each state of a cell or a node is shown.
func (p *Plan) ShownColors() []color.RGBA {
	colors := p.Rule.StateColors(p, palette.Shown)
	if len(colors) < len(p.CompartmentOf) {
		colors = append(colors, vacantColor)
	}
	return colors
}
