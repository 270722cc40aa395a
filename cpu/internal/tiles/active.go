package tiles

import (
	"math"
	"slices"
	"sort"

	"golang.org/x/sys/cpu"

	"github.com/epigpu/epigpu/cpu/internal/simd"
	"github.com/epigpu/epigpu/internal/base/memory"
)

// An activeSet lists the tiles that a step must visit, and remembers when each was last listed.
type activeSet struct {
	// shares has the tiles of the next step, unless all is set. There are several only while threads step together.
	shares []share
	all    bool
	// The lists of all shares lie in room, and what they are visiting in otherRoom. A share has a place in each for
	// every one of its tiles, and a spare one.
	room, otherRoom []uint32

	// The epoch goes up by one for each new list. A tile's stamp is the epoch at which it was last listed, which keeps it
	// from being listed twice. A ghost has the highest stamp there is, and so is never listed.
	stamps []uint32
	epoch  uint32
	// allListed is the last epoch at which all was set.
	allListed uint32
	// loaded is the epoch of the last load, and shown that of the last TakeChanges.
	loaded, shown uint32
}

// A share is the tiles whose numbers are from..to-1. One thread at a time visits them and writes their stamps.
type share struct {
	from, to uint32
	// list has those of the next step. During a step, visiting has those of that step.
	list, visiting []uint32
	// foreign has the tiles of other shares that it has woken in the step under way.
	foreign []uint32
	// busy counts the tiles in which a cell could move, in a step that lists none.
	busy int
	_    cpu.CacheLinePad
}

const ghostStamp = math.MaxUint32

func newActiveSet(across, down, mostShares int) activeSet {
	pitch := across + 1
	s := activeSet{stamps: memory.Make[uint32](pitch * (down + 1)), epoch: 1, loaded: 1}
	s.room = make([]uint32, len(s.stamps)+mostShares)
	s.otherRoom = make([]uint32, len(s.room))
	s.shares = make([]share, 1, mostShares)
	s.assign(0, 0, uint32(len(s.stamps)), nil)
	for y := range down {
		s.stamps[y*pitch+across] = ghostStamp
	}
	simd.Fill(s.stamps[down*pitch:], ghostStamp)
	return s
}

// assign gives a share its range of tiles, and its list.
func (s *activeSet) assign(share int, from, to uint32, list []uint32) {
	part := &s.shares[share]
	part.from, part.to = from, to
	part.list = s.room[int(from)+share:][:len(list)]
	copy(part.list, list)
	part.visiting = s.otherRoom[int(from)+share:][:0]
}

// startList moves each list to visiting, and starts an empty one.
func (s *activeSet) startList() {
	for i := range s.shares {
		part := &s.shares[i]
		part.list, part.visiting = part.visiting[:0], part.list
	}
	s.room, s.otherRoom = s.otherRoom, s.room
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

// wake lists some tiles, which may be listed already or be ghosts, while there is one share.
func (s *activeSet) wake(tiles ...uint32) { s.wakeIn(&s.shares[0], tiles) }

// wakeIn lists those of some tiles that are in a share, and sets the few others aside. It has no other branch that
// depends on them.
func (s *activeSet) wakeIn(part *share, tiles []uint32) {
	n := len(part.list)
	list := part.list[:cap(part.list)]
	stamps := s.stamps[part.from:part.to]
	from, epoch := part.from, s.epoch
	for _, tile := range tiles {
		i := uint(tile - from)
		if i >= uint(len(stamps)) {
			part.foreign = append(part.foreign, tile)
			continue
		}
		stamp := stamps[i]
		stamps[i] = max(stamp, epoch)
		list[n] = tile
		n += int((uint64(stamp) - uint64(epoch)) >> 63)
	}
	part.list = list[:n]
}

// wakeAll lists every tile.
func (s *activeSet) wakeAll() {
	s.all = true
	s.allListed = s.epoch
}

// passForeignOn lists the tiles that one share has woken for another.
func (s *activeSet) passForeignOn() {
	for i := range s.shares {
		foreign := s.shares[i].foreign
		for j, tile := range foreign {
			owner := sort.Search(len(s.shares), func(k int) bool { return tile < s.shares[k].to })
			s.wakeIn(&s.shares[owner], foreign[j:j+1])
		}
		s.shares[i].foreign = foreign[:0]
	}
}

// listed returns the number of tiles in the lists.
func (s *activeSet) listed() (tiles int) {
	for i := range s.shares {
		tiles += len(s.shares[i].list)
	}
	return tiles
}

// split sorts the list, and cuts the one share into several that have equally many active tiles. Each is a band of the
// lattice, so few tiles have a neighbor in another. The lists move up in the room, so the last goes first.
func (s *activeSet) split(shares int) {
	list := s.shares[0].list
	if s.all {
		list = nil
	}
	slices.Sort(list)
	s.shares = s.shares[:shares]
	to := uint32(len(s.stamps))
	for i := shares - 1; i >= 0; i-- {
		first, end := i*len(list)/shares, (i+1)*len(list)/shares
		from := uint32(i * len(s.stamps) / shares)
		if i > 0 && len(list) > 0 {
			from = list[first]
		}
		s.assign(i, from, to, list[first:end])
		to = from
	}
}

// join undoes split.
func (s *activeSet) join() {
	list := s.shares[0].list
	for i := 1; i < len(s.shares); i++ {
		list = append(list, s.shares[i].list...)
	}
	s.shares = s.shares[:1]
	s.assign(0, 0, uint32(len(s.stamps)), list)
}
