//go:build cgo

package grid

import (
	"slices"

	"github.com/go-gl/gl/v4.3-core/gl"

	"github.com/epigpu/epigpu/gpu/internal/device"
	"github.com/epigpu/epigpu/gpu/internal/stateset"
	"github.com/epigpu/epigpu/internal/engine/cells"
	"github.com/epigpu/epigpu/internal/gl/glsl"
	"github.com/epigpu/epigpu/internal/models/network"
)

// setMobility compiles the survey for a mobility. The list is then good only if it was made for the same one.
func (l *TileList) setMobility(m cells.Mobility) (err error) {
	defines := l.Defines().
		Int("REACH", reach).
		Int("CAPACITY", l.capacity).
		List("SPONTANEOUS", stateset.Rows(network.SetOf(m.Spontaneous...))).
		List("SUSCEPTIBLE", stateset.Rows(network.SetOf(m.Susceptible...))).
		List("INFECTIOUS", stateset.Rows(network.SetOf(m.Infectious...)))
	l.survey, err = l.grid.Device.Compile("survey.comp", defines)
	if err != nil {
		return err
	}
	l.compact, err = l.grid.Device.Compile("compact.comp", glsl.Defines{}.Int("CAPACITY", l.capacity))
	return err
}

// tilesPerCompaction is the number of marks that an invocation of shaders/compact.comp takes.
const tilesPerCompaction = 128

// compactingInvocations returns the size of a dispatch of shaders/compact.comp, which is whole work groups.
func (l *TileList) compactingInvocations() int {
	return ceilDiv(l.tiles, tilesPerCompaction*device.WorkGroupSize) * device.WorkGroupSize
}

// clear empties the list.
func (l *TileList) clear() { l.length = 0 }

// nextHeader returns the word at which the headers of the next list start.
func (l *TileList) nextHeader() int { return len(l.stepsOfList) * l.wordsPerList() }

// surveyListed starts a survey, and marks the tiles that the listed ones wake. The margins must be up to date.
func (l *TileList) surveyListed() {
	l.survey.Use()
	l.marks.BindStorage(marksBinding)
	gl.Uniform1i(wokenHeaderLocation, int32(l.nextHeader()))
	gl.Uniform2i(tileRangeLocation, 0, 0)
	l.dispatchListed()
}

// finishSurvey replaces the list by that of the marked tiles.
func (l *TileList) finishSurvey() {
	gl.MemoryBarrier(gl.SHADER_STORAGE_BARRIER_BIT)
	l.compact.Use()
	gl.Uniform1i(cursorLocation, int32(l.nextHeader()+l.wordsPerList()-headerWords))
	device.Dispatch(l.compactingInvocations())
	// Later kernels read the list, and write the texels that the survey wrote.
	gl.MemoryBarrier(gl.SHADER_STORAGE_BARRIER_BIT | gl.SHADER_IMAGE_ACCESS_BARRIER_BIT)
	l.age = 0
	l.stepsOfList = append(l.stepsOfList, 0)
}

// A tileRows marks some rows of tiles.
type tileRows []bool

func (l *TileList) noRows() tileRows { return make(tileRows, ceilDiv(l.grid.layout.Height, TileRows)) }

func (l *TileList) allRows() tileRows { return slices.Repeat(tileRows{true}, len(l.noRows())) }

// addRowsAround marks the tiles of the lattice rows from..to-1, and of the rows next to them.
func (l *TileList) addRowsAround(rows tileRows, from, to int) {
	height := l.grid.layout.Height
	for y := from - 1; y <= to; y++ {
		rows[(y+height)%height/TileRows] = true
	}
}

// surveyRows makes a new list, between spans, from the listed tiles and some rows of tiles. It reports whether that has
// at most so many tiles. If not, it has given up early, and the list must be cleared before it is used again.
func (l *TileList) surveyRows(rows tileRows, maxListed int) bool {
	l.grid.exchangeHalos(1)
	l.start(maxListed)
	l.surveyListed()
	for slab := range l.grid.slabs {
		l.surveySlab(slab, rows)
	}
	header := l.nextHeader()
	l.finishSurvey()
	l.headers.ReadThrough(l.staging, l.hostHeaders[:header+headerWords])
	l.length = int(l.hostHeaders[header+lengthWord])
	return l.length <= maxListed
}

// surveySlab dispatches the survey over each run of marked rows in a slab.
func (l *TileList) surveySlab(slab int, rows tileRows) {
	g := l.grid
	top, bottom := g.layout.Top(slab), g.layout.Top(slab+1)
	g.bindSlab(slab)
	gl.Uniform2i(bandLocation, int32(top), int32(bottom))
	rows = rows[:ceilDiv(bottom, TileRows)]
	for row := top / TileRows; row < len(rows); row++ {
		firstRow := row
		for row < len(rows) && rows[row] {
			row++
		}
		end := row * g.layout.Groups()
		for first := firstRow * g.layout.Groups(); first < end; first += l.tilesPerDispatch {
			tiles := min(end-first, l.tilesPerDispatch)
			gl.Uniform2i(tileRangeLocation, int32(first), int32(first+tiles))
			device.Dispatch(tiles * l.stripsPerTile())
			g.Device.Queue(tiles * TileRows)
		}
	}
}
