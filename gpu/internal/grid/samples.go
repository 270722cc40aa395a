//go:build cgo

package grid

import (
	"math"
	"slices"

	"github.com/epigpu/epigpu/internal/base/cores"
	"github.com/epigpu/epigpu/internal/plan"
)

// A drawing is a plan.Sample that is being drawn at one site.
type drawing struct {
	task
	sample plan.Sample
	// segments has a word for each segment of each slab. Its low half counts the cells that the first pass has taken, and
	// its high half those that are still free.
	segments []uint32
	// adjustments has the second pass: for each cell that moves, its segment and then its rank in that.
	adjustments [][2]int
	takesBack   bool
	addsUp      bool
}

// drawSamples draws the first sample of all sites together, then the second, and so on. It reports whether the device's
// counts have added up.
func (s *starter) drawSamples(sites []*site) (addsUp bool) {
	for round := 0; ; round++ {
		var drawings []drawing
		for _, at := range sites {
			c := at.plan.Cells
			if samples := c.Samples(); round < len(samples) {
				sample := samples[round]
				first := task{site: at, from: c.Start.Background, to: sample.State, probability: sample.Probability()}
				drawings = append(drawings, drawing{task: first, sample: sample})
			}
		}
		if len(drawings) == 0 {
			return true
		}
		s.scatter(drawings)
		cores.Split(len(drawings), sitesPerCore, func(_, from, to int) {
			for i := from; i < to; i++ {
				drawings[i].planAdjustments()
			}
		})
		if slices.ContainsFunc(drawings, func(d drawing) bool { return !d.addsUp }) {
			return false
		}
		s.adjust(drawings)
	}
}

func tasksOf(drawings []drawing) []task {
	tasks := make([]task, len(drawings))
	for i, d := range drawings {
		tasks[i] = d.task
	}
	return tasks
}

// scatter makes the first pass.
func (s *starter) scatter(drawings []drawing) {
	for results := range s.gather(scatter, tasksOf(drawings), s.segments()) {
		for i := range drawings {
			drawings[i].segments = append(drawings[i].segments, results[i*s.segments():][:s.segments()]...)
		}
	}
}

// planAdjustments draws the second pass, and finds the segment of each of its cells.
func (d *drawing) planAdjustments() {
	taken, free := 0, 0
	for _, counts := range d.segments {
		taken += int(counts & 0xFFFF)
		free += int(counts >> 16)
	}
	// A source may be in the background state, and is then drawn like a free cell.
	d.addsUp = taken+free >= d.sample.Free && taken+free <= d.sample.Free+len(d.plan.Cells.Start.Sources)
	if !d.addsUp {
		return
	}
	var ranks []int
	ranks, d.takesBack = d.sample.Adjust(d.stream, taken)
	shift := 16
	if d.takesBack {
		d.from, d.to = d.to, d.from
		shift = 0
	}
	firstRank := 0
	for segment, counts := range d.segments {
		endRank := firstRank + int(counts>>shift&0xFFFF)
		for len(ranks) > 0 && ranks[0] < endRank {
			d.adjustments = append(d.adjustments, [2]int{segment, ranks[0] - firstRank})
			ranks = ranks[1:]
		}
		firstRank = endRank
	}
}

// adjust makes the second pass. Sources in a sample's state must not be among the cells that go back, so they are hidden
// meanwhile.
func (s *starter) adjust(drawings []drawing) {
	const noSegment = math.MaxUint32
	s.edit(sourcesOf(drawings, true))
	for slab := range s.slabs {
		items := []uint32{noSegment, 0}
		for i, d := range drawings {
			for _, adjustment := range d.adjustments {
				if segment, rank := adjustment[0], adjustment[1]; segment/s.segments() == slab {
					items = append(items, uint32(i*s.segments()+segment%s.segments()), uint32(rank))
				}
			}
		}
		s.items.Replace(append(items, noSegment, 0))
		s.bindPieces(slab, tasksOf(drawings))
		s.launch(adjust, len(items)/2-1)
	}
	s.edit(sourcesOf(drawings, false))
}

// sourcesOf returns the edits that hide the sources in a sample's state, or show them again, where cells are taken back.
func sourcesOf(drawings []drawing, hidden bool) []task {
	var tasks []task
	for _, d := range drawings {
		start := &d.plan.Cells.Start
		edits := task{site: d.site}
		for _, source := range start.Sources {
			if !d.takesBack || source.State != d.sample.State {
				continue
			}
			if hidden {
				source.State = start.Background
			}
			edits.cells = append(edits.cells, source)
		}
		tasks = append(tasks, edits)
	}
	return tasks
}
