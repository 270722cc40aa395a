//go:build cgo

package grid

import (
	"errors"
	"slices"

	"github.com/go-gl/gl/v4.3-core/gl"

	"github.com/epigpu/epigpu/gpu/internal/device"
	"github.com/epigpu/epigpu/gpu/internal/stateset"
	"github.com/epigpu/epigpu/internal/engine/cells"
	"github.com/epigpu/epigpu/internal/gl/glsl"
	"github.com/epigpu/epigpu/internal/models/network"
	"github.com/epigpu/epigpu/internal/numeric/random"
)

// setMobility compiles the survey for a mobility. The list is then good only if it was made for the same one.
func (l *tileList) setMobility(m cells.Mobility) (err error) {
	defines := l.grid.stripDefines(Form{Tiled: true}, l.shape).
		Int("REACH", reach).
		List("SPONTANEOUS", stateset.Rows(network.SetOf(m.Spontaneous...))).
		List("SUSCEPTIBLE", stateset.Rows(network.SetOf(m.Susceptible...))).
		List("INFECTIOUS", stateset.Rows(network.SetOf(m.Infectious...)))
	l.survey, err = l.grid.Compile("survey.comp", defines)
	if err != nil {
		return err
	}
	l.compact, err = l.grid.Compile("compact.comp", glsl.Defines{})
	return err
}

// tilesPerCompaction is the number of marks that an invocation of shaders/compact.comp takes.
const tilesPerCompaction = 128

// compactingInvocations returns the size of a dispatch of shaders/compact.comp, which is whole work groups.
func (l *tileList) compactingInvocations() int {
	return device.CeilDiv(l.tiles, tilesPerCompaction*device.WorkGroupSize) * device.WorkGroupSize
}

// clear empties the list.
func (l *tileList) clear() { l.length = 0 }

// nextHeader returns the word at which the headers of the next list start.
func (l *tileList) nextHeader() int { return len(l.stepsOfList) * l.wordsPerList() }

// lastOfNextHeaders returns the word at which the last of those starts.
func (l *tileList) lastOfNextHeaders() int { return l.nextHeader() + l.wordsPerList() - headerWords }

// setSurveyed makes the survey look at the tiles from..to-1, or if those are none at the listed ones.
func (l *tileList) setSurveyed(from, to int) {
	gl.Uniform4i(surveyLocation, int32(from), int32(to), int32(l.nextHeader()), int32(l.lastOfNextHeaders()+surveyedWord))
}

// surveyListed starts a survey, and marks the tiles that the listed ones wake. The margins must be up to date.
func (l *tileList) surveyListed() {
	l.survey.Use()
	l.marks.BindStorage(marksBinding)
	l.setSurveyed(0, 0)
	l.dispatchListed()
}

// finishSurvey replaces the list by that of the marked tiles.
func (l *tileList) finishSurvey() {
	gl.MemoryBarrier(gl.SHADER_STORAGE_BARRIER_BIT)
	l.compact.Use()
	gl.Uniform1i(cursorLocation, int32(l.lastOfNextHeaders()+cursorWord))
	gl.Uniform1i(capacityLocation, int32(l.capacity))
	device.Dispatch(l.compactingInvocations())
	// Later kernels read the list, and write the texels that the survey wrote.
	gl.MemoryBarrier(gl.SHADER_STORAGE_BARRIER_BIT | gl.SHADER_IMAGE_ACCESS_BARRIER_BIT)
	l.age = 0
	l.stepsOfList = append(l.stepsOfList, 0)
}

// A tileRows marks some rows of tiles.
type tileRows []bool

func (l *tileList) noRows() tileRows {
	return make(tileRows, device.CeilDiv(l.grid.layout.Height, TileRows))
}

func (l *tileList) allRows() tileRows { return slices.Repeat(tileRows{true}, len(l.noRows())) }

// addRowsAround marks the tiles of the lattice rows from..to-1, and of the rows next to them.
func (l *tileList) addRowsAround(rows tileRows, from, to int) {
	height := l.grid.layout.Height
	for y := from - 1; y <= to; y++ {
		rows[(y+height)%height/TileRows] = true
	}
}

// surveyRows makes a new list, between spans, from the listed tiles and some rows of tiles. If that has more than so many
// tiles, it gives up early, and the list must be cleared before it is used again. It calls Do itself.
func (l *tileList) surveyRows(rows tileRows, maxListed int) error {
	g := l.grid
	hadTiles := l.length > 0 || slices.Contains(rows, true)
	err := g.Device.Do(func() error {
		g.bindBuffers(random.Stream{})
		g.exchangeHalos(1)
		l.start(maxListed)
		l.surveyListed()
		for slab := range g.slabs {
			l.surveySlab(slab, rows)
		}
		l.finishSurvey()
		l.readHeaders()
		return nil
	})
	if err == nil && !l.takeLength(1, hadTiles) {
		return g.Device.Fail(errors.New("the list of active tiles does not add up, so the GPU or its driver is faulty"))
	}
	return err
}

// surveySlab dispatches the survey over each run of marked rows in a slab.
func (l *tileList) surveySlab(slab int, rows tileRows) {
	g := l.grid
	top, bottom := g.layout.Top(slab), g.layout.Top(slab+1)
	l.bindSlab(slab)
	rows = rows[:device.CeilDiv(bottom, TileRows)]
	for row := top / TileRows; row < len(rows); row++ {
		firstRow := row
		for row < len(rows) && rows[row] {
			row++
		}
		end := row * g.layout.Groups()
		for first := firstRow * g.layout.Groups(); first < end; first += l.tilesPerDispatch {
			tiles := min(end-first, l.tilesPerDispatch)
			l.setSurveyed(first, first+tiles)
			device.Dispatch(tiles * l.stripsPerTile())
			g.Queue(tiles * TileRows)
		}
	}
}
