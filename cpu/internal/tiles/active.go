package tiles

import (
	"math"
	"slices"

	"github.com/epigpu/epigpu/cpu/internal/simd"
	"github.com/epigpu/epigpu/internal/base/memory"
)

// An activeSet lists the tiles that a step must visit, and remembers when each was last listed.
type activeSet struct {
	// list has the tiles of the next step, unless all is set. During a step, visiting has those of that step.
	list, visiting []uint32
	all            bool

	// The epoch goes up by one for each new list. A tile's stamp is the epoch at which it was last listed, which keeps it
	// from being listed twice. A ghost has the highest stamp there is, and so is never listed.
	stamps []uint32
	epoch  uint32
	// allListed is the last epoch at which all was set.
	allListed uint32
	// loaded is the epoch of the last load, and shown that of the last TakeChanges.
	loaded, shown uint32
}

const ghostStamp = math.MaxUint32

func newActiveSet(across, down int) activeSet {
	pitch := across + 1
	s := activeSet{stamps: memory.Make[uint32](pitch * (down + 1)), epoch: 1, loaded: 1}
	for y := range down {
		s.stamps[y*pitch+across] = ghostStamp
	}
	simd.Fill(s.stamps[down*pitch:], ghostStamp)
	return s
}

// startList moves the list to visiting, and starts an empty one.
func (s *activeSet) startList() {
	s.list, s.visiting = s.visiting[:0], s.list
	s.all = false
	s.epoch++
	if s.epoch == ghostStamp {
		s.forgetEpochs()
	}
}

// forgetEpochs starts the epochs again when they run out. Every tile then counts as visited and as changed.
func (s *activeSet) forgetEpochs() {
	for tile, stamp := range s.stamps {
		if stamp != ghostStamp {
			s.stamps[tile] = 0
		}
	}
	s.epoch = 1
	s.allListed = 1
	s.loaded = 1
	s.shown = 1
}

// wake lists some tiles, which may be listed already or be ghosts. It has no branch that depends on them.
func (s *activeSet) wake(tiles []uint32) {
	n := len(s.list)
	list := slices.Grow(s.list, len(tiles))[:n+len(tiles)]
	stamps, epoch := s.stamps, s.epoch
	for _, tile := range tiles {
		stamp := stamps[tile]
		stamps[tile] = max(stamp, epoch)
		list[n] = tile
		n += int((uint64(stamp) - uint64(epoch)) >> 63)
	}
	s.list = list[:n]
}

// wakeAll lists every tile.
func (s *activeSet) wakeAll() {
	s.all = true
	s.allListed = s.epoch
}

// eachListedSince visits the tiles that have been listed at some epoch or after it, row by row.
func (l *Lattice) eachListedSince(epoch uint32, fromRow, toRow int, visit func(x, y uint32)) {
	if l.active.allListed >= epoch {
		epoch = 0
	}
	for y := fromRow; y < toRow; y++ {
		for x, stamp := range l.active.stamps[l.tiling.Rows[y].First:][:l.across] {
			if stamp >= epoch {
				visit(uint32(x), uint32(y))
			}
		}
	}
}

// wakeAround lists a tile and its eight neighbors.
func (l *Lattice) wakeAround(x, y uint32) {
	row, column := &l.tiling.Rows[y], &l.tiling.Columns[x]
	for _, first := range [...]uint32{row.Above, row.First, row.Below} {
		l.active.wake([]uint32{first + column.Left, first + x, first + column.Right})
	}
}

// Active returns the number of tiles that the next step will visit.
func (l *Lattice) Active() int {
	if l.active.all {
		return l.Tiles()
	}
	return len(l.active.list)
}

// Tiles returns the number of tiles.
func (l *Lattice) Tiles() int { return l.across * l.down }

// A Mobility says in which states a cell can move.
type Mobility struct {
	// A cell in a Spontaneous state can always move, and one in a Susceptible state if it has an infectious neighbor.
	Spontaneous, Susceptible []int
}

// SetMobility wakes the tiles in which a change of the rule may let cells move that could not before.
func (l *Lattice) SetMobility(m Mobility) {
	if slices.Equal(m.Spontaneous, l.mobility.Spontaneous) && slices.Equal(m.Susceptible, l.mobility.Susceptible) {
		return
	}
	l.mobility = m
	l.tiling.Spontaneous = setOf(m.Spontaneous)
	l.tiling.Susceptible = setOf(m.Susceptible)
	if l.backgroundMoves() {
		l.active.wakeAll()
		return
	}
	// A tile that borders an infectious cell was listed when it first did.
	l.eachListedSince(l.active.loaded, 0, l.down, func(x, y uint32) {
		l.active.wake([]uint32{l.tiling.Rows[y].First + x})
	})
}

// backgroundMoves reports whether a tile that has never been visited may have a cell that can move.
func (l *Lattice) backgroundMoves() bool {
	return !l.backgroundKnown || slices.Contains(l.mobility.Spontaneous, int(l.background))
}
