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
		return amounts(p, f.Width, f.Height, func(c, cell int) float64 { return float64(f.Shares[c*f.Width*f.Height+cell]) }), nil
	case plan.Metapopulation:
		return amounts(p, p.Graph.Nodes(), 1, func(c, city int) float64 { return state.Counts[city*len(p.Columns)+c] }), nil
	default:
		return amounts(p, 1, 1, func(c, _ int) float64 { return state.Counts[c] }), nil
	}
}

// readCells gives each cell a byte, a band at a time.
func readCells(r engine.Run, layout planes.Layout) (*model.State, error) {
	width, height := layout.Width, layout.Height
	if err := memory.Check(width * height); err != nil {
		return nil, err
	}
	state := &model.State{Width: width, Height: height, Cells: make([]uint8, width*height)}
	err := engine.ReadBands(r, layout, 0, height, func(top int, band *planes.Grid) error {
		for y := range band.Height {
			band.Unpack(y, state.Cells[(top+y)*width:][:width])
		}
		return nil
	})
	return state, err
}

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
