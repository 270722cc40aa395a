package diffusion

import (
	"cmp"
	"math"
	"slices"

	"github.com/epigpu/epigpu/internal/engine"
	"github.com/epigpu/epigpu/internal/ensemble"
	"github.com/epigpu/epigpu/internal/format/codec"
	"github.com/epigpu/epigpu/internal/plan"
	"github.com/epigpu/epigpu/internal/state/field"
)

// A Kernel holds the shares on a back end, and steps them.
type Kernel interface {
	// Write replaces the rows from row y on, and Read is its inverse.
	Write(y int, rows *field.Field) error
	Read(y int, into *field.Field) error
	// Advance makes a step for each row of sums, at most LongestSpan. It fills each with the sums of the
	// compartments after the step, and then with that of the infections in it.
	Advance(phase *plan.Phase, sums [][]float64) error
	Close()
}

// maxSpan is also how often a run that goes to its end looks whether it is there.
const maxSpan = 32

// LongestSpan returns the most steps of one Advance. A large grid has short spans.
func LongestSpan(p *plan.Plan) int { return min(maxSpan, 1<<26/p.Population+1) }

// The infection counts as gone when it fills less than the share clearedBelow of one cell. A run that goes to its end
// stops at overBelow.
const (
	clearedBelow = 1e-2
	overBelow    = 1e-4
)

// A Run is the engine.Run of this model, on any back end.
type Run struct {
	plan   *plan.Plan
	kernel Kernel
	track  engine.SolutionTrack
	sums   [][]float64
}

// NewRun takes a kernel over. The kernel must have seen to it that there is memory for one copy of the shares.
func NewRun(p *plan.Plan, kernel Kernel) *Run {
	width := len(p.Columns)
	return &Run{plan: p, kernel: kernel, sums: slices.Collect(slices.Chunk(make([]float64, maxSpan*width), width))}
}

// cases returns the last number of the present row.
func (r *Run) cases() *float64 { return &r.track.Row[len(r.plan.Compartments)] }

func (r *Run) infected() float64 { return plan.Sum(r.track.Row, r.plan.Infected) }

// Start implements engine.Run.
func (r *Run) Start(_ int, listed *ensemble.Totals) error {
	shares := Of(r.plan).startingShares(r.plan)
	totals := shares.Totals()
	r.track = engine.SolutionTrack{
		Row:     append(totals, plan.Sum(totals, r.plan.Cases)),
		Sampler: engine.SolutionSampler{Kept: listed.Columns != 0},
	}
	if err := r.kernel.Write(0, shares); err != nil {
		return err
	}
	return r.settle()
}

// advanceClock samples the present row up to a time.
func (r *Run) advanceClock(time float64) error {
	t := &r.track
	err := t.Sampler.SampleBefore(r.plan, time, func() []float64 { return t.Row })
	t.Clock = time
	if r.infected() > clearedBelow {
		t.ClearedAt = time
	}
	return err
}

// settle ends all that happens at the present time: it applies the paints that are due, and then notes the peak.
func (r *Run) settle() error {
	t := &r.track
	if err := t.ApplyPaints(r.plan, t.Clock, r); err != nil {
		return err
	}
	t.ObservePrevalence(plan.Sum(t.Row, r.plan.Transmitting), t.Clock)
	return nil
}

// Paint implements engine.Canvas.
func (r *Run) Paint(paint plan.Paint) error {
	shape, row := r.plan.FieldShape(), r.track.Row
	top, end := paint.Rows(shape.Height)
	shape.Height = end - top
	band := field.New(shape)
	if err := r.kernel.Read(top, band); err != nil {
		return err
	}
	paint.Each(shape.Width, top, end, func(x, y int) {
		for c := range shape.Layers {
			share := &band.Row(c, y-top)[x]
			if paint.MakesCase(c) {
				*r.cases() += float64(*share)
			}
			row[c] = max(row[c]-float64(*share), 0)
			*share = 0
		}
		band.Row(paint.Compartment, y-top)[x] = 1
		row[paint.Compartment]++
	})
	return r.kernel.Write(top, band)
}

// Advance implements engine.Run.
func (r *Run) Advance(until float64, _ bool) error {
	p, t := r.plan, &r.track
	phase, phaseEnd := p.Disease.PhaseFrom(p.StepTime(t.Steps))
	until = min(until, t.NextPaint(p))
	most := min(maxSpan-t.Steps%maxSpan, LongestSpan(p))
	steps := 0
	for steps < most && p.StepTime(t.Steps+steps+1) <= until && p.StepTime(t.Steps+steps) < phaseEnd {
		steps++
	}
	if steps == 0 {
		return cmp.Or(r.advanceClock(until), r.settle())
	}
	if err := r.kernel.Advance(phase, r.sums[:steps]); err != nil {
		return err
	}
	for _, sums := range r.sums[:steps] {
		if err := r.addStep(sums); err != nil {
			return err
		}
	}
	return nil
}

func (r *Run) addStep(sums []float64) error {
	r.track.Steps++
	if err := r.advanceClock(r.plan.StepTime(r.track.Steps)); err != nil {
		return err
	}
	compartments := len(r.plan.Compartments)
	copy(r.track.Row, sums[:compartments])
	*r.cases() += sums[compartments]
	return r.settle()
}

// Time implements engine.Run.
func (r *Run) Time() float64 { return r.track.Clock }

// Counts implements engine.Run.
func (r *Run) Counts() []float64 { return slices.Clone(r.track.Row[:len(r.plan.Compartments)]) }

// Over implements engine.Run.
func (r *Run) Over() bool {
	t, phases := &r.track, r.plan.Disease.Phases
	return t.Steps%maxSpan == 0 && t.Clock >= phases[len(phases)-1].Start && r.infected() <= math.Min(overBelow, overBelow*t.Peak)
}

// Follow implements engine.Run.
func (r *Run) Follow(p *plan.Plan) error {
	r.plan = p
	return r.settle()
}

// Close implements engine.Run.
func (r *Run) Close() { r.kernel.Close() }

// Read implements engine.Run.
func (r *Run) Read(into *engine.State) error {
	if source, has := r.kernel.(engine.TextureSource); has && into.WantsTextures {
		return into.TakeTextures(source)
	}
	if into.Shares == nil {
		into.Shares = field.New(r.plan.FieldShape())
	}
	return r.kernel.Read(into.Top, into.Shares)
}

// Finish implements engine.Run.
func (r *Run) Finish(into *ensemble.Totals) error {
	var state engine.State
	if err := r.Read(&state); err != nil {
		return err
	}
	t := &r.track
	t.Sampler.Finish(r.plan, engine.Solved{
		Time: t.Clock, Hash: state.Shares.Hash(), Going: r.infected() > clearedBelow, Row: slices.Clone(t.Row),
		Outcomes: map[string]float64{plan.FinalSize: *r.cases(), plan.Peak: t.Peak, plan.PeakTime: t.PeakTime, plan.Duration: t.ClearedAt},
	}, into)
	return nil
}

// Header implements engine.Run.
func (r *Run) Header() engine.Header {
	return engine.Header{Solution: &r.track, Layout: &codec.Layout{Name: "shares", Version: 1}}
}

// Save implements engine.Run. It lists the shares as one block, layer by layer.
func (r *Run) Save(c *codec.Codec) {
	shares := field.New(r.plan.FieldShape())
	if !c.Reading() {
		c.Note(r.kernel.Read(0, shares))
	}
	codec.Block(c, shares.Shares)
	if c.Restoring() {
		c.Require(codec.Within(0, math.MaxFloat32, shares.Shares...), "its shares")
	}
	if c.Restoring() {
		c.Note(r.kernel.Write(0, shares))
	}
}
