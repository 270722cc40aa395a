package tiles

import (
	"slices"

	"github.com/epigpu/epigpu/cpu/internal/machine"
	"github.com/epigpu/epigpu/cpu/internal/simd"
)

const (
	// tilesPerWorker is the fewest active tiles for which another thread saves more time than it costs.
	tilesPerWorker = 192
	// A worker has at most so many shares of the active set.
	mostSharesEach = 4
	// The list is sorted after so many steps, if it has more than cachedTiles or is shared out. Its tiles then come in
	// the order of memory.
	stepsPerSort = 32
	cachedTiles  = 1 << 13
)

// Groups are the groups of 32 cells that a model is to step, two in a word.
type Groups struct {
	// Movable marks the cells that can move. Its length is that of the groups, rounded up to whole vectors.
	Movable []uint64
	// States is to be stepped in place.
	States simd.Planes
	// Neighbors has each cell's number of neighbors in each group of infectious states.
	Neighbors []simd.Planes
	// Places has that of each group in the random stream.
	Places []uint32
}

// A Rule steps the cells of a lattice.
type Rule interface {
	// Move steps the Groups of a worker. The workers call it side by side.
	Move(worker int)
	// FinishStep is called after each step, while no worker is busy. It is told how many steps of the call came before.
	FinishStep(step int)
}

// A worker holds the batch that one thread is stepping.
type worker struct {
	batch  *simd.Batch
	groups Groups
	// numbers is room for those of some tiles, when all are visited.
	numbers [simd.MaxVisits]uint32
}

func newWorker(l *Lattice) *worker {
	b := simd.NewBatch(l.tiling)
	plane := func(first, depth int) simd.Planes {
		return simd.Planes{Words: b.Groups.Words[first*b.Groups.Span:], Span: b.Groups.Span, Depth: depth}
	}
	groups := Groups{States: plane(0, l.Depth), Movable: plane(b.Groups.Depth-1, 1).Words, Places: b.Places}
	for cause := range b.Causes {
		groups.Neighbors = append(groups.Neighbors, plane(l.Depth+cause*b.CountDepth(), b.CountDepth()))
	}
	return &worker{batch: b, groups: groups}
}

// Workers returns how many may call a Rule.
func (l *Lattice) Workers() int { return len(l.workers) }

// GroupsOf returns those of a worker. Their arrays never move.
func (l *Lattice) GroupsOf(worker int) *Groups { return &l.workers[worker].groups }

// A stepper makes the steps of one call.
type stepper struct {
	*Lattice
	rule Rule
	made int
	// visitsAll says that the step under way visits every tile.
	visitsAll bool
	// listing says that it lists the tiles of the next. When nearly all are busy, it is quicker to visit them all.
	listing bool
}

// Step makes some steps by a rule.
func (l *Lattice) Step(steps int, rule Rule) {
	l.UseTiles()
	s := &l.stepper
	*s = stepper{Lattice: l, rule: rule}
	for s.made < steps {
		workers := min(len(l.workers), l.Active()/tilesPerWorker)
		if workers > 1 {
			s.stepTogether(workers, steps-s.made)
			continue
		}
		if l.active.epoch%stepsPerSort == 0 && l.Active() > cachedTiles {
			l.active.split(1)
		}
		s.start()
		s.visit(0, 0)
		s.finish()
	}
}

// stepTogether makes at most so many steps on several threads. It makes many, because a thread can take a millisecond to
// get a core, but not so many that the outbreak would be far larger or smaller. As that moves, it cuts the shares anew.
func (s *stepper) stepTogether(workers, most int) {
	const stepsTogether = 256
	steps := min(most, stepsTogether)
	// Where there is work enough, a worker has several shares, so that others can help it.
	shares := workers * min(max(s.Active()/(workers*2*tilesPerWorker), 1), mostSharesEach)
	between := func(step int) {
		s.active.passForeignOn()
		s.finish()
		made := step + 1
		if made == steps {
			return
		}
		if made%stepsPerSort == 0 {
			s.active.join()
			s.active.split(shares)
		}
		s.start()
	}
	s.active.split(shares)
	s.start()
	machine.ShareRounds(workers, shares, steps, s.visit, between)
	s.active.join()
}

func (s *stepper) start() {
	s.visitsAll = s.active.all
	s.listing = !s.crowded
	s.active.startList()
}

func (s *stepper) finish() {
	busy := 0
	for i := range s.active.shares {
		part := &s.active.shares[i]
		busy += part.busy + len(part.list)
		part.busy = 0
	}
	s.crowded = s.isCrowd(busy)
	if s.crowded || !s.listing {
		s.active.wakeAll()
	}
	s.tiling.Before, s.tiling.After = s.tiling.After, s.tiling.Before
	s.rule.FinishStep(s.made)
	s.made++
}

// isCrowd reports whether so many tiles are at least three quarters of a lattice that is not tiny.
func (l *Lattice) isCrowd(tiles int) bool { return 4*tiles >= 3*l.Tiles() && tiles > simd.MaxVisits }

// visit steps the tiles of a share.
func (s *stepper) visit(worker, share int) {
	w := s.workers[worker]
	part := &s.active.shares[share]
	b := w.batch
	b.Before, b.After = s.tiling.Before, s.tiling.After
	b.Spontaneous, b.Susceptible = s.tiling.Spontaneous, s.tiling.Susceptible
	from, to := 0, len(part.visiting)
	if s.visitsAll {
		from, to = s.tilesBefore(part.from), s.tilesBefore(part.to)
	}
	for ; from < to; from += b.Visited {
		if s.visitsAll {
			b.Tiles = w.inOrder(s.across, from, to)
		} else {
			b.Tiles = part.visiting[from:]
		}
		s.kernels.Gather(b)
		if b.Gathered > 0 {
			w.groups.Movable = w.groups.Movable[:simd.Pad((b.Gathered+1)/2)]
			s.rule.Move(worker)
		}
		s.kernels.Scatter(b)
		if s.listing {
			s.active.wakeIn(part, b.Woken[:b.Wakes])
			continue
		}
		for _, visit := range b.Visits[:b.Visited] {
			part.busy += int(min(visit.Lanes, 1))
		}
	}
}

// tilesBefore counts those with a lower number than some tile, without the ghosts.
func (l *Lattice) tilesBefore(tile uint32) int {
	return min(int(tile)-int(tile)/(l.across+1), l.Tiles())
}

// inOrder returns the numbers of some of the tiles from..to-1, counted row by row without the ghosts.
func (w *worker) inOrder(across, from, to int) []uint32 {
	const enough = 2 * simd.MaxGroups / simd.MaxTileRows // So many fill a batch unless they are half empty.
	numbers := w.numbers[:min(to-from, enough)]
	number := from + from/across
	x := from % across
	for i := range numbers {
		numbers[i] = uint32(number)
		number++
		x++
		if x == across {
			x = 0
			number++
		}
	}
	return numbers
}

// writeEdges brings the edges of some tiles up to date, after their cells were set from outside. The next step must
// visit them, to write the other of each pair.
func (l *Lattice) writeEdges(w *worker, tiles []uint32) {
	b := w.batch
	b.Before, b.After = l.tiling.Before, l.tiling.Before
	for some := range slices.Chunk(tiles, simd.MaxVisits) {
		for i, tile := range some {
			x, y := b.Locate(tile)
			b.Visits[i] = simd.Visit{X: x, Y: y}
		}
		b.Visited = len(some)
		l.kernels.Scatter(b)
	}
}
