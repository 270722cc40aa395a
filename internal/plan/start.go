package plan

import (
	"maps"
	"slices"
	"strings"

	"github.com/epigpu/epigpu/internal/format/arithmetic"
	"github.com/epigpu/epigpu/internal/state/planes"
)

// A Start says how the cells are filled at time 0. Cells.Fill does that, and a GPU follows the same steps.
type Start struct {
	// Loaded has the cells of a file, and Soup gives each cell a random state. Either takes the place of the rest.
	Loaded *planes.Grid
	Soup   bool

	// Background is the state of the cells that are given no other.
	Background uint8
	// Sources are the chosen first cases.
	Sources []planes.Cell
	// Vacant is the number of cells, at the end of the last row, that hold nobody. They are in the last state.
	Vacant    int
	scattered []batch
	// Stages, if above 1, gives the cells in state 1 a random state from 1 to this, plus StageOffset.
	Stages, StageOffset int
}

type cell struct{ x, y int }

// A batch is so many cells or nodes, to be put in a state at random places.
type batch struct {
	state uint8
	count int
}

// A Seeding says in which states the people of a lattice or a network start.
type Seeding struct {
	// Cases are the compartments of first cases. If the key init names none of them, and there is no source, the run
	// starts from one case.
	Cases []int
	// States has the state in which the members of each compartment start.
	States []uint8
	// SourceStates, if not empty, has a state for each source, in place of that of the first cases.
	SourceStates []uint8
	// RandomStages, if above 1, gives those who start in state 1 a random state from 1 to this, plus StageOffset.
	RandomStages, StageOffset int
	// Staged has the further names that the key init takes, each for one state of a compartment.
	Staged map[string]uint8
}

// diseaseSeeding is the Seeding of a model whose states are the compartments.
func (p *Plan) diseaseSeeding() Seeding {
	seeding := Seeding{Cases: p.Cases}
	for c := range p.Compartments {
		seeding.States = append(seeding.States, uint8(c))
	}
	return seeding
}

// sourceState returns the state in which one of the scenario's sources starts.
func (p *Plan) sourceState(seeding Seeding, source int) uint8 {
	if len(seeding.SourceStates) > 0 {
		return seeding.SourceStates[source]
	}
	return seeding.States[p.FirstCase]
}

// scatteredBatches returns those whom the key init places at random, beside so many chosen first cases. It also
// returns the number of susceptibles.
func (p *Plan) scatteredBatches(seeding Seeding, chosen int) (batches []batch, susceptibles int, err error) {
	// For the counting, each stage that has a name is a compartment of its own.
	byStage := *p
	stages := slices.Sorted(maps.Keys(seeding.Staged))
	byStage.Compartments = slices.Concat(p.Compartments, stages)
	counts, err := byStage.startingCounts(chosen)
	if err != nil {
		return nil, 0, err
	}
	p.Notes = byStage.Notes
	p.FirstCases = byStage.FirstCases

	states := slices.Clone(seeding.States)
	for _, name := range stages {
		states = append(states, seeding.Staged[name])
	}
	for c, count := range counts {
		if c == p.Susceptible || count == 0 {
			continue
		}
		if same := slices.IndexFunc(batches, func(b batch) bool { return b.state == states[c] }); same >= 0 {
			batches[same].count += count
		} else {
			batches = append(batches, batch{state: states[c], count: count})
		}
	}
	return batches, counts[p.Susceptible], nil
}

// initNamesCases reports whether the key init names any first cases, by their compartment or their stage.
func (p *Plan) initNamesCases(seeding Seeding) bool {
	for _, state := range seeding.Staged {
		if slices.Contains(seeding.Cases, p.CompartmentOf[state]) {
			return true
		}
	}
	return p.initNames(seeding.Cases)
}

// PlanStartingCells reads the keys init and source, for a grid.
func (p *Plan) PlanStartingCells(seeding Seeding) (err error) {
	st := &p.Cells.Start
	st.Background = seeding.States[p.Susceptible]
	st.Stages = seeding.RandomStages
	st.StageOffset = seeding.StageOffset
	taken := map[cell]bool{}
	for i, place := range p.Scenario.Sources {
		at, err := p.parseCell("source", place)
		if err != nil {
			return err
		}
		if taken[at] {
			return p.Errorf("source", "%s is given twice", place)
		}
		taken[at] = true
		st.Sources = append(st.Sources, planes.Cell{X: at.x, Y: at.y, State: p.sourceState(seeding, i)})
	}
	if len(st.Sources) == 0 && !p.initNamesCases(seeding) {
		st.Sources = []planes.Cell{{X: p.Cells.Width / 2, Y: p.Cells.Height / 2, State: seeding.States[p.FirstCase]}}
	}
	st.scattered, _, err = p.scatteredBatches(seeding, len(st.Sources))
	return err
}

// parseCell reads a cell that a key spells as X,Y.
func (p *Plan) parseCell(key, source string) (cell, error) {
	across, down, _ := strings.Cut(source, ",")
	x, badX := arithmetic.Int(across)
	y, badY := arithmetic.Int(down)
	c := p.Cells
	switch {
	case badX != nil || badY != nil:
		return cell{}, p.Errorf(key, `%q is not a cell such as "10,20"`, source)
	case x < 0 || y < 0 || x >= c.Width || y >= c.Height:
		return cell{}, p.Infeasiblef(key, "%d,%d is off the grid, which runs from 0,0 to %d,%d", x, y, c.Width-1, c.Height-1)
	}
	return cell{x, y}, nil
}
