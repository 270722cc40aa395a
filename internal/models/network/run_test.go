package network_test

import (
	"bytes"
	"slices"
	"testing"

	"github.com/epigpu/epigpu/internal/engine"
	"github.com/epigpu/epigpu/internal/ensemble"
	"github.com/epigpu/epigpu/internal/format/codec"
	"github.com/epigpu/epigpu/internal/models/network"
	"github.com/epigpu/epigpu/internal/plan"
	"github.com/epigpu/epigpu/internal/state/planes"
	"github.com/epigpu/epigpu/internal/testkit/plantest"
)

// A scriptedKernel infects nobody. In run k, whoever is infectious recovers in the step to time k+1.
type scriptedKernel struct {
	// mostSteps, unless it is 0, is the number after which a span is cut short.
	mostSteps int
	plan      *plan.Plan
	width     int
	grid      *planes.Grid
	first     int
	// These are what it reports at each time from 0 on. They are 0 after the lists end.
	quarantined, enclosed []uint32
	clocks                []int32

	// loads has the first run of each Load, and betas the value in each step.
	loads []int
	betas []float64
}

func (k *scriptedKernel) Width() int { return k.width }

func (k *scriptedKernel) Load(first int, states *planes.Grid) error {
	k.first = first
	k.loads = append(k.loads, first)
	k.grid = states
	return nil
}

func (k *scriptedKernel) Advance(span network.Span, tallies []network.Tally) (int, error) {
	if k.mostSteps != 0 {
		tallies = tallies[:min(len(tallies), k.mostSteps)]
	}
	time := span.Step
	for _, tally := range tallies {
		if !span.CountOnly {
			time++
			k.betas = append(k.betas, span.Phase.Parameters["beta"])
			k.step(time, span.Live)
		}
		k.count(time, tally)
	}
	return len(tallies), nil
}

func (k *scriptedKernel) step(time int, live []uint64) {
	row := time - 1 - k.first
	lane := (time - 1) % k.width
	if row < 0 || row >= k.grid.Height || live[lane/64]>>(lane%64)&1 == 0 {
		return
	}
	for node := range k.grid.Width {
		if int(k.grid.At(node, row)) == k.plan.FirstCase {
			k.grid.Set(node, row, uint8(slices.Index(k.plan.Compartments, "R")))
		}
	}
}

func (k *scriptedKernel) count(time int, tally network.Tally) {
	clear(tally)
	width, compartments := k.Width(), len(k.plan.Compartments)
	for row := range k.grid.Height {
		lane := k.first%width + row
		for node := range k.grid.Width {
			tally[int(k.grid.At(node, row))*width+lane]++
		}
		if time < len(k.quarantined) {
			tally[(compartments+network.QuarantinedRow)*width+lane] = k.quarantined[time]
			tally[(compartments+network.EnclosedRow)*width+lane] = k.enclosed[time]
		}
	}
}

func (*scriptedKernel) Sync() error { return nil }

func (k *scriptedKernel) Set(node int32, state uint8) error {
	for row := range k.grid.Height {
		k.grid.Set(int(node), row, state)
	}
	return nil
}

func (k *scriptedKernel) Clocks(_ int, into []int32) error {
	copy(into, k.clocks)
	return nil
}

func (k *scriptedKernel) SetClocks(clocks []int32) error {
	k.clocks = clocks
	return nil
}

func (*scriptedKernel) Collect([]ensemble.Node) error { return nil }
func (*scriptedKernel) Close()                        {}

func open(t *testing.T, p *plan.Plan, width int) (*network.Run, *scriptedKernel, *ensemble.Totals) {
	t.Helper()
	kernel := &scriptedKernel{plan: p, width: width}
	r, err := network.NewRun(p, kernel)
	plantest.OK(t, err)
	schema, err := p.Schema(true, true)
	plantest.OK(t, err)
	return r, kernel, ensemble.New(schema)
}

// outcome returns its value in each run.
func outcome(p *plan.Plan, totals *ensemble.Totals, name string) (values []float64) {
	at := p.OutcomeIndex(name)
	for row := range slices.Chunk(totals.Tables.Outcomes, 1+len(p.Outcomes)) {
		values = append(values, float64(row[1+at])/p.Outcomes[at].Units)
	}
	return values
}

func reach(t *testing.T, r *network.Run, time float64) {
	t.Helper()
	for r.Time() < time {
		plantest.OK(t, r.Advance(time, false))
	}
}

func TestAKernelMayCutItsSpansShort(t *testing.T) {
	p := plantest.Plan(t, sir+"runs=200 init=I=3")
	r, kernel, totals := open(t, p, 128)
	kernel.mostSteps = 2
	plantest.OK(t, r.Run(t.Context(), 98, 100, totals))
	plantest.Equal(t, "the durations", outcome(p, totals, plan.Duration), []float64{99, 100})
}

func TestEachRunKeepsItsLaneAndItsOwnEnd(t *testing.T) {
	p := plantest.Plan(t, sir+"runs=200 init=I=3")
	var durations []float64
	for run := 30; run < 140; run++ {
		durations = append(durations, float64(run+1))
	}
	var digests []ensemble.Digest
	for width, loads := range map[int][]int{32: {30, 32, 64, 96, 128}, 128: {30, 128}} {
		r, kernel, totals := open(t, p, width)
		plantest.OK(t, r.Run(t.Context(), 30, 140, totals))
		plantest.Equal(t, "the loads", kernel.loads, loads)
		plantest.Equal(t, "the durations", outcome(p, totals, plan.Duration), durations)
		plantest.Equal(t, "the longest run", totals.End, 140)
		digests = append(digests, totals.Digest)
	}
	plantest.Equal(t, "the digest at another width", digests[0], digests[1])
}

func TestTheOutcomesOfQuarantine(t *testing.T) {
	// Two of 10 people are infectious until time 2. The mass adds up the quarantined of each step, for each person. An endless
	// quarantine counts only until the epidemic ends.
	for keys, want := range map[string]struct{ end, mass float64 }{
		"quarantine-steps=10":          {4, (3 + 5 + 4 + 1) / 10.0},
		"quarantine-steps=inf":         {2, (3 + 5) / 10.0},
		"quarantine-steps=inf steps=6": {6, (3 + 5) / 10.0},
	} {
		p := plantest.Plan(t, sir+"runs=2 init=I=2 quarantine=traced case-cost=3 load-weights=1,.5,2 "+keys)
		r, kernel, totals := open(t, p, 1)
		kernel.quarantined = []uint32{3, 5, 4, 1}
		kernel.enclosed = []uint32{4, 1, 0, 0}
		plantest.OK(t, r.Run(t.Context(), 1, 2, totals))
		plantest.Equal(t, "the end", float64(totals.End), want.end)
		plantest.Equal(t, "the duration", outcome(p, totals, plan.Duration), []float64{2})
		plantest.Equal(t, "the mass", outcome(p, totals, "quarantine_mass"), []float64{want.mass})
		plantest.Equal(t, "the load at time 1", outcome(p, totals, "peak_load"), []float64{2 + 0.5*1 + 2*5})
		// Each of the 2 cases is sick for 1/gamma steps, which cost 3 each.
		plantest.AllNear(t, "the cost", outcome(p, totals, "cost"), []float64{want.mass + 2*4*3/10.0}, 1e-9)
		plantest.Equal(t, "the first sample", totals.Series.Paths[0].Samples[:5], []int64{8, 2, 0, 2, 3})
	}
}

func TestTheCostCountsTheStepsInWhichACaseTransmits(t *testing.T) {
	const graph = "network graph=complete:n=10 steps=0 init=I=2 "
	for keys, steps := range map[string]float64{
		"disease=seir beta=.5 sigma=.1 gamma=.25": 4,
		// A case is in I for 1/mu steps, and then in hospital for 1/mu_d or 1/mu_r.
		"disease=sars set=beta=.5,sigma=.3,mu=.4,d=.2,mu_r=.1,mu_d=.2": 2.5 + 0.2*5 + 0.8*10,
	} {
		p := plantest.Plan(t, graph+keys)
		r, _, totals := open(t, p, 1)
		plantest.OK(t, r.Run(t.Context(), 0, 1, totals))
		plantest.AllNear(t, keys, outcome(p, totals, "cost"), []float64{5 * steps * 2 / 10}, 1e-9)
	}
	plantest.Equal(t, "the cost if nobody recovers", plantest.Plan(t, graph+"disease=si beta=.5").OutcomeIndex("cost"), -1)
}

func TestChangesAndPaintsActAtTheirSteps(t *testing.T) {
	p := plantest.Changed(t, plantest.Plan(t, sir+"runs=2 source=0 steps=6"), 5, "beta", 0.125)
	p = plantest.Painted(t, p, 0, "R", "9")
	p = plantest.Painted(t, p, 2, "I", "0", "4")
	r, kernel, totals := open(t, p, 32)
	plantest.OK(t, r.Run(t.Context(), 1, 3, totals))
	plantest.Equal(t, "beta in each step", kernel.betas, []float64{0.5, 0.5, 0.5, 0.5, 0.5, 0.125})
	// At time 2, node 0 has recovered in run 1 and is a case again, while in run 2 it is still infectious.
	plantest.Equal(t, "the final sizes", outcome(p, totals, plan.FinalSize), []float64{3, 2})
	plantest.Equal(t, "the first samples of run 1", totals.Series.Paths[0].Samples[:12], []int64{8, 1, 1, 1, 8, 1, 1, 1, 7, 2, 1, 3})
}

func TestPaintThatIsAddedLaterIsCounted(t *testing.T) {
	p := plantest.Plan(t, sir+"source=0 steps=6")
	r, _, totals := open(t, p, 32)
	plantest.OK(t, r.Start(0, totals))
	reach(t, r, 3)
	plantest.OK(t, r.Follow(plantest.Painted(t, p, 3, "I", "4", "5")))
	plantest.Equal(t, "the counts and the cases", r.Counts(), []float64{7, 2, 1, 3})
	plantest.Equal(t, "over", r.Over(), false)
}

func TestARunIsStoredWithItsQuarantine(t *testing.T) {
	p := plantest.Plan(t, sir+"graph=complete:n=3 source=1 steps=6 quarantine=traced quarantine-steps=4")
	p = plantest.Painted(t, p, 1, "I", "2")
	original, kernel, totals := open(t, p, 1)
	plantest.OK(t, original.Start(0, totals))
	reach(t, original, 2)
	kernel.clocks = []int32{4, 3, 0}
	var stored bytes.Buffer
	plantest.OK(t, codec.Write(&stored, original.Save))
	// The states and then the clocks are signed varints, which double them.
	plantest.Equal(t, "the stored state", stored.Bytes(), []byte{0, 4, 2, 8, 6, 0})

	restore := func(state ...byte) (*network.Run, error) {
		r, _, totals := open(t, p, 32)
		return r, engine.Restore(r, p, 0, totals, original.Header(), bytes.NewReader(state))
	}
	_, err := restore(0, 4, 4, 8, 6, 0)
	plantest.Fails(t, "another state", err, "the states of its nodes")
	_, err = restore(0, 4, 2, 10, 6, 0)
	plantest.Fails(t, "a clock of 5", err, "the clocks of its quarantine")

	restored, err := restore(stored.Bytes()...)
	plantest.OK(t, err)
	plantest.Equal(t, "the time", restored.Time(), 2)
	var state engine.State
	plantest.OK(t, restored.Read(&state))
	plantest.Equal(t, "the nodes", state.Nodes, []uint8{0, 2, 1})
	plantest.Equal(t, "the susceptibles in quarantine", state.Quarantined, []bool{true, false, false})
}
