//go:build cgo

package reedfrost

import (
	"math"
	"slices"

	"github.com/epigpu/epigpu/gpu/internal/device"
	"github.com/epigpu/epigpu/internal/base/cores"
	"github.com/epigpu/epigpu/internal/engine"
	"github.com/epigpu/epigpu/internal/models/reedfrost"
	"github.com/epigpu/epigpu/internal/numeric/binomial"
	"github.com/epigpu/epigpu/internal/plan"
)

// These are the storage blocks of the two samplers. The first is the same for all plans, and the second has a plan's own
// tables.
const (
	commonBinding = 1
	ownBinding    = 2
)

// A dispatch makes so many generations. One that is drawn by halving may take a hundred times longer than one from the
// tables. The fast sampler is held to llvmpipe's limit on loops.
const (
	tabulatedGenerations = 24
	halvingGenerations   = 6
	fastGenerations      = min(tabulatedGenerations, math.MaxUint16/(binomial.MaxIterations+1))
)

// A sampler keeps the tables of a binomial sampler on the device, for the plans whose runs are being made.
type sampler struct {
	*device.Objects
	isFast bool
	// A dispatch makes so many generations, which are so much work for each run.
	generations, workPerRun int

	halves binomial.Halves
	common device.Buffer
	// own has the tables of the loaded plans, with a buffer for each phase. firstEntry says where those of a phase start.
	own        []device.Buffer
	loaded     []*plan.Plan
	firstEntry map[*plan.Phase]int
	// spare has the tables, by phase, of the plans that were built and then found no room.
	spare map[*plan.Plan][][]uint32
}

// newSampler makes the sampler of a family. It is called on the context's thread.
func newSampler(objects *device.Objects, plans []*plan.Plan) *sampler {
	s := &sampler{Objects: objects, isFast: reedfrost.Of(plans[0]).Fast}
	for range plans[0].Disease.Phases {
		s.own = append(s.own, s.NewBuffer(0))
	}
	if s.isFast {
		s.generations, s.workPerRun = fastGenerations, 32
		s.common = s.NewBufferOf(device.WordsOf(&binomial.Lookup))
		return s
	}
	susceptibles := 0
	for _, p := range plans {
		susceptibles = max(susceptibles, reedfrost.Of(p).Susceptibles)
	}
	s.generations, s.workPerRun = tabulatedGenerations, 16
	if susceptibles >= binomial.TabulatedSusceptibles {
		s.generations, s.workPerRun = halvingGenerations, 128
	}
	s.halves = binomial.NewHalves(susceptibles)
	s.common = s.NewBufferOf(device.HalfWords(s.halves))
	return s
}

// build returns a plan's tables for each phase: the alias tables of a binomial.Chain, or the powers of a FastChain.
func (s *sampler) build(p *plan.Plan) (tables [][]uint32) {
	rule := reedfrost.Of(p)
	for i := range p.Disease.Phases {
		probability := reedfrost.P(&p.Disease.Phases[i])
		if s.isFast {
			tables = append(tables, device.WordsOf(binomial.NewFastChain(probability, rule.Susceptibles, rule.Cases).Escape))
		} else {
			tables = append(tables, device.HalfWords(binomial.NewChain(probability, s.halves, rule.Susceptibles, rule.Cases).Small))
		}
	}
	return tables
}

// load gives the device the tables of the first of some parts, and of as many more as fit. It returns those parts. It
// builds the tables on all cores, and calls Do itself.
func (s *sampler) load(parts []engine.Part) ([]engine.Part, error) {
	if slices.EqualFunc(parts, s.loaded, func(part engine.Part, p *plan.Plan) bool { return part.Plan == p }) {
		return parts, nil
	}
	const mostBytes = 128 << 20
	room := max(min(s.Device.MaxStorageBlock, mostBytes/len(s.own))/4, device.MaxStorageWords)
	words := make([][]uint32, len(s.own))
	s.loaded = nil
	s.firstEntry = map[*plan.Phase]int{}
	for i, part := range parts {
		if s.spare[part.Plan] == nil {
			s.buildSome(parts[i:])
		}
		tables := s.spare[part.Plan]
		fits := true
		for phase, table := range tables {
			fits = fits && len(words[phase])+len(table) <= room
		}
		if !fits {
			break
		}
		for phase, table := range tables {
			s.firstEntry[&part.Plan.Disease.Phases[phase]] = len(words[phase]) / 2
			words[phase] = append(words[phase], table...)
		}
		s.loaded = append(s.loaded, part.Plan)
		delete(s.spare, part.Plan)
	}
	return parts[:len(s.loaded)], s.Device.Do(func() error {
		for phase, buffer := range s.own {
			buffer.Replace(words[phase])
		}
		return nil
	})
}

// buildSome makes spare tables for the first of some parts, one for each core.
func (s *sampler) buildSome(parts []engine.Part) {
	built := make([][][]uint32, cores.Shares(len(parts), 1))
	cores.Split(len(built), 1, func(i, _, _ int) { built[i] = s.build(parts[i].Plan) })
	s.spare = map[*plan.Plan][][]uint32{}
	for i, tables := range built {
		s.spare[parts[i].Plan] = tables
	}
}

// bind gives the program in use the tables for the phase of a step.
func (s *sampler) bind(step int) {
	disease := s.loaded[0].Disease
	phase, _ := disease.PhaseAt(step)
	s.common.BindStorage(commonBinding)
	for i := range disease.Phases {
		if &disease.Phases[i] == phase {
			s.own[i].BindStorage(ownBinding)
		}
	}
}
