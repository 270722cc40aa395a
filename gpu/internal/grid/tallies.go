//go:build cgo

package grid

import (
	"math"

	"github.com/epigpu/epigpu/gpu/internal/device"
	"github.com/epigpu/epigpu/internal/engine"
	"github.com/epigpu/epigpu/internal/engine/cells"
	"github.com/epigpu/epigpu/internal/state/planes"
)

// talliesBinding is the storage block of shaders/tally.glsl.
const talliesBinding = 0

// A tallyTable is the buffer of shaders/tally.glsl. It has a row for each step of a span, after one for the step before.
// A row has a column for each run of a batch, or for each slab of a very large lattice.
type tallyTable struct {
	buffer                    device.Buffer
	words, perColumn, columns int
}

// spareRows are the row before a span, and those after it in which the stages of a pass that make no step still tally.
const spareRows = 1 + planes.Halo

// newTallyTable makes room for so many steps, or for as many as fit the storage block that every driver allows.
func newTallyTable(objects *device.Objects, perColumn, columns, steps int) tallyTable {
	t := tallyTable{perColumn: perColumn, columns: columns}
	t.words = min((steps+spareRows)*t.rowWords(), device.MaxStorageWords)
	t.buffer = objects.NewBuffer(t.words)
	return t
}

func (t *tallyTable) rowWords() int { return t.perColumn * t.columns }

// maxSteps returns the length of the longest span, which is whole passes.
func (t *tallyTable) maxSteps() int {
	return (t.words/t.rowWords() - spareRows) / planes.Halo * planes.Halo
}

// first returns the word at which the tallies of a step of the span start.
func (t *tallyTable) first(step int) int { return (1 + step) * t.rowWords() }

// clear sets the tallies of a span to 0.
func (t *tallyTable) clear(steps int) { t.buffer.Clear(t.first(0), (steps+planes.Halo)*t.rowWords()) }

// setInfected gives the first columns their numbers of the infected before the span.
func (t *tallyTable) setInfected(counts []int64) {
	row := make([]uint32, len(counts)*t.perColumn)
	for column, count := range counts {
		row[column*t.perColumn+InfectedTally] = uint32(min(count, math.MaxUint32))
	}
	t.buffer.Write(row)
}

// sum adds up the columns from..to-1 of one step, among the words of a span.
func (t *tallyTable) sum(words []uint32, step, from, to int, into []int64) {
	clear(into)
	for column := from; column < to; column++ {
		for i, word := range words[step*t.rowWords()+column*t.perColumn:][:t.perColumn] {
			into[i] += int64(word)
		}
	}
}

// readTallies waits for a span of one run, and returns its words.
func (g *Grid) readTallies(steps int) []uint32 {
	return g.Objects.Read(g.tallies.buffer, g.tallies.first(0), steps*g.tallies.rowWords())
}

// decodeSpan fills in the tallies of a span of one run, which was made in passes of so many steps. The function covers
// says whether the pass that starts at a step of the span has stepped the right number of cells.
func (g *Grid) decodeSpan(span cells.Span, form Form, stages int, words []uint32, tallies []engine.Tally, covers func(step int, cells int64) bool) error {
	sums := make([]int64, g.tallies.perColumn)
	before := span.Counts
	passStart := span.Fingerprint
	for step := range tallies {
		tally := &tallies[step]
		g.tallies.sum(words, step, 0, g.tallies.columns, sums)
		startsPass := step%stages == 0
		if startsPass && !covers(step, sums[CellsTally]) || !g.kernel.Decode(g.plan, form, sums, before, tally) {
			return g.Miscounted(span.Step + step + 1)
		}
		before = tally.Counts
		if !form.Tiled {
			continue
		}
		// Active tiles tally the change in the fingerprint since the start of their pass.
		if startsPass && step > 0 {
			passStart = tallies[step-1].Fingerprint
		}
		tally.Fingerprint = passStart.Plus(tally.Fingerprint)
	}
	return nil
}

// after returns the span that follows some of its steps, given their tallies.
func after(span cells.Span, made []engine.Tally) cells.Span {
	if len(made) > 0 {
		last := &made[len(made)-1]
		span.Step += len(made)
		span.Counts = last.Counts
		span.Fingerprint = last.Fingerprint
	}
	return span
}
