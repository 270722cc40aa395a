package engine

import (
	"cmp"
	"context"
	"slices"
	"time"

	"github.com/epigpu/epigpu/internal/base/memory"
	"github.com/epigpu/epigpu/internal/ensemble"
	"github.com/epigpu/epigpu/internal/plan"
	"github.com/epigpu/epigpu/internal/state/planes"
)

// A LaneRun drives Lanes through time. It is the Batch, and with one run the Process, of a stepped model
// on a graph.
type LaneRun struct {
	plan  *plan.Plan
	lanes Lanes
	// The runs under way are from..to-1, and the one in lane 0 is first.
	first, from, to int
	step            int
	tracks          []Track // by lane
	live            []uint64

	states  *planes.Grid
	placer  plan.Placer
	tallies []LaneTally
	tally   Tally
	chunk   int
	budget  plan.SampleBudget
	// listed is the number of nodes in the totals, and reached has what a checkpoint held of them.
	listed  int
	reached []ensemble.Node
}

// A LaneEngine serves as either.
type LaneEngine interface {
	Batch
	Process
}

// MaxLaneSpan is the most steps of one call of Lanes.Advance.
const MaxLaneSpan = 64

// LaneLayout returns the layout of the states of so many runs.
func LaneLayout(p *plan.Plan, width int) planes.Layout {
	return planes.LayoutFor(width, p.Population, len(p.Nodes.CompartmentOf))
}

// NewLaneRun takes an engine over.
func NewLaneRun(p *plan.Plan, lanes Lanes) (LaneEngine, error) {
	layout := LaneLayout(p, lanes.Width())
	if err := memory.Check(layout.Bytes()); err != nil {
		lanes.Close()
		return nil, err
	}
	r := &LaneRun{plan: p, lanes: lanes, states: planes.New(layout), tracks: make([]Track, layout.Width), live: make([]uint64, layout.Stride()), chunk: 1}
	size := (len(p.Compartments) + ExtraRows) * layout.Width
	for words := range slices.Chunk(make([]uint32, MaxLaneSpan*size), size) {
		r.tallies = append(r.tallies, words)
	}
	r.tally.Counts = make([]int64, len(p.Compartments))
	return r, nil
}

// Grain implements Batch.
func (r *LaneRun) Grain() int { return r.lanes.Width() }

// Close releases the engine.
func (r *LaneRun) Close() { r.lanes.Close() }

// Run implements Batch.
func (r *LaneRun) Run(ctx context.Context, from, to int, into *ensemble.Totals) error {
	for p := r.plan; from < to; from = r.to {
		err := r.start(from, min(to, (from/r.Grain()+1)*r.Grain()), into)
		for err == nil && ctx.Err() == nil && r.step < p.Steps && (!p.UntilEnd || !r.Over()) {
			err = r.Advance(float64(p.Steps), p.UntilEnd)
		}
		if err != nil {
			return err
		}
		if err := cmp.Or(r.Finish(into), ctx.Err()); err != nil {
			return err
		}
	}
	return nil
}

// Start implements Process.
func (r *LaneRun) Start(run int, into *ensemble.Totals) error { return r.start(run, run+1, into) }

func (r *LaneRun) start(from, to int, into *ensemble.Totals) error {
	p, g := r.plan, r.states
	r.listed, r.reached = into.Nodes, nil
	r.first = from / r.Grain() * r.Grain()
	r.from = from
	r.to = to
	r.step = 0
	for v := range g.Height {
		for i := range g.Stride() {
			g.Paint(i, v, g.Inside(i), p.Nodes.Background)
		}
	}
	clear(r.live)
	for run := from; run < to; run++ {
		lane := run - r.first
		r.live[lane/64] |= 1 << (lane % 64)
		for _, placed := range r.placer.Place(p, run) {
			g.Set(lane, int(placed.Node), placed.State)
		}
	}
	phase, _ := p.Rule().PhaseAt(0)
	if err := r.lanes.Load(r.first, g); err != nil {
		return err
	}
	if err := r.lanes.Advance(LaneSpan{Phase: phase, Live: r.live, Still: true}, r.tallies[:1]); err != nil {
		return err
	}
	if err := r.paint(0, r.tallies[0]); err != nil {
		return err
	}
	keep := Keep{Samples: into.Columns != 0, Cycle: p.SearchesCycle()}
	for run := from; run < to; run++ {
		first := r.tallyOf(r.tallies[0], run-r.first)
		first.Infections = 0
		r.tracks[run-r.first] = StartTrack(p, run, keep, first)
	}
	return nil
}

func (r *LaneRun) tallyOf(rows LaneTally, lane int) *Tally {
	t, width := &r.tally, r.Grain()
	for c := range t.Counts {
		t.Counts[c] = int64(rows[c*width+lane])
	}
	extra := rows[len(t.Counts)*width+lane:]
	t.Infections = int64(extra[InfectionsRow*width])
	t.Quarantined = int64(extra[QuarantinedRow*width])
	t.Enclosed = int64(extra[EnclosedRow*width])
	t.Fingerprint = planes.Fingerprint{Low: extra[FingerprintLowRow*width], High: extra[FingerprintHighRow*width]}
	return t
}

// Over reports whether all the runs have ended.
func (r *LaneRun) Over() bool {
	for lane := r.from - r.first; lane < r.to-r.first; lane++ {
		if !r.tracks[lane].Over(r.plan) {
			return false
		}
	}
	return true
}

// Advance implements Process.
func (r *LaneRun) Advance(until float64, untilEnd bool) error {
	p := r.plan
	phase, end := p.Rule().PhaseAt(r.step)
	_, nextPaint := p.PaintsAt(r.step)
	steps := min(int(until), end, nextPaint, r.step+r.chunk) - r.step
	if untilEnd {
		steps = min(steps, r.step/8+1)
		if !p.FreezesAtEnd() {
			steps = 1
		}
		for lane := r.from - r.first; lane < r.to-r.first; lane++ {
			if r.tracks[lane].Over(p) {
				r.live[lane/64] &^= 1 << (lane % 64)
			}
		}
	}
	if r.tracks[r.from-r.first].Keep.Samples {
		if err := r.budget.Allow(p, float64(r.step+steps)); err != nil {
			return err
		}
	}
	began, tallies := time.Now(), r.tallies[:steps]
	if err := r.lanes.Advance(LaneSpan{Step: r.step, Phase: phase, Live: r.live}, tallies); err != nil {
		return err
	}
	r.step += steps
	if r.step == nextPaint {
		if err := r.paint(r.step, tallies[steps-1]); err != nil {
			return err
		}
	}
	for lane := r.from - r.first; lane < r.to-r.first; lane++ {
		track := &r.tracks[lane]
		for i := 0; i < steps && (!untilEnd || !track.Over(p)); i++ {
			track.Add(p, r.tallyOf(tallies[i], lane), false)
		}
	}
	if spent := time.Since(began); spent < chunkTime/2 && steps == r.chunk {
		r.chunk = min(2*r.chunk, MaxLaneSpan)
	} else if spent > 2*chunkTime {
		r.chunk = max(r.chunk/2, 1)
	}
	return nil
}

// paint applies the paints of a step, after its rings are placed, and corrects its tally.
func (r *LaneRun) paint(step int, rows LaneTally) error {
	p, width := r.plan, r.Grain()
	paints, _ := p.PaintsAt(step)
	if len(paints) == 0 {
		return nil
	}
	err := r.lanes.Read(r.states)
	extra := rows[len(p.Compartments)*width:]
	for _, paint := range paints {
		for _, node := range paint.Nodes {
			for lane := range width {
				old := r.states.At(lane, int(node))
				r.states.Set(lane, int(node), paint.State)
				c := p.Nodes.CompartmentOf[old]
				rows[c*width+lane]--
				rows[paint.Compartment*width+lane]++
				if slices.Contains(p.Cases, paint.Compartment) && !slices.Contains(p.Cases, c) {
					extra[InfectionsRow*width+lane]++
				}
				change := NodeTerm(node, paint.State).Minus(NodeTerm(node, old))
				extra[FingerprintLowRow*width+lane] += change.Low
				extra[FingerprintHighRow*width+lane] += change.High
			}
			err = cmp.Or(err, r.lanes.Set(node, paint.State))
		}
	}
	return err
}

// Follow implements Process.
func (r *LaneRun) Follow(p *plan.Plan) error {
	painted := len(p.Paints) != len(r.plan.Paints)
	r.plan = p
	if !painted {
		return nil
	}
	lane, rows := r.from-r.first, r.tallies[0]
	clear(rows)
	err := r.paint(r.step, rows)
	track := &r.tracks[lane]
	for c := range track.Counts {
		track.Counts[c] += int64(int32(rows[c*r.Grain()+lane]))
	}
	track.Infected = plan.Sum(track.Counts, p.Infected) > 0
	return err
}

// Time implements Process.
func (r *LaneRun) Time() float64 { return float64(r.step) }

// Counts implements Process.
func (r *LaneRun) Counts() []float64 { return Floats(r.tracks[r.from-r.first].appendRow(r.plan, nil)) }

// Nodes implements Nodal.
func (r *LaneRun) Nodes() (states []uint8, quarantined []bool, err error) {
	lane := r.from - r.first
	if err := r.lanes.Read(r.states); err != nil {
		return nil, nil, err
	}
	for v := range r.states.Height {
		states = append(states, r.states.At(lane, v))
	}
	if r.plan.Network.Quarantine != nil {
		clocks := make([]int32, len(states))
		atRisk := r.plan.Rule().AtRisk()
		err = r.lanes.Clocks(lane, clocks)
		for v, left := range clocks {
			quarantined = append(quarantined, left > 0 && slices.Contains(atRisk, int(states[v])))
		}
	}
	return states, quarantined, err
}

// Finish implements Process.
func (r *LaneRun) Finish(into *ensemble.Totals) error {
	if err := r.lanes.Read(r.states); err != nil {
		return err
	}
	hashes := laneHashes(r.states)
	var record ensemble.Record
	for lane := r.from - r.first; lane < r.to-r.first; lane++ {
		r.tracks[lane].Record(r.plan, hashes[lane], &record)
		into.Add(&record)
	}
	return r.collect(into.Node)
}
