//go:build cgo

package grid

import (
	"github.com/go-gl/gl/v4.3-core/gl"

	"github.com/epigpu/epigpu/gpu/internal/device"
	"github.com/epigpu/epigpu/internal/engine/cells"
	"github.com/epigpu/epigpu/internal/gl/glsl"
	"github.com/epigpu/epigpu/internal/state/planes"
)

// TileRows is the height of a tile, which is one group of 32 cells wide. It divides planes.RegionBlock.
const TileRows = 16

// reach is the number of steps for which a list is good.
const reach = planes.Halo

// MaxTileSpan is the most steps that are made over tiles before the host reads how long their list has become.
const MaxTileSpan = cells.MaxSpan / 4

// maxCapacity keeps a list within a storage block, and the cells of its tiles within 31 bits.
const maxCapacity = 1 << 20

// These are the storage blocks, uniform locations and header words of shaders/tiles.glsl, survey.comp and compact.comp.
const (
	headersBinding       = 1
	listedBinding        = 2
	steppedBlocksBinding = 3
	marksBinding         = 4

	listedHeaderLocation = 7
	firstSlotLocation    = 8
	maxListedLocation    = 9
	wokenHeaderLocation  = 10
	cursorLocation       = 10
	tileRangeLocation    = 11

	headerWords = 4
	lengthWord  = 3
)

// A TileList is the list of the active tiles of a lattice, which is kept on the device. Kernels go over it by indirect
// dispatch, and every few steps shaders/survey.comp makes the next list from it, so the host need not wait for either.
// Outside the listed tiles, both textures of a slab have the same cells.
//
// Its methods must be called on the context's thread.
type TileList struct {
	grid *Grid
	// shape is that of the strips of a tile.
	shape            device.Shape
	tilesPerDispatch int
	// A list has room for capacity tiles, and the lattice has so many.
	capacity, tiles int

	// listed has the tiles. marks has a bit for each tile of the lattice, which is set only during a survey.
	listed, marks device.Buffer
	// headers has those of every list of a span, one after another.
	headers     device.Buffer
	hostHeaders []uint32
	// steppedBlocks has a bit for each block of a planes.Region in which a tile was stepped.
	steppedBlocks   device.Buffer
	staging         device.Buffer
	survey, compact device.Program

	// The present list had length tiles when the host last looked, and it has been used for age steps.
	length, age int
	// In the span under way, the dispatches cover a list of up to maxListed tiles. stepsOfList has the steps that were
	// asked for with each list so far.
	maxListed   int
	stepsOfList []int
}

func newTileList(g *Grid, tiling device.Tiling, shape device.Shape) *TileList {
	l := &TileList{grid: g, shape: shape, tilesPerDispatch: tiling.TilesPerDispatch}
	l.tiles = g.layout.Groups() * ceilDiv(g.layout.Height, TileRows)
	l.capacity = min(int(tiling.MaxShare*float64(l.tiles)), maxCapacity)
	l.listed = g.NewBuffer(l.capacity)
	l.marks = g.NewBuffer(l.compactingInvocations() * tilesPerCompaction / 32)
	// Any two lists in a row cover more than reach steps between them.
	const maxLists = 2*MaxTileSpan/reach + 2
	l.hostHeaders = make([]uint32, maxLists*l.wordsPerList())
	l.headers = g.NewBuffer(len(l.hostHeaders))
	l.steppedBlocks = g.NewBuffer(l.blockWords())
	l.staging = g.NewBuffer(max(len(l.hostHeaders), l.blockWords()))
	return l
}

func ceilDiv(a, b int) int { return (a + b - 1) / b }

// blockWords returns the size of a bitmap of the blocks of a planes.Region.
func (l *TileList) blockWords() int {
	across := ceilDiv(l.grid.layout.Width, planes.RegionBlock)
	down := ceilDiv(l.grid.layout.Height, planes.RegionBlock)
	return ceilDiv(across*down, 32)
}

// wordsPerList returns the size of the headers of one list. After those of its dispatches comes one whose first word is
// the cursor of shaders/compact.comp.
func (l *TileList) wordsPerList() int {
	dispatches := max(ceilDiv(l.capacity, l.tilesPerDispatch), 1)
	return headerWords * (dispatches + 1)
}

func (l *TileList) stripsPerTile() int { return ceilDiv(TileRows, l.shape.Rows) }

// Shape returns the shape of the strips of a tile.
func (l *TileList) Shape() device.Shape { return l.shape }

// Defines returns the macros of shaders/strip.glsl for a kernel that goes over the list.
func (l *TileList) Defines() glsl.Defines {
	return l.grid.Defines().
		Bool("TILED", true).
		Int("WORDS", 1).
		Int("TILE_ROWS", TileRows).
		Int("STRIP_ROWS", l.shape.Rows).
		Int("TILES_PER_DISPATCH", l.tilesPerDispatch).
		Int("BLOCK_SIDE", planes.RegionBlock)
}

// Prepare is Grid.Prepare for a kernel that goes over the list.
func (l *TileList) Prepare(file string, defines glsl.Defines) (device.Program, error) {
	program, err := l.grid.Device.Compile(file, defines)
	if err != nil {
		return 0, err
	}
	program.Use()
	l.bindList(0)
	l.grid.bindSlab(0)
	gl.Uniform1i(firstSlotLocation, 0)
	gl.Uniform1i(firstTallyLocation, 0)
	gl.Uniform2i(bandLocation, 0, 0)
	device.Dispatch(1)
	return program, nil
}

// StartSpan comes before the passes of at most MaxTileSpan steps.
func (l *TileList) StartSpan() {
	// The host chooses the number of dispatches before it knows how the list will grow, so it leaves ample room.
	l.start(min(4*l.length+l.tilesPerDispatch/32, l.capacity))
}

// start sets the headers of the present list from its length, and those of all later lists to empty.
func (l *TileList) start(maxListed int) {
	l.maxListed = maxListed
	l.stepsOfList = append(l.stepsOfList[:0], 0)
	unassigned := l.length
	for at := 0; at < len(l.hostHeaders); at += headerWords {
		tiles := min(unassigned, l.tilesPerDispatch)
		unassigned -= tiles
		workGroups := ceilDiv(tiles*l.stripsPerTile(), device.WorkGroupSize)
		copy(l.hostHeaders[at:], []uint32{uint32(workGroups), 1, 1, 0})
	}
	l.hostHeaders[lengthWord] = uint32(l.length)
	l.headers.Write(l.hostHeaders)
}

// Pass is Grid.Pass for the listed tiles. The program, which must be in use, makes so many steps. All slabs add to the
// same tallies.
func (l *TileList) Pass(program device.Program, steps, firstTally int) {
	l.grid.exchangeHalos(l.shape.Stages)
	if l.age+steps > reach {
		l.surveyListed()
		l.finishSurvey()
		program.Use()
	}
	gl.Uniform1i(firstTallyLocation, int32(firstTally))
	l.dispatchListed()
	device.Swap(l.grid.slabs...)
	l.age += steps
	l.stepsOfList[len(l.stepsOfList)-1] += steps
}

// dispatchListed runs the program in use over the present list.
func (l *TileList) dispatchListed() {
	g := l.grid
	header := (len(l.stepsOfList) - 1) * l.wordsPerList()
	l.bindList(header)
	gl.Uniform1i(maxListedLocation, int32(l.maxListed))
	for part := range ceilDiv(l.maxListed, l.tilesPerDispatch) {
		gl.Uniform1i(firstSlotLocation, int32(part*l.tilesPerDispatch))
		for slab := range g.slabs {
			g.bindSlab(slab)
			gl.Uniform2i(bandLocation, int32(g.layout.Top(slab)), int32(g.layout.Top(slab+1)))
			device.DispatchIndirect(l.headers, header+part*headerWords)
		}
		g.Device.Queue(min(l.maxListed, l.tilesPerDispatch) * TileRows)
	}
}

// bindList gives the program in use the present list, whose headers start at some word.
func (l *TileList) bindList(header int) {
	l.headers.BindStorage(headersBinding)
	l.listed.BindStorage(listedBinding)
	l.steppedBlocks.BindStorage(steppedBlocksBinding)
	gl.Uniform1i(listedHeaderLocation, int32(header))
}

// FinishSpan waits for the passes, and returns the number of steps that they made. Those are fewer than were asked for
// if a list outgrew its dispatches. The passes and surveys after that did nothing, and left both textures equal, so it does
// not matter how often those were swapped.
func (l *TileList) FinishSpan() (steps int) {
	headers := l.hostHeaders[:len(l.stepsOfList)*l.wordsPerList()]
	l.headers.ReadThrough(l.staging, headers)
	for list, asked := range l.stepsOfList {
		l.length = int(headers[list*l.wordsPerList()+lengthWord])
		if l.length > l.maxListed {
			l.age = 0
			break
		}
		steps += asked
		l.grid.Device.TileSteps += int64(asked * l.length)
	}
	return steps
}

// overflowed reports whether more tiles are active than the list has room for.
func (l *TileList) overflowed() bool { return l.length > l.capacity }
