package plan

import (
	"slices"

	"github.com/epigpu/epigpu/internal/numeric/random"
	"github.com/epigpu/epigpu/internal/state/planes"
)

// SparseStart returns the starting states that Fill gives, in a time that depends only on the cells outside the
// background. It reports false if they are too many for that, or come from a file.
func (c *Cells) SparseStart(stream random.Stream) (*planes.Sparse, bool) {
	st := c.Start
	if !c.StartsSparse() {
		return nil, false
	}
	sparse := &planes.Sparse{Layout: c.Layout, Background: st.Background, Cells: slices.Clone(st.Sources)}
	slices.SortFunc(sparse.Cells, planes.CompareCells)
	for _, sample := range c.Samples() {
		scatterFew(sparse, stream, sample)
	}
	for i := range sparse.Cells {
		cell := &sparse.Cells[i]
		if st.Stages > 1 && cell.State == 1 {
			cell.State = uint8(st.StageOffset) + drawStage(stream, uint32(cell.Y*c.Groups()+cell.X/32), cell.X%32, uint8(st.Stages))
		}
	}
	return sparse, true
}

// StartsSparse reports whether the lattice starts with a few chosen cells, and samples that are drawn cell by cell.
func (c *Cells) StartsSparse() bool {
	st := c.Start
	if st.Loaded != nil || st.Soup || st.Vacant != 0 {
		return false
	}
	hasTrials := slices.ContainsFunc(c.Samples(), func(s Sample) bool { return s.Probability() > 0 })
	return !hasTrials && !slices.ContainsFunc(st.Sources, func(at planes.Cell) bool { return at.State == st.Background })
}

// scatterFew is scatter for a sample that needs no Bernoulli trials. The free cell of some rank lies that far along the
// rows, and one further for each listed cell before it.
func scatterFew(sparse *planes.Sparse, stream random.Stream, s Sample) {
	listed := sparse.Cells
	ranks, _ := s.Adjust(stream, 0)
	passed := 0
	for _, rank := range ranks {
		for passed < len(listed) && listed[passed].Y*sparse.Width+listed[passed].X <= rank+passed {
			passed++
		}
		index := rank + passed
		sparse.Cells = append(sparse.Cells, planes.Cell{X: index % sparse.Width, Y: index / sparse.Width, State: s.State})
	}
	slices.SortFunc(sparse.Cells, planes.CompareCells)
}

// drawStage is drawUniformStates for the stage of one first case, which is a lane of a place.
func drawStage(stream random.Stream, place uint32, lane int, last uint8) (stage uint8) {
	for p, plane := range drawUniformLanes(stream, place, random.Stage, 1<<lane, 1, last) {
		stage |= uint8(plane>>lane) << p
	}
	return stage
}
