package network_test

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/epigpu/epigpu/cpu"
	"github.com/epigpu/epigpu/cpu/internal/cputest"
	"github.com/epigpu/epigpu/internal/plan"
	"github.com/epigpu/epigpu/internal/testkit"
	"github.com/epigpu/epigpu/model"
)

// In a-b, a-c, b-c, c-d, d-e with a the first case: at step 0, F is b and c, and the ring is d alone,
// since b and c are in F. At step 1 the triggers b and c put a, b, c and d in F, and the ring is e.
// With T = 2, d is in quarantine for steps 0 and 1, which saves it, and e for steps 1 and 2.
func TestRingOnPaper(t *testing.T) {
	p := testkit.Plan(t, "network beta=1 gamma=1 source=a quarantine=traced quarantine-steps=2 load-weights=1,10,100",
		"graph="+testkit.File(t, "g.txt", "a b\na c\nb c\nc d\nd e\n"))
	outcomes := map[string]float64{"final_size": 3, "duration": 2, "quarantine_mass": 0.8, "cost": 0.8 + 5*0.6, "peak_load": 2 + 10 + 200}
	for _, b := range []model.Backend{cputest.Tuned, cpu.Reference()} {
		s := testkit.Run(t, b, p)
		column := s.Series().Columns[4]
		if column.Name != "quarantined" || !slices.Equal(column.Mean, []float64{1, 2, 1, 0}) {
			t.Errorf("%s has the column %+v", b.Name(), column)
		}
		for name, want := range outcomes {
			testkit.Near(t, name, s.Result().Outcomes[name].Mean, want, 1e-9)
		}
	}
}

// In a star whose leaf a is the first case, with beta and gamma 1, the hub is infected at step 0, while the other two
// leaves are the ring. At step 1 they are in F, and each escapes only by that quarantine, which has the probability k
// under every policy. The policies differ in how the two leaves go together: tracing a saves both or neither.
func TestEachPolicyOnPaper(t *testing.T) {
	const k, runs = 0.3, 4000
	star := "graph=" + testkit.File(t, "star.txt", "hub a\nhub b\nhub c\n")
	for policy, want := range map[string]struct{ quarantined, variance float64 }{
		"partial": {quarantined: 2, variance: 2 * k * (1 - k)},
		"traced":  {quarantined: 2 * k, variance: 4 * k * (1 - k)},
		"leaky":   {quarantined: 2 * k, variance: 2 * k * (1 - k)},
	} {
		keys := fmt.Sprintf("network beta=1 gamma=1 source=a quarantine=%s quarantine-factor=%v runs=%d", policy, k, runs)
		s := testkit.Run(t, cputest.Tuned, testkit.Plan(t, keys, star))
		// Neither a count from 0 to 2 nor its squared deviation has a standard deviation above 1 here.
		tolerance := 4 / math.Sqrt(runs)
		finalSize := s.Result().Outcomes["final_size"]
		testkit.Near(t, policy+": the first ring", s.Series().Columns[4].Mean[0], want.quarantined, tolerance)
		testkit.Near(t, policy+": the mean final size", finalSize.Mean, 2+2*(1-k), tolerance)
		testkit.Near(t, policy+": its variance", finalSize.SD*finalSize.SD, want.variance, tolerance)
	}
}

// At both ends the two policies make the same draws, so even their bits are equal.
func TestPartialAndTracedMeetAtBothEnds(t *testing.T) {
	digest := func(keys string) string {
		return testkit.Result(t, cputest.Tuned, testkit.Plan(t, "network graph=ba:n=500,m=2 beta=.4 gamma=.3 runs=200 "+keys)).Digest
	}
	none := digest("")
	full := digest("quarantine=traced quarantine-factor=1")
	if full == none {
		t.Error("quarantine changes nothing")
	}
	for keys, want := range map[string]string{
		"quarantine=partial quarantine-factor=0": none,
		"quarantine=traced quarantine-factor=0":  none,
		"quarantine=partial quarantine-factor=1": full,
	} {
		if got := digest(keys); got != want {
			t.Errorf("%s has the digest %s, want %s", keys, got, want)
		}
	}
}

func TestQuarantinesGoOnAfterACheckpointOnEitherEngine(t *testing.T) {
	for _, steps := range []string{"quarantine-steps=5", "quarantine-steps=inf"} {
		p := testkit.Plan(t, "network graph=ws:n=300,k=4,p=.1 init=I=9 steps=40 quarantine=leaky quarantine-factor=.3 "+testkit.SIRS, steps)
		testkit.Relay(t, p, cputest.Tuned, cpu.Reference())
	}
}

// condMat returns a function that makes plans on the graph cond-mat-2003, with some keys and more. It reads the graph once.
func condMat(t *testing.T, keys string) func(more string) *plan.Plan {
	testkit.Slow(t)
	first := testkit.Plan(t, keys, "graph="+testkit.Data(t, "networks/cond-mat-2003.gml.gz"))
	return func(more string) *plan.Plan {
		p, err := first.Planner.Parse(keys+" "+more, "graph="+first.Scenario.Graph)
		testkit.OK(t, err)
		return p
	}
}

// The means and standard errors are from a separate program.
func TestQuarantineTable(t *testing.T) {
	type estimate struct{ mean, standardError float64 }
	planWith := condMat(t, "network beta=.7 gamma=.3 source=11067")
	policy := func(name string, k float64, steps int) string {
		return fmt.Sprintf("quarantine=%s quarantine-factor=%v quarantine-steps=%d", name, k, steps)
	}
	outcomes := []string{"final_size", "peak", "quarantine_mass"}
	for _, row := range []struct {
		keys string
		want []estimate
	}{
		{"runs=256", []estimate{{27065, 1}, {15845, 4}, {0, 0}}},
		{"runs=256 " + policy("partial", 0.7, 10), []estimate{{22688, 6}, {8898, 7}, {5.474, 0.003}}},
		{"runs=512 " + policy("traced", 0.3, 10), []estimate{{7112, 88}, {433, 5}, {23.2, 0.3}}},
		{"runs=1024 " + policy("traced", 0.6, 10), []estimate{{946, 19}, {195, 3}, {9.52, 0.17}}},
		{"runs=2048 " + policy("traced", 1, 15), []estimate{{61.7, 0.6}, {41.3, 0.3}, {1.697, 0.013}}},
		{"runs=2048 " + policy("traced", 1, 50), []estimate{{40.999, 0.001}, {32.58, 0.05}, {3.6392, 0.0001}}},
		{"runs=512 quarantine-delay=3 " + policy("traced", 1, 10), []estimate{{8755, 31}, {6075, 29}, {10.28, 0.04}}},
		{"runs=1024 " + policy("leaky", 0.8, 15), []estimate{{709, 9}, {243, 2}, {11.83, 0.16}}},
		{"runs=2048 quarantine-renew=true " + policy("traced", 0.3, 10), []estimate{{136, 2}, {98.1, 1.3}, {2.14, 0.03}}},
		{"runs=256 immunize=random immunize-share=.05", []estimate{{25338, 2}}},
		{"runs=256 immunize=degree immunize-share=.05", []estimate{{23294, 2}}},
	} {
		t.Run(row.keys, func(t *testing.T) {
			r := testkit.Result(t, cputest.Tuned, planWith(row.keys))
			for i, want := range row.want {
				testkit.Mean(t, r, outcomes[i], want.mean, want.standardError)
			}
		})
	}
}

// The lengths and costs are from a separate program, which tried lengths in steps of 5.
func TestCheapestQuarantine(t *testing.T) {
	planWith := condMat(t, "network beta=.7 source=11067 quarantine=traced runs=1024 gamma=.3")
	for _, row := range []struct {
		gamma   float64
		lengths []int
		cost    float64
	}{
		{0.15, []int{35, 40}, 3.25},
		{0.3, []int{20}, 1.59},
		{0.6, []int{10}, 0.78},
	} {
		cheapest := 0
		least := model.Outcome{Mean: math.Inf(1)}
		for steps := row.lengths[0] - 5; steps <= row.lengths[0]+10; steps += 5 {
			p := planWith(fmt.Sprintf("gamma=%v quarantine-steps=%d", row.gamma, steps))
			cost := testkit.Result(t, cputest.Tuned, p).Outcomes["cost"]
			if cost.Mean < least.Mean {
				cheapest, least = steps, cost
			}
		}
		if !slices.Contains(row.lengths, cheapest) {
			t.Errorf("at gamma %v the cheapest length is %d, want %v", row.gamma, cheapest, row.lengths)
		}
		testkit.Near(t, "its cost", least.Mean, row.cost, 0.005+4*least.SD/32) // The value has three digits.
	}
}
