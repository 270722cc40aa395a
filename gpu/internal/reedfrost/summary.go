//go:build cgo

package reedfrost

// This file adds runs to their totals on the device, with shaders/summary.comp. The host reads only sums and histograms.

import (
	"cmp"
	"context"
	"math"

	"github.com/go-gl/gl/v4.3-core/gl"

	"github.com/epigpu/epigpu/gpu/internal/device"
	"github.com/epigpu/epigpu/internal/engine"
	"github.com/epigpu/epigpu/internal/ensemble"
	"github.com/epigpu/epigpu/internal/gl/glsl"
	"github.com/epigpu/epigpu/internal/models/reedfrost"
	"github.com/epigpu/epigpu/internal/plan"
)

// leastSummed is the fewest runs for which that is quicker than reading each.
const leastSummed = 1 << 12

// These are the blocks of the shader.
const (
	ensembleBinding = 0
	partialBinding  = 0
	binsBinding     = 1
)

// summedOutcomes are the shader's outcomes, in its order.
var summedOutcomes = [...]string{plan.FinalSize, plan.Peak, plan.PeakTime, plan.Duration}

// These are the places of its sums, and of the words that each work group has.
const (
	majorsSum = 3
	largeSums = 4
	sumCount  = largeSums + len(summedOutcomes)

	sumWords       = 11
	digestWord     = sumCount * sumWords
	stillGoingWord = digestWord + 4
	extremesWord   = stillGoingWord + 1
	partialWords   = extremesWord + 2*len(summedOutcomes)
)

const (
	// A dispatch has at most so many work groups.
	summingWorkGroups = device.BusyInvocations / device.WorkGroupSize
	// The words of a work group hold the limbs of so many dispatches.
	maxSummedDispatches = math.MaxUint32 / (math.MaxUint16 * device.WorkGroupSize)
)

// ensembleBlock is its block Ensemble, with the padding of std140.
type ensembleBlock struct {
	firstRun, runs, step, population, everCases, major, _, _ uint32
	firstBins                                                [len(summedOutcomes)]uint32
}

// A summary holds the totals of some runs on the device.
type summary struct {
	*device.Objects
	program                 device.Program
	runs                    uint32 // This is the texture of the runs.
	ensemble, partial, bins device.Buffer
	// The bins of outcome i are those from firstBins[i] to before firstBins[i+1].
	firstBins [len(summedOutcomes) + 1]int
	// So many work groups have words in use.
	workGroups int
}

func newSummary(objects *device.Objects, runs uint32) (s *summary, err error) {
	s = &summary{
		Objects:  objects,
		runs:     runs,
		ensemble: objects.NewBuffer(len(device.WordsOf(&ensembleBlock{}))),
		partial:  objects.NewBuffer(summingWorkGroups * partialWords),
		bins:     objects.NewBuffer(0),
	}
	s.program, err = objects.Compile("summary.comp", glsl.Defines{})
	return s, err
}

// sum makes the runs of one part, and adds them to its totals. The sampler must have the part's tables.
func (e *counts) sum(ctx context.Context, whole engine.Part) (err error) {
	for left := []engine.Part{whole}; len(left) > 0 && err == nil; {
		left, err = e.sumSome(ctx, left)
	}
	return err
}

// sumSome is sum for as many runs as the summary can hold. It returns the rest.
func (e *counts) sumSome(ctx context.Context, left []engine.Part) ([]engine.Part, error) {
	whole := left[0]
	if err := e.summary.clear(whole); err != nil {
		return nil, err
	}
	runs, step := 0, 0
	for range maxSummedDispatches {
		var some []engine.Part
		some, left = engine.CutParts(left, e.runsPerDispatch(left))
		var err error
		step, err = e.simulate(ctx, some, e.summary)
		if err != nil {
			return nil, err
		}
		runs += engine.RunsIn(some)
		if len(left) == 0 || ctx.Err() != nil {
			break
		}
	}
	return left, cmp.Or(e.summary.collect(whole, runs, step), ctx.Err())
}

// clear empties the summary, and gives it the bins that the outcomes of a part can reach. It calls Do itself.
func (s *summary) clear(part engine.Part) error {
	p := part.Plan
	longest := min(p.Steps, p.Population)
	for i, most := range []int{p.Population, p.Population, longest, longest} {
		s.firstBins[i+1] = s.firstBins[i] + part.Into.Outcome[0].BinOf(int64(most)) + 1
	}
	s.workGroups = 0
	return s.Device.Do(func() error {
		s.partial.Clear(0, summingWorkGroups*partialWords)
		s.bins.Resize(s.firstBins[len(summedOutcomes)])
		return nil
	})
}

// add queues shaders/summary.comp for the runs of a part, which are in the texture and have got to a time step.
func (s *summary) add(part engine.Part, step int) {
	rule := reedfrost.Of(part.Plan)
	runs := part.To - part.From
	block := ensembleBlock{
		firstRun:   uint32(part.From),
		runs:       uint32(runs),
		step:       uint32(step),
		population: uint32(part.Plan.Population),
		everCases:  uint32(rule.Susceptibles + rule.Cases),
		major:      uint32(min(part.Into.Major, math.MaxUint32)),
	}
	for i := range block.firstBins {
		block.firstBins[i] = uint32(s.firstBins[i])
	}
	// A work group costs a software driver as much as some hundreds of runs.
	runsPerInvocation := 1
	if s.Device.Software {
		runsPerInvocation = 64
	}
	workGroups := min(device.CeilDiv(runs, runsPerInvocation*device.WorkGroupSize), summingWorkGroups)
	s.workGroups = max(s.workGroups, workGroups)
	s.ensemble.Write(device.WordsOf(&block))
	s.dispatch(workGroups)
}

func (s *summary) dispatch(workGroups int) {
	s.ensemble.BindUniform(ensembleBinding)
	s.partial.BindStorage(partialBinding)
	s.bins.BindStorage(binsBinding)
	gl.BindImageTexture(runsUnit, s.runs, 0, false, 0, gl.READ_WRITE, gl.RGBA32UI)
	s.program.Use()
	device.Dispatch(workGroups * device.WorkGroupSize)
	device.Swap()
}

// collect waits for the summary of so many runs, and adds it to the totals of their part. It calls Do itself.
func (s *summary) collect(part engine.Part, runs, step int) error {
	var words [partialWords]uint64
	var bins []uint32
	err := s.Device.Do(func() error {
		for i, word := range s.Read(s.partial, 0, s.workGroups*partialWords) {
			if at := i % partialWords; at < extremesWord {
				words[at] += uint64(word)
			} else {
				words[at] = max(words[at], uint64(word))
			}
		}
		bins = s.Read(s.bins, 0, s.firstBins[len(summedOutcomes)])
		return nil
	})
	if err != nil {
		return err
	}
	totals := s.decode(part, &words, bins)
	if !addsUp(totals, part.Plan, runs) {
		return s.Device.Miscounted(step)
	}
	part.Into.Merge(totals)
	return nil
}

// decode returns the totals that the words of all work groups together, and the bins, stand for.
func (s *summary) decode(part engine.Part, words *[partialWords]uint64, bins []uint32) *ensemble.Totals {
	sum := func(i int) (sum ensemble.Sum) {
		own := words[i*sumWords:]
		sum.N = int64(own[0])
		joinLimbs(own[1:5], sum.Total[:])
		joinLimbs(own[5:sumWords], sum.Squares[:])
		return sum
	}
	t := ensemble.New(part.Into.Schema)
	for c := range t.Final {
		t.Final[c] = sum(c)
	}
	t.Runs = t.Final[0].N
	t.Majors = sum(majorsSum)
	t.StillGoing = int64(words[stillGoingWord])
	var digest [1]uint64
	joinLimbs(words[digestWord:stillGoingWord], digest[:])
	t.Digest = ensemble.Digest(digest[0])
	for i, name := range summedOutcomes {
		least, most := int64(^uint32(words[extremesWord+2*i])), int64(words[extremesWord+2*i+1])
		t.Outcome[part.Plan.OutcomeIndex(name)].AddCounts(bins[s.firstBins[i]:s.firstBins[i+1]], sum(largeSums+i), least, most)
		if name == plan.Duration {
			t.End = most
		}
	}
	return t
}

// joinLimbs adds up limbs, each of which is worth 2^16 times the one before, into words with the lowest first. What does not
// fit is dropped.
func joinLimbs(limbs, into []uint64) {
	var carry uint64
	for i := range 4 * len(into) {
		if i < len(limbs) {
			carry += limbs[i]
		}
		into[i/4] |= carry & math.MaxUint16 << (i % 4 * 16)
		carry >>= 16
	}
}

// addsUp reports whether some totals have so many runs in each histogram, and everyone in each run.
func addsUp(t *ensemble.Totals, p *plan.Plan, runs int) bool {
	var people uint64
	for _, final := range t.Final {
		people += final.Total[0]
	}
	for i := range t.Outcome {
		inBins := int64(0)
		for bin := range t.Outcome[i].Bins() {
			inBins += bin.Count
		}
		if inBins != int64(runs) || t.Outcome[i].Sum().N != inBins {
			return false
		}
	}
	return t.Runs == int64(runs) && people == uint64(runs)*uint64(p.Population)
}
