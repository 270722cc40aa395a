//go:build cgo

package grid

import (
	"image"
	"iter"
	"slices"

	"github.com/go-gl/gl/v4.3-core/gl"

	"github.com/epigpu/epigpu/gpu/internal/device"
	"github.com/epigpu/epigpu/gpu/internal/stateset"
	"github.com/epigpu/epigpu/internal/base/cores"
	"github.com/epigpu/epigpu/internal/engine"
	"github.com/epigpu/epigpu/internal/engine/cells"
	"github.com/epigpu/epigpu/internal/numeric/fixed"
	"github.com/epigpu/epigpu/internal/numeric/random"
	"github.com/epigpu/epigpu/internal/plan"
	"github.com/epigpu/epigpu/internal/state/planes"
)

// These are the storage blocks and the uniform locations of shaders/start.comp.
const (
	resultsBinding = 0
	piecesBinding  = 1
	itemsBinding   = 2

	workLocation          = 0
	segmentGroupsLocation = 1
)

// An operation is one of those of shaders/start.comp.
type operation int

const (
	fill operation = iota
	uniformStates
	scatter
	count
	adjust
	edit
)

// A site is a run that is to start, with the texel of its first group.
type site struct {
	plan   *plan.Plan
	stream random.Stream
	origin image.Point
}

// A task is an operation's work on one site. The meaning of its arguments depends on the operation.
type task struct {
	*site
	from, to uint8
	// offset is added to a state that is drawn uniformly.
	offset      uint8
	probability fixed.Probability
	// cells are those that an edit sets.
	cells []planes.Cell
}

// A piece is the Piece of shaders/start.comp, with the padding of std430.
type piece struct {
	originX, originY                  int32
	seed                              uint64
	probabilityHigh, probabilityLow   uint32
	run, first, end, from, to, offset uint32
}

// A starter draws the starting states of a grid's runs in its current textures. The host only draws the few cells that
// make a sample exact.
type starter struct {
	*Grid
	program                device.Program
	pieces, items, results device.Buffer
	// An invocation takes a segment of so many groups.
	segmentGroups int
}

// drawsStart reports whether a run that has the grid to itself starts on the device. A small one is quicker on the host.
func (g *Grid) drawsStart() bool {
	const minGroups = 1 << 13
	return g.plan.Cells.Start.Loaded == nil && (g.layout.AllGroups() >= minGroups || len(g.slabs) > 1)
}

// prepareStart readies the starter of a run that has the grid to itself, if it needs one.
func (g *Grid) prepareStart() error {
	if !g.drawsStart() {
		return nil
	}
	return g.prepareStarter()
}

func (g *Grid) prepareStarter() error {
	s := &starter{Grid: g}
	g.starter = s
	defines := g.stateDefines().
		Int("COMPARTMENTS", len(g.plan.Compartments)).
		Range("EACH_COMPARTMENT", len(g.plan.Compartments)).
		List("IN_COMPARTMENT", stateset.Compartments(g.plan))
	err := g.Device.Do(func() (err error) {
		s.pieces, s.items, s.results = g.NewBuffer(0), g.NewBuffer(0), g.NewBuffer(0)
		s.program, err = g.Compile("start.comp", defines)
		return err
	})
	if err != nil {
		return err
	}
	return g.proveStart()
}

// Start implements cells.Starter.
func (g *Grid) Start(stream random.Stream) (engine.Tally, error) {
	first, err := g.startCells(stream)
	if err != nil {
		return first, err
	}
	return first, g.tune()
}

// startCells is Start without the tuning.
func (g *Grid) startCells(stream random.Stream) (first engine.Tally, err error) {
	if g.starter == nil {
		err = g.loadCells(func(host *planes.Grid) { first = cells.Fill(g.plan, host, stream, g.plan.SearchesCycle()) })
		return first, err
	}
	tallies, err := g.starter.draw([]site{{plan: g.plan, stream: stream}})
	if err != nil {
		return first, err
	}
	return tallies[0], nil
}

// draw follows plan.Cells.Fill for some sites, and returns their tallies. It calls Do itself.
func (s *starter) draw(sites []site) (tallies []engine.Tally, err error) {
	const maxSegmentGroups = 32 // The two counts of a segment then fit a word.
	invocations := 2 * device.BusyInvocations
	if s.Device.Software || s.IsMiniature {
		invocations = 4 * device.WorkGroupSize
	}
	s.segmentGroups = min(max(len(sites)*s.layout.Groups()*s.layout.Rows()/invocations, 1), maxSegmentGroups)

	soups, backgrounds, stages, sampled := sortSites(sites)
	err = s.Device.Do(func() error {
		if err := s.turnTextures(); err != nil {
			return err
		}
		s.bindBuffers(random.Stream{})
		s.program.Use()
		s.overSegments(uniformStates, soups)
		s.overSegments(fill, backgrounds)
		s.edit(backgrounds)
		if !s.drawSamples(sampled) {
			return s.Miscounted(0)
		}
		s.overSegments(uniformStates, stages)
		tallies = s.count(sites)
		return nil
	})
	for i := range tallies {
		// The soup of a miniature may have vacant cells anywhere.
		if err == nil && !s.IsMiniature && !engine.IsEveryone(sites[i].plan, tallies[i].Counts) {
			err = s.Miscounted(0)
		}
	}
	return tallies, err
}

// sortSites returns the tasks of the sites that start as a soup, of those that start from a background with some cells
// placed on it, and of those whose cases then get random stages. It also returns the sites that draw samples in between.
func sortSites(sites []site) (soups, backgrounds, stages []task, sampled []*site) {
	few := make([]*planes.Sparse, len(sites))
	cores.Split(len(sites), sitesPerCore, func(_, from, to int) {
		for i := from; i < to; i++ {
			few[i], _ = sites[i].plan.Cells.SparseStart(sites[i].stream)
		}
	})
	for i := range sites {
		at := &sites[i]
		c := at.plan.Cells
		switch {
		case c.Start.Soup:
			soups = append(soups, task{site: at, to: uint8(c.States() - 1)})
		case few[i] != nil:
			backgrounds = append(backgrounds, task{site: at, to: c.Start.Background, cells: few[i].Cells})
		default:
			backgrounds = append(backgrounds, task{site: at, to: c.Start.Background, cells: c.Placed()})
			sampled = append(sampled, at)
			if c.Start.Stages > 1 {
				stages = append(stages, task{site: at, from: 1, to: uint8(c.Start.Stages), offset: uint8(c.Start.StageOffset)})
			}
		}
	}
	return soups, backgrounds, stages, sampled
}

// sitesPerCore is the fewest whose work on the host is worth a goroutine.
const sitesPerCore = 64

// segments returns the number in each piece.
func (s *starter) segments() int {
	return device.CeilDiv(s.layout.Groups()*s.layout.Rows(), s.segmentGroups)
}

// bindPieces gives the kernel a slab, and the piece of each task that lies in it.
func (s *starter) bindPieces(slab int, tasks []task) {
	top, bottom := s.layout.Top(slab), s.layout.Top(slab+1)
	var words []uint32
	for _, t := range tasks {
		words = append(words, device.WordsOf(&piece{
			originX:         int32(t.origin.X),
			originY:         int32(t.origin.Y + s.layout.Margin - top),
			seed:            t.stream.Seed,
			offset:          uint32(t.offset),
			probabilityHigh: uint32(t.probability >> 32),
			probabilityLow:  uint32(t.probability),
			run:             t.stream.Run,
			first:           uint32(top * s.layout.Groups()),
			end:             uint32(bottom * s.layout.Groups()),
			from:            uint32(t.from),
			to:              uint32(t.to),
		})...)
	}
	s.pieces.Replace(words)
	s.pieces.BindStorage(piecesBinding)
	s.items.BindStorage(itemsBinding)
	s.results.BindStorage(resultsBinding)
	s.bindImage(currentUnit, s.slabs[slab].Current(), gl.READ_WRITE)
}

// launch runs an operation of shaders/start.comp with so many invocations, on the pieces that are bound.
func (s *starter) launch(op operation, invocations int) {
	// Drawing a group of a soup takes a few times as long as stepping it.
	work := 4 * s.segmentGroups
	gl.Uniform1ui(segmentGroupsLocation, uint32(s.segmentGroups))
	for from, to := range device.Bands(0, invocations, max(device.SafeWork/work, 2*device.BusyInvocations)) {
		gl.Uniform4i(workLocation, int32(op), int32(from), int32(to), int32(s.segments()))
		device.Dispatch(to - from)
		s.Queue((to - from) * work)
	}
	device.Swap()
}

// overSegments runs an operation that gives no result, on all the cells of some tasks.
func (s *starter) overSegments(op operation, tasks []task) {
	for slab := 0; slab < len(s.slabs) && len(tasks) > 0; slab++ {
		s.bindPieces(slab, tasks)
		s.launch(op, len(tasks)*s.segments())
	}
}

// gather is overSegments for an operation that gives so many words of results for each task. It yields those of each slab.
func (s *starter) gather(op operation, tasks []task, words int) iter.Seq[[]uint32] {
	return func(yield func([]uint32) bool) {
		for slab := range s.slabs {
			s.results.Resize(len(tasks) * words)
			s.bindPieces(slab, tasks)
			s.launch(op, len(tasks)*s.segments())
			if !yield(s.Objects.Read(s.results, 0, len(tasks)*words)) {
				return
			}
		}
	}
}

// count returns the counts and the fingerprints of some sites.
func (s *starter) count(sites []site) []engine.Tally {
	const fingerprintWords = 2
	tasks := make([]task, len(sites))
	for i := range sites {
		tasks[i].site = &sites[i]
	}
	tallies := engine.NewTallies(len(sites), len(s.plan.Compartments))
	words := fingerprintWords + len(s.plan.Compartments)
	for results := range s.gather(count, tasks, words) {
		for i := range tallies {
			t, own := &tallies[i], results[i*words:][:words]
			t.Fingerprint = t.Fingerprint.Plus(planes.Fingerprint{Low: own[0], High: own[1]})
			for c, people := range own[fingerprintWords:] {
				t.Counts[c] += int64(people)
			}
		}
	}
	return tallies
}

// edit sets the cells of some tasks.
func (s *starter) edit(tasks []task) {
	itemWords := 3 + s.layout.Depth
	for slab := range s.slabs {
		var items []uint32
		for i, t := range tasks {
			items = s.appendEdits(items, slab, i, t.cells)
		}
		for some := range slices.Chunk(items, device.MaxStorageWords/itemWords*itemWords) {
			s.items.Replace(some)
			s.bindPieces(slab, tasks)
			s.launch(edit, len(some)/itemWords)
		}
	}
}

// appendEdits adds an item for each group in a slab that has some of a piece's cells.
func (s *starter) appendEdits(items []uint32, slab, piece int, placed []planes.Cell) []uint32 {
	top, bottom := s.layout.Top(slab), s.layout.Top(slab+1)
	if !slices.IsSortedFunc(placed, planes.CompareCells) {
		placed = slices.SortedStableFunc(slices.Values(placed), planes.CompareCells)
	}
	lastPlace := -1
	for _, cell := range placed {
		if cell.Y < top || cell.Y >= bottom {
			continue
		}
		if place := (cell.Y-top)*s.layout.Groups() + cell.X/32; place != lastPlace {
			lastPlace = place
			items = append(items, uint32(piece), uint32(place))
			items = append(items, make([]uint32, 1+s.layout.Depth)...)
		}
		lanesAndPlanes := items[len(items)-1-s.layout.Depth:]
		lanesAndPlanes[0] |= 1 << (cell.X % 32)
		for p := range s.layout.Depth {
			lanesAndPlanes[1+p] |= uint32(cell.State>>p&1) << (cell.X % 32)
		}
	}
	return items
}
