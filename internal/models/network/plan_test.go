package network_test

import (
	"math"
	"slices"
	"testing"

	"github.com/epigpu/epigpu/internal/models/network"
	"github.com/epigpu/epigpu/internal/numeric/fixed"
	"github.com/epigpu/epigpu/internal/testkit/plantest"
)

const sir = "network graph=complete:n=10 beta=.5 gamma=.25 "

func TestThePoliciesOfQuarantine(t *testing.T) {
	const all, quarter = fixed.Certain, fixed.Certain / 4
	for keys, want := range map[string]*network.Quarantine{
		"":                  nil,
		"quarantine=traced": {Tracing: all, Compliance: all, Steps: 10},
		"quarantine=partial quarantine-factor=.75":                                     {Tracing: all, Compliance: all, Leakage: quarter, Steps: 10},
		"quarantine=traced quarantine-factor=.25":                                      {Tracing: quarter, Compliance: all, Steps: 10},
		"quarantine=leaky quarantine-factor=.25":                                       {Tracing: all, Compliance: quarter, Steps: 10},
		"quarantine=leaky quarantine-steps=inf":                                        {Tracing: all, Compliance: all, Steps: 1, Endless: true},
		"quarantine=leaky quarantine-steps=3 quarantine-delay=2 quarantine-renew=true": {Tracing: all, Compliance: all, Steps: 3, Delay: 2, Renew: true},
	} {
		p := plantest.Plan(t, sir+keys)
		plantest.Equal(t, keys, network.Of(p).Quarantine, want)
		plantest.Equal(t, keys+" counts the quarantined", slices.Contains(p.Columns, "quarantined"), want != nil)
	}
	plantest.Refused(t, sir, map[string]string{
		"quarantine-factor=.5":               "--quarantine-factor: there is no policy",
		"quarantine-steps=3":                 "--quarantine-steps: there is no policy",
		"quarantine=none quarantine-delay=1": "--quarantine-delay: there is no policy",
		"quarantine-renew=true":              "--quarantine-renew: there is no policy",
	})
}

func TestADigitStandsForItsNumberOfNeighbors(t *testing.T) {
	p := plantest.Plan(t, sir+"beta=.01 quarantine=partial quarantine-factor=.7")
	for digit := range network.SegmentDigits {
		neighbors := math.Pow(2, float64(digit))
		free, quarantined := network.Of(p).Exposure(&p.Disease.Phases[0], 0, digit)
		plantest.Near(t, "the probability outside", free.Float(), 1-math.Pow(0.99, neighbors), 1e-13)
		plantest.Near(t, "the probability in quarantine", quarantined.Float(), 1-math.Pow(0.997, neighbors), 1e-13)
	}
}

func TestSegmentsCoverTheNeighborsOfHubs(t *testing.T) {
	plantest.Equal(t, "later segments at degree 255", len(network.Of(plantest.Plan(t, sir+"graph=complete:n=256")).Later), 0)

	// Each of 257 nodes has 256 neighbors, so its second segment has one.
	rule := network.Of(plantest.Plan(t, sir+"graph=complete:n=257"))
	plantest.Equal(t, "the segments", len(rule.Segments), 2*257)
	plantest.Equal(t, "the first of node 2", rule.Segments[2], network.Segment{Node: 2, Start: 512, End: 767})
	plantest.Equal(t, "its second", rule.Segments[rule.Later[2]], network.Segment{Node: 2, Start: 767, End: 768})
}

func TestEverySetOfEightStatesIsMatchedExactly(t *testing.T) {
	for members := range 1 << 8 {
		var states, covered []int
		for state := range 8 {
			if members>>state&1 == 1 {
				states = append(states, state)
			}
		}
		for _, block := range network.SetOf(states...) {
			plantest.Equal(t, "the low digits of a block", block.First%(1<<block.Digits), 0)
			for i := range 1 << block.Digits {
				covered = append(covered, block.First+i)
			}
		}
		plantest.Equal(t, "the states", covered, states)
	}
	plantest.Equal(t, "the blocks of 1 to 8", network.SetOf(8, 7, 6, 5, 4, 3, 2, 1, 1), network.StateSet{{1, 0}, {2, 1}, {4, 2}, {8, 0}})
}

func TestStagesAgeWithinTheirCompartment(t *testing.T) {
	// The states 1 to 3 are infectious, and 4 and 5 are immune.
	aging, others := network.Aging(plantest.Plan(t, "gh graph=complete:n=5 infectious-steps=3 immune-steps=2"))
	plantest.Equal(t, "the stages that age", aging, network.SetOf(1, 2, 4))
	plantest.Equal(t, "the other states", others, []int{0, 3, 5})

	aging, others = network.Aging(plantest.Plan(t, sir))
	plantest.Equal(t, "the stages of sir", aging, nil)
	plantest.Equal(t, "the states of sir that can be left", others, []int{0, 1})
}
