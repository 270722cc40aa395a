package model

import (
	"encoding/binary"
	"maps"
	"slices"
	"strings"

	"github.com/epigpu/epigpu/internal/base/fault"
	"github.com/epigpu/epigpu/internal/format/input"
	"github.com/epigpu/epigpu/internal/format/npy"
	"github.com/epigpu/epigpu/model/network"
)

// An Input is a graph, a state or a table in memory, which takes the place of a file. It holds a copy of what it was
// made from and never changes, so scenarios and goroutines may share it.
type Input struct {
	// An input has one of these three.
	graph   *network.Graph
	content []byte
	shares  *State
}

// GraphInput returns the input of a graph. What the models work out from it is kept for as long as the input is, so only
// the first scenario that uses it pays for that.
func GraphInput(g *network.Graph) (*Input, error) {
	if g == nil {
		return nil, fault.New("the graph is nil")
	}
	clone, err := g.Clone()
	if err != nil {
		return nil, err
	}
	return &Input{graph: clone}, nil
}

// StateInput returns the input of the cells of a lattice, or for diffusion of the share of each compartment in each cell.
func StateInput(state *State) (*Input, error) {
	if state == nil || state.Width < 1 || state.Height < 1 || (state.Cells == nil) == (state.Amounts == nil) {
		return nil, fault.New("a state needs a width, a height, and either cells or amounts")
	}
	isWhole := func(values int) bool { return values%state.Width == 0 && values/state.Width == state.Height }
	if state.Cells != nil {
		if !isWhole(len(state.Cells)) {
			return nil, fault.New("the state is %dx%d, but has %d cells", state.Width, state.Height, len(state.Cells))
		}
		return &Input{content: append(npy.Header("|u1", state.Height, state.Width), state.Cells...)}, nil
	}
	shares := &State{Width: state.Width, Height: state.Height, Amounts: map[string][]float64{}}
	for name, amounts := range state.Amounts {
		if !isWhole(len(amounts)) {
			return nil, fault.New("the state is %dx%d, but has %d amounts of %s", state.Width, state.Height, len(amounts), name)
		}
		shares.Amounts[name] = slices.Clone(amounts)
	}
	return &Input{shares: shares}, nil
}

// TableInput returns the input of a table. It is read as its CSV file would be, so a message counts the header as line 1.
func TableInput(t *Table) (*Input, error) {
	if t == nil {
		return nil, fault.New("the table is nil")
	}
	if err := t.check(); err != nil {
		return nil, err
	}
	return &Input{content: t.csv()}, nil
}

// FileInput returns the input that is the content of a file: a graph or a table in any format, or a state as .npy.
func FileInput(content []byte) *Input { return &Input{content: append([]byte{}, content...)} }

// Graph returns the graph of a GraphInput, which the caller must not change. It is nil for any other input, and for nil.
func (in *Input) Graph() *network.Graph {
	if in == nil {
		return nil
	}
	return in.graph
}

// Content returns the input as a file would hold it, or nil for nil. The caller must not change it. The compartments
// give the order of a state's amounts.
func (in *Input) Content(compartments ...string) ([]byte, error) {
	switch {
	case in == nil:
		return nil, nil
	case in.graph != nil:
		return nil, fault.New("expected a table or a state, and this is a graph")
	case in.shares == nil:
		return in.content, nil
	}
	names := slices.Sorted(maps.Keys(in.shares.Amounts))
	if !slices.Equal(names, slices.Sorted(slices.Values(compartments))) {
		return nil, fault.New("the state has amounts of %s, which are not the compartments", strings.Join(names, ", "))
	}
	content := npy.Header("<f8", len(names), in.shares.Height, in.shares.Width)
	for _, name := range compartments {
		content, _ = binary.Append(content, binary.LittleEndian, in.shares.Amounts[name]) // It takes any slice of floats.
	}
	return content, nil
}

// SetInput gives a key, such as "graph" or "load", an input in memory. The key's value becomes its name in angle brackets,
// under which [Scenario.Memory] holds the input.
func (s *Scenario) SetInput(key string, in *Input) error {
	m, err := Describe(s.Model)
	if err != nil {
		return err
	}
	where := "--" + key
	k, err := m.find(key, where)
	switch {
	case err != nil:
		return err
	case k.file == nil:
		return fault.At(where, "this takes no input in memory")
	case in == nil:
		return fault.At(where, "the input is nil")
	}
	name := input.MemoryName(key)
	if err := s.Set(key, name); err != nil {
		return err
	}
	s.Memory = maps.Clone(s.Memory) // A copy of the scenario may share the map.
	put(&s.Memory, name, in)
	return nil
}
