package engine_test

import (
	"bytes"
	"math"
	"testing"

	"github.com/epigpu/epigpu/internal/engine"
	"github.com/epigpu/epigpu/internal/ensemble"
	"github.com/epigpu/epigpu/internal/format/codec"
	"github.com/epigpu/epigpu/internal/plan"
	"github.com/epigpu/epigpu/internal/testkit/plantest"
)

const seirMixed = "mixed population=10 disease=seir beta=1 sigma=1 gamma=1 every=1 time=9"

// These are the compartments of SEIR.
const (
	susceptible = iota
	exposed
	infectious
	recovered
)

// rising returns a timeline at time 1.5, which started from one infectious person.
func rising(p *plan.Plan, keepsSamples bool) *engine.Timeline {
	var line engine.Timeline
	line.Start(p, []int64{9, 0, 1, 0}, keepsSamples)
	line.AdvanceClock(1)
	line.Move(susceptible, exposed, 2)
	line.Cases += 2
	line.AdvanceClock(1.5)
	line.Move(exposed, infectious, 2)
	return &line
}

func timelineRecord(line *engine.Timeline) (record ensemble.Record) {
	line.Record(7, 99, &record)
	return record
}

func TestATimelineWorksOutTheOutcomes(t *testing.T) {
	p := plantest.Plan(t, seirMixed)
	for name, end := range map[string]func(*engine.Timeline){
		"Move": func(line *engine.Timeline) { line.Move(infectious, recovered, 3) },
		"Set":  func(line *engine.Timeline) { line.Set([]int64{7, 0, 0, 3}) },
	} {
		line := rising(p, true)
		line.AdvanceClock(2.25)
		plantest.Equal(t, "the outcomes while it is going", timelineRecord(line).Outcomes, []int64{3, 3, 1.5e9, 2.25e9})
		end(line)
		line.AdvanceClock(3)
		line.Move(susceptible, recovered, 1) // An event after the end does not lengthen the epidemic.
		plantest.Equal(t, "the next sample", line.NextSample(), 3)
		plantest.Equal(t, name, timelineRecord(line), ensemble.Record{
			Run:       7,
			Hash:      99,
			Final:     []int64{6, 0, 0, 4},
			Outcomes:  []int64{3, 3, 1.5e9, 2.25e9},
			FinalSize: 3,
			End:       3e9,
			Samples: []int64{
				9, 0, 1, 0, 1,
				7, 2, 1, 0, 3, // A sample includes what happens at its time.
				7, 0, 3, 0, 3,
				6, 0, 0, 4, 3,
			},
		})

		line.Start(p, []int64{8, 2, 0, 0}, false)
		plantest.Equal(t, "the outcomes of the next run", timelineRecord(line).Outcomes, []int64{2, 0, 0, 0})
		plantest.Equal(t, "its next sample", line.NextSample(), math.Inf(1))
	}
}

func TestAChangeCanMakeTheExposedTransmit(t *testing.T) {
	p := plantest.Plan(t, "mixed population=10 disease=seqijr set=beta=1,q=0,epsilon=0,l=0,u1=1,u2=1,k=1,sigma=1,gamma1=1,gamma2=1,delta=1")
	var line engine.Timeline
	line.Start(p, []int64{6, 3, 0, 1, 0, 0, 0}, false) // These are S, E, Q, I, J, R and D.
	line.AdvanceClock(2)
	line.Follow(plantest.Changed(t, p, 2, "q", 0.5))
	plantest.Equal(t, "the peak", line.PeakTracker, engine.PeakTracker[int64, float64]{Peak: 4, PeakTime: 2})
}

func TestATimelineRefusesTooManySamples(t *testing.T) {
	line := rising(plantest.Plan(t, "mixed population=10 disease=seir beta=1 sigma=1 gamma=1 every=1"), true)
	plantest.OK(t, line.Err())
	line.AdvanceClock(1e8)
	plantest.Fails(t, "a hundred million samples", line.Err(), "sample less often")
}

// storedTimeline is the stored format of a Timeline, part by part.
type storedTimeline struct {
	time, peakTime, lastInfectedAt, nextSample float64
	cases, infected, transmitting, peak        int64
	counts                                     []int64
	sampled                                    int
	samples                                    []int64
}

// storedRising is what rising returns.
func storedRising() *storedTimeline {
	return &storedTimeline{
		time: 1.5, peakTime: 1.5, lastInfectedAt: 1.5, nextSample: 2,
		cases: 3, infected: 3, transmitting: 3, peak: 3,
		counts:  []int64{7, 0, 3, 0},
		sampled: 2,
		samples: []int64{9, 0, 1, 0, 1, 7, 2, 1, 0, 3},
	}
}

func (s *storedTimeline) save(c *codec.Codec) {
	codec.Values(c, &s.time, &s.peakTime, &s.lastInfectedAt, &s.nextSample)
	codec.Values(c, &s.cases, &s.infected, &s.transmitting, &s.peak)
	codec.Array(c, s.counts)
	codec.Values(c, &s.sampled)
	codec.Numbers(c, &s.samples)
}

// transfer writes what one function lists, and has another read it.
func transfer(t *testing.T, from, to func(*codec.Codec)) error {
	t.Helper()
	var stored bytes.Buffer
	plantest.OK(t, codec.Write(&stored, from))
	return codec.Read(&stored, to)
}

func TestATimelineIsStoredInItsReleasedOrder(t *testing.T) {
	p := plantest.Plan(t, seirMixed)
	written := &storedTimeline{counts: make([]int64, 4)}
	plantest.OK(t, transfer(t, rising(p, true).Save, written.save))
	plantest.Equal(t, "the parts", written, storedRising())

	for _, keepsSamples := range []bool{true, false} {
		var restored engine.Timeline
		restored.Start(p, []int64{9, 0, 1, 0}, keepsSamples)
		plantest.Fails(t, "other samples than are kept", transfer(t, rising(p, !keepsSamples).Save, restored.Save), "the samples")
		restored.Start(p, []int64{9, 0, 1, 0}, keepsSamples)
		plantest.OK(t, transfer(t, rising(p, keepsSamples).Save, restored.Save))
		plantest.Equal(t, "the record", timelineRecord(&restored), timelineRecord(rising(p, keepsSamples)))
	}
}

func TestADamagedTimelineIsRefused(t *testing.T) {
	p := plantest.Plan(t, seirMixed)
	for part, damages := range map[string][]func(*storedTimeline){
		"the times": {
			func(s *storedTimeline) { s.time = 10 },
			func(s *storedTimeline) { s.peakTime = 2 },
			func(s *storedTimeline) { s.lastInfectedAt = math.NaN() },
		},
		"the counts": {
			func(s *storedTimeline) { s.counts[susceptible]++ },
			func(s *storedTimeline) { s.counts = []int64{8, 0, 3, -1} },
			func(s *storedTimeline) { s.infected++ },
			func(s *storedTimeline) { s.transmitting-- },
		},
		"the outcomes": {
			func(s *storedTimeline) { s.cases = -1 },
			func(s *storedTimeline) { s.peak = 2 },
			func(s *storedTimeline) { s.peak = 11 },
		},
		"the samples": {
			func(s *storedTimeline) { s.nextSample = 3 },
			func(s *storedTimeline) { s.time = 2.5 },
			func(s *storedTimeline) { s.time, s.peakTime, s.lastInfectedAt = 1, 1, 1 },
			func(s *storedTimeline) { s.samples = s.samples[:5] },
			func(s *storedTimeline) { s.samples[0]++ },
			func(s *storedTimeline) { s.samples[4] = -1 },
		},
	} {
		for _, damage := range damages {
			stored := storedRising()
			damage(stored)
			var line engine.Timeline
			line.Start(p, []int64{9, 0, 1, 0}, true)
			plantest.Fails(t, part, transfer(t, stored.save, line.Save), part)
		}
	}
}
