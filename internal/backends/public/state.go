package public

import (
	"slices"

	"github.com/epigpu/epigpu/internal/base/memory"
	"github.com/epigpu/epigpu/internal/engine"
	"github.com/epigpu/epigpu/internal/plan"
	"github.com/epigpu/epigpu/internal/state/planes"
	"github.com/epigpu/epigpu/model"
)

// readState copies the state of a run into the form that other modules see.
func readState(r engine.Run, p *plan.Plan) (*model.State, error) {
	if p.Structure == plan.Lattice {
		return readCells(r, p.Cells.Layout)
	}
	var state engine.State
	if err := r.Read(&state); err != nil {
		return nil, err
	}
	switch p.Structure {
	case plan.Network:
		return &model.State{Width: len(state.Nodes), Height: 1, Cells: slices.Clone(state.Nodes)}, nil
	case plan.Field:
		f := state.Shares
		if err := memory.Check(2 * f.Bytes()); err != nil {
			return nil, err
		}
		share := func(compartment, cell int) float64 { return float64(f.Shares[compartment*f.Width*f.Height+cell]) }
		return amounts(p, f.Width, f.Height, share), nil
	case plan.Metapopulation:
		count := func(compartment, city int) float64 { return state.Counts[city*len(p.Columns)+compartment] }
		return amounts(p, p.Graph.Nodes(), 1, count), nil
	default:
		count := func(compartment, _ int) float64 { return state.Counts[compartment] }
		return amounts(p, 1, 1, count), nil
	}
}

// readCells unpacks a lattice into a byte for each cell. It reads a band of rows at a time, to save memory.
func readCells(r engine.Run, layout planes.Layout) (*model.State, error) {
	width, height := layout.Width, layout.Height
	if err := memory.Check(width * height); err != nil {
		return nil, err
	}
	state := &model.State{Width: width, Height: height, Cells: memory.Make[uint8](width * height)}
	err := engine.ReadBands(r, layout, 0, height, func(top int, band *planes.Grid) error {
		for y := range band.Height {
			band.Unpack(y, state.Cells[(top+y)*width:][:width])
		}
		return nil
	})
	return state, err
}

// amounts returns the state of a model that has an amount of each compartment in each place.
func amounts(p *plan.Plan, width, height int, amount func(compartment, place int) float64) *model.State {
	state := &model.State{Width: width, Height: height, Amounts: map[string][]float64{}}
	for c, name := range p.Compartments {
		values := make([]float64, width*height)
		for place := range values {
			values[place] = amount(c, place)
		}
		state.Amounts[name] = values
	}
	return state
}
