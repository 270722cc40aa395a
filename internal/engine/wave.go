package engine

import (
	"cmp"
	"math"
	"slices"

	"github.com/epigpu/epigpu/internal/ensemble"
	"github.com/epigpu/epigpu/internal/plan"
	"github.com/epigpu/epigpu/internal/state/field"
)

// A Diffuser holds the shares of diffusion on a back end.
type Diffuser interface {
	// Write replaces the rows from row y on, and Read is its inverse.
	Write(y int, rows *field.Field) error
	Read(y int, into *field.Field) error
	// Advance makes a step for each row of sums, at most MaxWaveSpan. It fills each with the sums of the
	// compartments after the step, and then of the infections in it.
	Advance(phase *plan.Phase, sums [][]float64) error
	Close()
}

// MaxWaveSpan is also how often a run that goes to its end looks whether it is there.
const MaxWaveSpan = 32

// A Wave drives a Diffuser through time. It is the Process of diffusion.
type Wave struct {
	Diffuser
	WaveTrack
	plan *plan.Plan
	sums [][]float64
}

// A WaveTrack is what a run of diffusion has come to.
type WaveTrack struct {
	Clock   float64 `json:"clock"`
	Ticks   int     `json:"ticks"`
	Painted int     `json:"painted"`
	// Row has the sums of the compartments, and the cases.
	Row      []float64       `json:"row"`
	Peak     float64         `json:"peak"`
	PeakTime float64         `json:"peak_time"`
	ClearAt  float64         `json:"clear_at"`
	Sampler  SolutionSampler `json:"sampler"`
}

// The infection counts as gone when it fills less than the first share of one cell, and a run that goes to
// its end stops at the second.
const waveClear, waveOver = 1e-2, 1e-4

// NewWave takes an engine over.
func NewWave(p *plan.Plan, d Diffuser) *Wave {
	return &Wave{Diffuser: d, plan: p, sums: slices.Collect(slices.Chunk(make([]float64, MaxWaveSpan*len(p.Columns)), len(p.Columns)))}
}

func (w *Wave) sum(compartments []int) (total float64) {
	for _, c := range compartments {
		total += w.Row[c]
	}
	return total
}

// Start implements Process.
func (w *Wave) Start(_ int, into *ensemble.Totals) error {
	start := w.plan.StartField()
	w.WaveTrack = WaveTrack{Row: start.Totals(), Sampler: SolutionSampler{Kept: into.Columns != 0}}
	w.Row = append(w.Row, w.sum(w.plan.Cases))
	if err := w.Write(0, start); err != nil {
		return err
	}
	return w.paint()
}

func (w *Wave) reach(time float64) error {
	err := w.Sampler.SampleBefore(w.plan, time, func() []float64 { return w.Row })
	w.Clock = time
	if w.sum(w.plan.Infected) > waveClear {
		w.ClearAt = time
	}
	return err
}

// paint applies the paints that are due, and notes the peak.
func (w *Wave) paint() error {
	p := w.plan
	for ; p.NextPaint(w.Painted) <= w.Clock; w.Painted++ {
		paint, shape := p.Paints[w.Painted], p.Diffusion.Shape()
		top, end := paint.Rows(shape.Height)
		shape.Height = end - top
		band := field.New(shape)
		if err := w.Read(top, band); err != nil {
			return err
		}
		paint.Each(shape.Width, top, end, func(x, y int) {
			for c := range shape.Layers {
				moved := float64(band.Row(c, y-top)[x])
				band.Row(c, y-top)[x] = 0
				if slices.Contains(p.Cases, paint.Compartment) && !slices.Contains(p.Cases, c) {
					w.Row[shape.Layers] += moved
				}
				w.Row[c] = max(w.Row[c]-moved, 0)
			}
			band.Row(paint.Compartment, y-top)[x] = 1
			w.Row[paint.Compartment]++
		})
		if err := w.Write(top, band); err != nil {
			return err
		}
	}
	if now := w.sum(p.Transmitting); now > w.Peak {
		w.Peak, w.PeakTime = now, w.Clock
	}
	return nil
}

// Advance implements Process.
func (w *Wave) Advance(until float64, _ bool) error {
	p := w.plan
	phase, end := p.Disease.PhaseFrom(p.StepTime(w.Ticks))
	until = min(until, p.NextPaint(w.Painted))
	steps := 0
	most := min(MaxWaveSpan-w.Ticks%MaxWaveSpan, 1<<26/p.Population+1)
	for steps < most && p.StepTime(w.Ticks+steps+1) <= until && p.StepTime(w.Ticks+steps) < end {
		steps++
	}
	if steps == 0 {
		return cmp.Or(w.reach(until), w.paint())
	}
	err := w.Diffuser.Advance(phase, w.sums[:steps])
	for i := 0; i < steps && err == nil; i++ {
		w.Ticks++
		if err := w.reach(p.StepTime(w.Ticks)); err != nil {
			return err
		}
		cases := len(w.Row) - 1
		w.Row[cases] += w.sums[i][copy(w.Row[:cases], w.sums[i])]
		err = w.paint()
	}
	return err
}

// Time implements Process.
func (w *Wave) Time() float64 { return w.Clock }

// Counts implements Process.
func (w *Wave) Counts() []float64 { return slices.Clone(w.Row[:len(w.Row)-1]) }

// Over implements Process.
func (w *Wave) Over() bool {
	phases := w.plan.Disease.Phases
	return w.Ticks%MaxWaveSpan == 0 && w.Clock >= phases[len(phases)-1].Start && w.sum(w.plan.Infected) <= math.Min(waveOver, waveOver*w.Peak)
}

// Follow implements Process.
func (w *Wave) Follow(p *plan.Plan) error {
	w.plan = p
	return w.paint()
}

// Field returns a copy of the shares. The engine has seen to it that there is room for one.
func (w *Wave) Field() (*field.Field, error) {
	f := field.New(w.plan.Diffusion.Shape())
	return f, w.Read(0, f)
}

// Finish implements Process.
func (w *Wave) Finish(into *ensemble.Totals) error {
	f, err := w.Field()
	if err == nil {
		w.Sampler.Finish(into, f.Hash(), w.Clock, w.sum(w.plan.Infected) > waveClear, slices.Clone(w.Row), []float64{w.Row[len(w.Row)-1], w.Peak, w.PeakTime, w.ClearAt})
	}
	return err
}
