//go:build cgo

package grid

import (
	"slices"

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

// maxTileSpan is the most steps that are made over tiles before the host reads how long their list has become.
const maxTileSpan = cells.MaxSpan / 4

// maxCapacity keeps a list within a storage block, and the cells of its tiles within 31 bits.
const maxCapacity = 1 << 20

// These are the storage blocks, uniform locations and header words of shaders/tiles.glsl, survey.comp and compact.comp.
const (
	headersBinding       = 1
	listedBinding        = 2
	steppedBlocksBinding = 3
	marksBinding         = 4

	listLocation     = 2
	surveyLocation   = 3
	cursorLocation   = 0
	capacityLocation = 1

	headerWords = 4
	lengthWord  = 3
	// The last header of a list is no dispatch's. It has the cursor of compact.comp, and a word that survey.comp sets.
	cursorWord   = 0
	surveyedWord = 1
)

// A tileList is the list of the active tiles of a lattice, which is kept on the device. Kernels go over it by indirect
// dispatch, and every few steps shaders/survey.comp makes the next list from it, so the host need not wait for either.
// Outside the listed tiles, both textures of a slab have the same cells.
//
// Its methods that call OpenGL must be called on the context's thread.
type tileList struct {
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
	survey, compact device.Program

	// The present list had length tiles when the host last looked, and it has been used for age steps.
	length, age int
	// In the span under way, the dispatches cover a list of up to maxListed tiles. stepsOfList has the steps that were
	// asked for with each list so far.
	maxListed   int
	stepsOfList []int
}

func newTileList(g *Grid, tiling device.Tiling, shape device.Shape) *tileList {
	l := &tileList{grid: g, shape: shape, tilesPerDispatch: tiling.TilesPerDispatch}
	l.tiles = g.layout.Groups() * device.CeilDiv(g.layout.Height, TileRows)
	l.capacity = min(int(tiling.MaxShare*float64(l.tiles)), maxCapacity)
	l.listed = g.NewBuffer(l.capacity)
	l.marks = g.NewBuffer(l.compactingInvocations() * tilesPerCompaction / 32)
	// Any two lists in a row cover more than reach steps between them.
	const maxLists = 2*maxTileSpan/reach + 2
	l.hostHeaders = make([]uint32, maxLists*l.wordsPerList())
	l.headers = g.NewBuffer(len(l.hostHeaders))
	l.steppedBlocks = g.NewBuffer(l.blockWords())
	return l
}

// blockWords returns the size of a bitmap of the blocks of a planes.Region.
func (l *tileList) blockWords() int {
	across := device.CeilDiv(l.grid.layout.Width, planes.RegionBlock)
	down := device.CeilDiv(l.grid.layout.Height, planes.RegionBlock)
	return device.CeilDiv(across*down, 32)
}

// wordsPerList returns the size of the headers of one list: those of its dispatches, and one more.
func (l *tileList) wordsPerList() int {
	dispatches := max(device.CeilDiv(l.capacity, l.tilesPerDispatch), 1)
	return headerWords * (dispatches + 1)
}

func (l *tileList) stripsPerTile() int { return device.CeilDiv(TileRows, l.shape.Rows) }

// define adds the macros of shaders/tiles.glsl.
func (l *tileList) define(defines glsl.Defines) {
	defines.
		Int("TILE_ROWS", TileRows).
		Int("STRIP_ROWS", l.shape.Rows).
		Int("TILES_PER_DISPATCH", l.tilesPerDispatch).
		Int("BLOCK_SIDE", planes.RegionBlock)
}

// startSpan comes before the passes of at most maxTileSpan steps.
func (l *tileList) startSpan() {
	// The host chooses the number of dispatches before it knows how the list will grow, so it leaves ample room.
	l.start(min(4*l.length+l.tilesPerDispatch/32, l.capacity))
}

// start sets the headers of the present list from its length, and those of all later lists to empty.
func (l *tileList) start(maxListed int) {
	l.maxListed = maxListed
	l.stepsOfList = append(l.stepsOfList[:0], 0)
	unassigned := l.length
	for at := 0; at < len(l.hostHeaders); at += headerWords {
		tiles := min(unassigned, l.tilesPerDispatch)
		unassigned -= tiles
		workGroups := device.CeilDiv(tiles*l.stripsPerTile(), device.WorkGroupSize)
		copy(l.hostHeaders[at:], []uint32{uint32(workGroups), 1, 1, 0})
	}
	l.hostHeaders[lengthWord] = uint32(l.length)
	l.headers.Write(l.hostHeaders)
}

// pass steps the listed tiles once, and swaps the textures. The program, which must be in use, starts at a step of a
// span, and at some time. All slabs add to the same tallies.
func (l *tileList) pass(program device.Program, step, time, stepsLeft int) {
	steps := min(stepsLeft, l.shape.Stages)
	l.grid.exchangeHalos(l.shape.Stages)
	if l.age+steps > reach {
		l.surveyListed()
		l.finishSurvey()
		program.Use()
	}
	setPass(l.grid.tallies.first(step), time, stepsLeft)
	l.dispatchListed()
	device.Swap(l.grid.slabs...)
	l.age += steps
	l.stepsOfList[len(l.stepsOfList)-1] += steps
}

// dispatchListed runs the program in use over the present list.
func (l *tileList) dispatchListed() {
	g := l.grid
	header := (len(l.stepsOfList) - 1) * l.wordsPerList()
	l.bindEmpty()
	for part := range device.CeilDiv(l.maxListed, l.tilesPerDispatch) {
		gl.Uniform3i(listLocation, int32(header), int32(part*l.tilesPerDispatch), int32(l.maxListed))
		for slab := range g.slabs {
			l.bindSlab(slab)
			device.DispatchIndirect(l.headers, header+part*headerWords)
		}
		g.Queue(min(l.maxListed, l.tilesPerDispatch) * TileRows)
	}
}

// bindEmpty gives the program in use the list's blocks, with room for no tile.
func (l *tileList) bindEmpty() {
	l.headers.BindStorage(headersBinding)
	l.listed.BindStorage(listedBinding)
	l.steppedBlocks.BindStorage(steppedBlocksBinding)
	gl.Uniform3i(listLocation, 0, 0, 0)
}

// bindSlab gives the program in use the textures and the rows of a slab.
func (l *tileList) bindSlab(slab int) {
	g := l.grid
	g.bindSlab(slab)
	g.setBand(slab, g.layout.Top(slab), g.layout.Top(slab+1), l.shape.Rows)
}

// readHeaders waits for the work so far, and reads the headers of its lists.
func (l *tileList) readHeaders() {
	copy(l.hostHeaders, l.grid.Objects.Read(l.headers, 0, len(l.stepsOfList)*l.wordsPerList()))
}

// takeLength sets the length to that of one of the lists that were read. It reports whether the survey that made the
// list has run, if it had tiles to look at, and has listed as many as it has marked.
func (l *tileList) takeLength(list int, hadTiles bool) (addsUp bool) {
	headers := l.hostHeaders[list*l.wordsPerList():][:l.wordsPerList()]
	last := headers[len(headers)-headerWords:]
	l.length = int(headers[lengthWord])
	return l.length <= l.tiles && int(last[cursorWord]) == l.length && (last[surveyedWord] == 1 || !hadTiles)
}

// finishSpan goes through the headers of a span, once they are read. It returns the length of the list for each step that
// was made. Those are fewer than were asked for if a list outgrew its dispatches. The passes and surveys after that did
// nothing, and left both textures equal, so it does not matter how often those were swapped.
func (l *tileList) finishSpan() (lengths []int, addsUp bool) {
	for list, asked := range l.stepsOfList {
		if list > 0 && !l.takeLength(list, l.length > 0) {
			return lengths, false
		}
		if l.length > l.maxListed {
			l.age = 0
			break
		}
		lengths = append(lengths, slices.Repeat([]int{l.length}, asked)...)
	}
	return lengths, true
}

// overflowed reports whether more tiles are active than the list has room for.
func (l *tileList) overflowed() bool { return l.length > l.capacity }
