package plan

import (
	"slices"

	"github.com/epigpu/epigpu/internal/numeric/random"
	"github.com/epigpu/epigpu/internal/state/planes"
)

// SparseStart returns the starting states that Fill gives, in a time that depends only on the cells outside the
// background. It reports false if they are too many for that, or come from a file.
func (c *Cells) SparseStart(stream random.Stream) (*planes.Sparse, bool) {
	st := c.start
	if !st.isSparse(c.Width * c.Height) {
		return nil, false
	}
	sparse := &planes.Sparse{Layout: c.Layout, Background: st.background}
	for _, at := range st.sources {
		sparse.Cells = append(sparse.Cells, planes.Cell{X: at.x, Y: at.y, State: at.state})
	}
	slices.SortFunc(sparse.Cells, planes.CompareCells)
	for _, b := range st.scattered {
		scatterFew(sparse, stream, b)
	}
	for i := range sparse.Cells {
		cell := &sparse.Cells[i]
		if st.stages > 1 && cell.State == 1 {
			cell.State = drawStage(stream, uint32(cell.Y*c.Groups()+cell.X/32), cell.X%32, uint8(st.stages))
		}
	}
	return sparse, true
}

// isSparse reports whether a lattice of so many cells starts with a few chosen ones, and batches that are drawn cell
// by cell.
func (st start) isSparse(cells int) bool {
	if st.loaded != nil || st.soup || st.vacant != 0 {
		return false
	}
	free := cells - len(st.sources)
	for _, b := range st.scattered {
		if b.count > free/sparseRatio {
			return false
		}
		free -= b.count
	}
	return !slices.ContainsFunc(st.sources, func(at source) bool { return at.state == st.background })
}

// scatterFew is scatter for a batch that needs no Bernoulli trials. The free cell of some rank lies that far along the
// rows, and one further for each listed cell before it.
func scatterFew(sparse *planes.Sparse, stream random.Stream, b batch) {
	listed := sparse.Cells
	free := sparse.Width*sparse.Height - len(listed)
	draws := stream.Sequence(uint32(b.state), random.Adjust)
	passed := 0
	for _, rank := range floydSample(&draws, b.count, free) {
		for passed < len(listed) && listed[passed].Y*sparse.Width+listed[passed].X <= rank+passed {
			passed++
		}
		index := rank + passed
		sparse.Cells = append(sparse.Cells, planes.Cell{X: index % sparse.Width, Y: index / sparse.Width, State: b.state})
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
