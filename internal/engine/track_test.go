package engine_test

import (
	"encoding/json"
	"testing"

	"github.com/epigpu/epigpu/internal/engine"
	"github.com/epigpu/epigpu/internal/ensemble"
	"github.com/epigpu/epigpu/internal/plan"
	"github.com/epigpu/epigpu/internal/state/planes"
	"github.com/epigpu/epigpu/internal/testkit/plantest"
)

const seirLattice = "lattice size=10x1 disease=seir beta=.5 sigma=.5 gamma=.5 steps=9 "

// outbreak has the tallies of S, E, I and R from time 0. Only I transmits. It peaks first at time 2, and ends at 4.
var outbreak = []engine.Tally{
	{Counts: []int64{8, 1, 1, 0}},
	{Counts: []int64{5, 4, 1, 0}, Infections: 3},
	{Counts: []int64{4, 2, 3, 1}, Infections: 1},
	{Counts: []int64{4, 0, 3, 3}},
	{Counts: []int64{4, 0, 0, 6}},
	{Counts: []int64{4, 0, 0, 6}},
}

func follow(p *plan.Plan, keep engine.Keep, tallies []engine.Tally) *engine.Track {
	track := engine.StartTrack(p, 7, keep, tallies[0])
	for _, tally := range tallies[1:] {
		track.Add(p, &tally)
	}
	return &track
}

func recordOf(p *plan.Plan, track *engine.Track) (record ensemble.Record) {
	track.Record(p, 99, &record)
	return record
}

func TestATrackWorksOutTheOutcomes(t *testing.T) {
	p := plantest.Plan(t, seirLattice+"every=2")
	plantest.Equal(t, "the record", recordOf(p, follow(p, engine.Keep{Samples: true}, outbreak)), ensemble.Record{
		Run:       7,
		Hash:      99,
		Final:     []int64{4, 0, 0, 6},
		Outcomes:  []int64{6, 3, 2, 4}, // These are the final size, the peak, its time and the duration.
		FinalSize: 6,
		End:       5,
		Samples: []int64{
			8, 1, 1, 0, 2,
			4, 2, 3, 1, 6,
			4, 0, 0, 6, 6,
			4, 0, 0, 6, 6, // The end falls between two sampling times.
		},
	})

	early := recordOf(p, follow(p, engine.Keep{}, outbreak[:2]))
	plantest.Equal(t, "the outcomes at time 1", early.Outcomes, []int64{5, 1, 0, 1})
	plantest.Equal(t, "going at time 1", early.Going, true)
	plantest.Equal(t, "samples that were not asked for", early.Samples, nil)
}

func TestPaintCanReviveATrack(t *testing.T) {
	p := plantest.Plan(t, seirLattice)
	track := follow(p, engine.Keep{}, outbreak)
	track.Amend(p, &engine.Tally{Counts: []int64{3, 1, 0, 6}, Infections: 1})
	track.Add(p, &engine.Tally{Counts: []int64{3, 0, 0, 7}})
	plantest.Equal(t, "the outcomes", recordOf(p, track).Outcomes, []int64{7, 3, 2, 6})
}

func TestWhereCountingIsSkippedOnlySamplesAndTheEndCanBePeaks(t *testing.T) {
	p := plantest.Plan(t, "gh size=10x1 every=16 steps=18")
	infectious := func(n int64) *engine.Tally { return &engine.Tally{Counts: []int64{10 - n, n, 0}} }
	track := engine.StartTrack(p, 0, engine.Keep{}, *infectious(1))
	for range 14 {
		track.AddUncounted(true)
	}
	track.Add(p, infectious(9))
	track.Add(p, infectious(2))
	track.Add(p, infectious(8))
	plantest.Equal(t, "the peak, its time and the duration", recordOf(p, &track).Outcomes, []int64{2, 16, 17})
	track.Add(p, infectious(3))
	plantest.Equal(t, "those at the end", recordOf(p, &track).Outcomes, []int64{3, 18, 18})
}

// cycling has two states that never recur, and then a cycle of three. The first has the counts of the third.
func cycling() (tallies []engine.Tally) {
	counts := [][]int64{{5, 4, 1}, {9, 1, 0}, {5, 4, 1}, {3, 2, 5}, {6, 1, 3}}
	for _, state := range []int{0, 1, 2, 3, 4, 2, 3, 4} {
		tallies = append(tallies, engine.Tally{Counts: counts[state], Fingerprint: planes.Fingerprint{High: uint32(state)}})
	}
	return tallies
}

func TestTheSearchFindsPeriodAndTransient(t *testing.T) {
	p := plantest.Plan(t, "gh size=10x1")
	search := func(p *plan.Plan, tallies []engine.Tally) ensemble.Cycle {
		return recordOf(p, follow(p, engine.Keep{Cycle: true}, tallies)).Cycle
	}
	found := search(p, cycling())
	plantest.Equal(t, "the cycle", found, ensemble.Cycle{Period: 3, Transient: 2, Sum: [3]int64{14, 7, 9}, Max: [3]int64{6, 4, 5}, Trail: found.Trail})
	plantest.Equal(t, "the period before a state recurs", search(p, cycling()[:5]).Period, 0)

	other := cycling()
	other[1].Fingerprint.Low++
	plantest.Equal(t, "the same trail by another way", search(p, other).Trail == found.Trail, false)

	afterPaint := search(plantest.Painted(t, p, 3, "I", "0,0"), cycling())
	plantest.Equal(t, "the cycle after a paint", []int{afterPaint.Period, afterPaint.Transient}, []int{3, 3})

	atRest := engine.Tally{Counts: []int64{10, 0, 0}}
	plantest.Equal(t, "the period of a run that has died out", search(p, append(cycling(), atRest, atRest)).Period, 0)
}

func TestAClonedOrStoredTrackGoesOnByItself(t *testing.T) {
	p := plantest.Plan(t, "gh size=10x1")
	keep := engine.Keep{Samples: true, Cycle: true}
	original := follow(p, keep, cycling()[:4])
	clone := original.Clone()
	var stored engine.Track
	text, err := json.Marshal(original)
	plantest.OK(t, err)
	plantest.OK(t, json.Unmarshal(text, &stored))
	for _, track := range []*engine.Track{&clone, &stored} {
		for _, tally := range cycling()[4:] {
			track.Add(p, &tally)
		}
		plantest.Equal(t, "the record", recordOf(p, track), recordOf(p, follow(p, keep, cycling())))
	}
	plantest.Equal(t, "the original", original.Counts, []int64{3, 2, 5})
}

func TestOnlyASingleExcitableRunIsSearched(t *testing.T) {
	for words, searched := range map[string]bool{"gh size=9x9": true, "gh size=9x9 runs=2": false, "gh size=9x9 every=2": false, seirLattice: false} {
		p := plantest.Plan(t, words)
		schema, err := p.Schema(searched, false)
		plantest.OK(t, err)
		plantest.Equal(t, words, engine.KeepFor(p, schema), engine.Keep{Samples: searched, Cycle: searched})
	}
}
