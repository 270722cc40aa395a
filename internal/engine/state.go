package engine

import (
	"github.com/epigpu/epigpu/internal/state/field"
	"github.com/epigpu/epigpu/internal/state/planes"
)

// A State is what Run.Read gives. The plan's Structure says which fields it fills. They may share the run's memory, and
// are valid until the run next moves. A State that is read into again keeps its memory.
type State struct {
	// Cells is for a Lattice, and Shares for a Field. A caller that wants only some rows supplies room for those, and
	// sets Top to the first. Otherwise Read makes room for them all.
	Cells  *planes.Grid
	Shares *field.Field
	Top    int

	// A caller that reads a whole Lattice into one State again and again may set Changed. Read then adds to it at least
	// the cells that differ from those of the last such Read, and copies only those. A run can have one such caller.
	Changed *planes.Region

	// A caller that can draw from the back end's OpenGL context sets WantsTextures. An engine that has the grid in
	// textures then gives those in place of a copy.
	WantsTextures bool
	Textures      []uint32
	Layout        planes.Texture

	// Nodes has the state of each node of a Network. Quarantined marks those in quarantine, if there is one.
	Nodes       []uint8
	Quarantined []bool

	// Counts has a row for each city of a Metapopulation, with the plan's columns. For a WellMixed population it
	// has one row, with at least the compartments.
	Counts []float64
}

// A TextureSource is a kernel whose grid is in textures that another OpenGL context can draw from.
type TextureSource interface {
	// Textures returns those of the present state, one for each slab. They stay unchanged until the next call.
	Textures() (textures []uint32, layout planes.Texture, err error)
}

// TakeTextures reads the state as the textures of a source.
func (s *State) TakeTextures(source TextureSource) (err error) {
	s.Textures, s.Layout, err = source.Textures()
	return err
}
