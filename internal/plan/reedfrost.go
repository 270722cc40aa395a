package plan

import (
	"image/color"
	"math"

	"github.com/epigpu/epigpu/internal/format/text"
	"github.com/epigpu/epigpu/internal/numeric/fixed"
	"github.com/epigpu/epigpu/internal/state/palette"
	"github.com/epigpu/epigpu/internal/state/planes"
	"github.com/epigpu/epigpu/model"
)

// ReedFrost is how a Reed-Frost epidemic starts. Its compartments are S, I and R.
type ReedFrost struct {
	Susceptibles, Cases int
}

// maxChainChanges bounds the memory for sampling tables, of which each value of p has its own.
const maxChainChanges = 32

// maxChainPeople keeps a count within 31 bits.
const maxChainPeople = 2_000_000_000

// Nobody stands for no compartment, as that of the cells that fill the last row of a grid of people.
const Nobody = -1

// P returns the chance that one case infects one susceptible, in a phase of Reed-Frost.
func (phase *Phase) P() fixed.Probability { return phase.Thresholds.Transitions[0] }

func init() { planners["reedfrost"] = planReedFrost }

func planReedFrost(p *Plan) error {
	s := p.Scenario
	err := p.UseDisease(&model.Disease{
		Name: "reedfrost", Compartments: []string{"S", "I", "R"}, Parameters: []string{"p"},
		Transitions: []model.Transition{{From: "S", To: "I", Rate: "p", By: map[string]string{"I": "1"}}, {From: "I", To: "R", Rate: "1"}},
	})
	if err != nil {
		return err
	}
	counts, err := p.PlanPeople()
	if err != nil {
		return err
	}
	if p.Population > maxChainPeople {
		return p.Errorf("population", "%d is past the limit of %d", p.Population, maxChainPeople)
	}
	p.ReedFrost = &ReedFrost{counts[0], counts[1]}
	if !s.Individuals && len(s.Changes) > maxChainChanges {
		return p.Errorf("change", "the counts form takes at most %d changes", maxChainChanges)
	}
	if s.Individuals {
		p.Form, err = "individuals", p.planIndividuals(counts)
	} else if len(s.Paints) > 0 {
		err = p.Ignoredf("paint", "only individuals can be painted")
	}
	if err != nil {
		return err
	}
	if err := p.PlanSteps(1); err != nil {
		return err
	}
	p.UntilEnd = p.LastPaintTime() == 0 // nothing moves after the last case, so a length is only a limit
	return nil
}

// PlanPeople returns the starting counts of a population that has no structure.
func (p *Plan) PlanPeople() ([]int, error) {
	p.Population = p.Scenario.Population
	if p.Population == 0 {
		return nil, p.Errorf("population", "missing: %s needs the number of people", p.Scenario.Model)
	}
	p.Setting = "among " + text.Grouped(int64(p.Population)) + " people"
	first := 1
	if p.initNames(p.Cases) {
		first = 0
	}
	counts, err := p.startingCounts(p.Disease.Susceptible, first)
	if err == nil {
		counts[p.Disease.FirstCase] += first
	}
	return counts, err
}

// planIndividuals lays the people out in a grid that is about square.
func (p *Plan) planIndividuals(counts []int) error {
	const maxIndividuals = 1 << 30
	if p.Population > maxIndividuals {
		return p.Errorf("population", "the limit is %d individuals; leave out %s for more", maxIndividuals, p.Scenario.Origin("individuals"))
	}
	width := int(math.Ceil(math.Sqrt(float64(p.Population))))
	if width > 64 {
		width = (width + 63) / 64 * 64
	}
	c := &Cells{Layout: planes.LayoutFor(width, (p.Population+width-1)/width, 4), CompartmentOf: []int{0, 1, 2, Nobody}}
	c.Legend.Colors = append(palette.Compartments(p.Compartments), color.RGBA{0x1B, 0x1E, 0x24, 0xFF})
	c.Legend.Rule = "//4"
	c.start = start{vacant: c.Width*c.Height - p.Population, scattered: []batch{{1, counts[1]}, {2, counts[2]}}}
	p.Cells, p.Setting = c, p.Setting+", one by one"
	return p.PlanPaints()
}
