package network

import (
	"context"
	"slices"
	"time"

	"github.com/epigpu/epigpu/internal/base/cores"
	"github.com/epigpu/epigpu/internal/base/memory"
	"github.com/epigpu/epigpu/internal/engine"
	"github.com/epigpu/epigpu/internal/ensemble"
	"github.com/epigpu/epigpu/internal/plan"
	"github.com/epigpu/epigpu/internal/state/planes"
)

// A Run drives a Kernel through time, on any back end. It is an engine.Batch, and with one lane in use an engine.Run.
// With a JointKernel it is an engine.JointBatch too.
type Run struct {
	plan   *plan.Plan
	rule   *Rule
	kernel Kernel
	width  int

	// first is the run in lane 0. The lanes from..to-1 are in use, and live marks those of them that still move.
	first, from, to int
	live            []uint64
	step            int
	// tracks has one for each lane.
	tracks []engine.Track
	// In a joint batch, parts has the part whose run each lane holds. It is nil for a lane between two parts, which is idle.
	parts []*engine.Part

	placers []plan.Placer
	painter engine.Painter
	pacer   engine.Pacer
	budget  plan.SampleBudget
	// states has a row for each lane in use. It is the first rows of room.
	states, room *planes.Grid
	// These are room for the tallies of all lanes, and for the tally of one.
	tallies []Tally
	tally   engine.Tally

	// listed is the number of nodes in the totals, and reached has what a checkpoint held of them.
	listed  int
	reached []ensemble.Node
}

// NewRun takes a kernel over.
func NewRun(p *plan.Plan, kernel Kernel) (*Run, error) {
	width := kernel.Width()
	r := &Run{
		plan: p, rule: Of(p), kernel: kernel, width: width,
		live:   make([]uint64, (width+63)/64),
		tracks: make([]engine.Track, width),
		pacer:  engine.Pacer{Steps: 1, Least: 1, Most: MaxSpan},
		tally:  engine.Tally{Counts: make([]int64, len(p.Compartments))},
	}
	size := (len(p.Compartments) + ExtraRows) * width
	r.tallies = slices.Collect(slices.Chunk(make(Tally, MaxSpan*size), size))
	if err := r.makeRoom(min(width, p.Runs)); err != nil {
		kernel.Close()
		return nil, err
	}
	return r, nil
}

// makeRoom gives the states so many rows.
func (r *Run) makeRoom(runs int) error {
	if r.room == nil || r.room.Height < runs {
		layout := Layout(r.plan, runs)
		if err := memory.Check(layout.Bytes()); err != nil {
			return err
		}
		r.room = planes.New(layout)
	}
	r.states = r.room.Rows(0, runs)
	return nil
}

// Grain implements engine.Batch.
func (r *Run) Grain() int { return r.width }

// Close releases the kernel.
func (r *Run) Close() { r.kernel.Close() }

// Run implements engine.Batch.
func (r *Run) Run(ctx context.Context, from, to int, into *ensemble.Totals) error {
	for from < to {
		end := min(to, (from/r.width+1)*r.width)
		start := func() error { return r.start(from, end, into) }
		if err := engine.MakeWhole(ctx, r, r.plan, start, into); err != nil {
			return err
		}
		from = end
	}
	return nil
}

// Start implements engine.Run.
func (r *Run) Start(run int, listed *ensemble.Totals) error { return r.start(run, run+1, listed) }

// start sets up the runs from..to-1, which must fit the lanes.
func (r *Run) start(from, to int, listed *ensemble.Totals) error {
	r.first = from / r.width * r.width
	r.from = from - r.first
	r.to = to - r.first
	r.parts = nil
	for lane := r.from; lane < r.to; lane++ {
		r.tracks[lane].Number = r.first + lane
	}
	return r.startLanes(listed)
}

// planOf returns the plan of the run in a lane.
func (r *Run) planOf(lane int) *plan.Plan {
	if r.parts == nil {
		return r.plan
	}
	return r.parts[lane].Plan
}

// lanes yields those that hold a run.
func (r *Run) lanes(yield func(int) bool) {
	for lane := r.from; lane < r.to; lane++ {
		isIdle := r.parts != nil && r.parts[lane] == nil
		if !isIdle && !yield(lane) {
			return
		}
	}
}

// startLanes sets up the runs whose numbers the tracks have.
func (r *Run) startLanes(listed *ensemble.Totals) error {
	r.step = 0
	r.painter = engine.Painter{}
	r.listed = listed.Nodes
	r.reached = nil

	if err := r.makeRoom(r.to - r.from); err != nil {
		return err
	}
	r.placeFirstCases()
	first, err := r.load()
	if err != nil {
		return err
	}
	if err := r.paint(first); err != nil {
		return err
	}
	keep := engine.KeepFor(r.plan, listed.Schema)
	for lane := range r.lanes {
		r.tracks[lane] = engine.StartTrack(r.planOf(lane), r.tracks[lane].Number, keep, *r.tallyOf(first, lane))
	}
	return nil
}

// lanesPerCore is the fewest whose work on the host is worth a goroutine. The cpu back end has fewer in all, as its
// threads each have a kernel.
const lanesPerCore = 512

func (r *Run) placeFirstCases() {
	g := r.states
	g.Fill(r.plan.Nodes.Background)
	clear(r.live)
	lanes := slices.Collect(r.lanes)
	for _, lane := range lanes {
		r.live[lane/64] |= 1 << (lane % 64)
	}
	for len(r.placers) < cores.Shares(len(lanes), lanesPerCore) {
		r.placers = append(r.placers, plan.Placer{})
	}
	cores.Split(len(lanes), lanesPerCore, func(share, from, to int) {
		for _, lane := range lanes[from:to] {
			for _, placed := range r.placers[share].Place(r.planOf(lane), r.tracks[lane].Number) {
				g.Set(int(placed.Node), lane-r.from, placed.State)
			}
		}
	})
}

// load gives the states to the kernel, at the present step, and returns their tally.
func (r *Run) load() (Tally, error) {
	if err := r.kernel.Load(r.first+r.from, r.states); err != nil {
		return nil, err
	}
	phase, _ := Disease(r.plan).PhaseAt(r.step)
	_, err := r.kernel.Advance(Span{Step: r.step, Phase: phase, Live: r.live, CountOnly: true}, r.tallies[:1])
	return r.tallies[0], err
}

// extra returns the count of one lane in one of the rows after the compartments.
func (r *Run) extra(rows Tally, row, lane int) *uint32 {
	return &rows[(len(r.tally.Counts)+row)*r.width+lane]
}

// tallyOf returns the tally of one lane, which lasts until the next call.
func (r *Run) tallyOf(rows Tally, lane int) *engine.Tally {
	t := &r.tally
	for c := range t.Counts {
		t.Counts[c] = int64(rows[c*r.width+lane])
	}
	t.Infections = int64(*r.extra(rows, InfectionsRow, lane))
	t.Quarantined = int64(*r.extra(rows, QuarantinedRow, lane))
	weights := &Of(r.planOf(lane)).loadWeights
	enclosed := int64(*r.extra(rows, EnclosedRow, lane))
	t.Load = weights[0]*plan.Sum(t.Counts, r.plan.Transmitting) + weights[1]*enclosed + weights[2]*t.Quarantined
	t.Fingerprint = planes.Fingerprint{Low: *r.extra(rows, FingerprintLowRow, lane), High: *r.extra(rows, FingerprintHighRow, lane)}
	return t
}

// isOver reports whether a lane has no infection left, and no quarantine that will end.
func (r *Run) isOver(lane int) bool {
	track := &r.tracks[lane]
	return !track.Infected && (track.Quarantined == 0 || r.rule.Quarantine.Endless)
}

// Over implements engine.Run. It reports whether all the runs have ended.
func (r *Run) Over() bool {
	for lane := range r.lanes {
		if !r.isOver(lane) {
			return false
		}
	}
	return true
}

// Advance implements engine.Run.
func (r *Run) Advance(until float64, untilEnd bool) error {
	p := r.plan
	phase, phaseEnd := Disease(p).PhaseAt(r.step)
	steps := min(int(until), phaseEnd, r.painter.NextPaintStep(p), r.step+r.pacer.Steps) - r.step
	if untilEnd {
		// Steps past the end are wasted, and are harmless only if nothing moves in them.
		steps = min(steps, r.step/8+1)
		if !p.FreezesAtEnd() {
			steps = 1
		}
		r.stopFinishedLanes()
	}
	if r.tracks[r.to-1].Keep.Samples {
		if err := r.budget.Allow(p, float64(r.step+steps)); err != nil {
			return err
		}
	}

	began := time.Now()
	span := Span{Step: r.step, Phase: phase, Live: r.live, Deadline: began.Add(engine.LongestSpan)}
	steps, err := r.kernel.Advance(span, r.tallies[:steps])
	if err != nil {
		return err
	}
	tallies := r.tallies[:steps]
	r.step += steps
	if err := r.paint(tallies[steps-1]); err != nil {
		return err
	}
	for lane := range r.lanes {
		for _, rows := range tallies {
			if untilEnd && r.isOver(lane) {
				break
			}
			r.addStep(rows, lane)
		}
	}
	r.pacer.Observe(steps, time.Since(began))
	return nil
}

func (r *Run) stopFinishedLanes() {
	for lane := range r.lanes {
		if r.isOver(lane) {
			r.live[lane/64] &^= 1 << (lane % 64)
		}
	}
}

// addStep takes in the next step of a lane. An endless quarantine counts toward the mass only while the epidemic lasts.
func (r *Run) addStep(rows Tally, lane int) {
	track := &r.tracks[lane]
	if q := r.rule.Quarantine; q != nil && (track.Infected || !q.Endless) {
		track.QuarantineMass += track.Quarantined
	}
	track.Add(r.planOf(lane), r.tallyOf(rows, lane))
}

// Time implements engine.Run.
func (r *Run) Time() float64 { return float64(r.step) }

// Counts implements engine.Run.
func (r *Run) Counts() []float64 { return engine.Floats(r.tracks[r.from].AppendRow(r.plan, nil)) }

// Read implements engine.Run.
func (r *Run) Read(into *engine.State) error {
	if err := r.kernel.Sync(); err != nil {
		return err
	}
	into.Nodes = make([]uint8, r.states.Width)
	r.states.Unpack(0, into.Nodes)
	if r.rule.Quarantine == nil {
		return nil
	}
	clocks := make([]int32, len(into.Nodes))
	if err := r.kernel.Clocks(r.from, clocks); err != nil {
		return err
	}
	into.Quarantined = make([]bool, len(clocks))
	for v, left := range clocks {
		into.Quarantined[v] = left > 0 && slices.Contains(r.plan.Nodes.AtRisk, int(into.Nodes[v]))
	}
	return nil
}

// Finish implements engine.Run. It adds all the lanes in use. Those of a joint batch go to their own parts.
func (r *Run) Finish(into *ensemble.Totals) error {
	if err := r.kernel.Sync(); err != nil {
		return err
	}
	hashes := runHashes(r.states)
	var record ensemble.Record
	for lane := range r.lanes {
		p, track := r.planOf(lane), &r.tracks[lane]
		outcomes := track.Record(p, hashes[lane-r.from], &record)
		mass := float64(track.QuarantineMass) / float64(r.plan.Population)
		outcomes.Set(quarantineMass, plan.ToFixed(mass))
		outcomes.Set(peakLoad, track.PeakLoad)
		outcomes.Set(cost, plan.ToFixed(mass+float64(Of(p).caseCost*float64(track.Cases))))
		if r.parts == nil {
			into.Add(&record)
		} else {
			r.parts[lane].Into.Add(&record)
		}
	}
	return r.collect(into.Node)
}
