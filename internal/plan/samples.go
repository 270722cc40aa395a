package plan

import (
	"github.com/epigpu/epigpu/internal/base/memory"
	"github.com/epigpu/epigpu/internal/format/text"
)

// These are limits on the numbers in a time series. The second is for an ensemble of a known length, which keeps a
// histogram for each number.
const (
	maxSamples         = 50_000_000
	maxEnsembleSamples = 200_000
)

// Samples returns the number of samples in a run that goes to the plan's length.
func (p *Plan) Samples() int {
	const most = 1 << 40 // This is past every limit, and small enough to multiply.
	return int(min(p.Length()/p.SampleTime(1), most)) + 1
}

// LeastSamples returns the number of samples that a run is known to have before it is made.
func (p *Plan) LeastSamples() int {
	if p.UntilEnd {
		return 1
	}
	return p.Samples()
}

// SeriesBytes returns about the memory that the totals of a time series keep, or 0 if its length is not known.
func (p *Plan) SeriesBytes() int {
	switch {
	case p.UntilEnd:
		return 0
	case p.Runs == 1:
		return 8 * p.Samples() * len(p.Columns)
	}
	return p.Samples() * len(p.Columns) * p.histogramsBytes()
}

// histogramsBytes returns about the memory for one number of a sample, in the totals of an ensemble.
func (p *Plan) histogramsBytes() int { return emptyHistogramsBytes + pageBytes*min(p.Runs, 4) }

// emptyHistogramsBytes is the size of the two histograms of a number, without their pages.
const emptyHistogramsBytes = 192

// checkSamples refuses a time series whose length is known before the run, and too great.
func (p *Plan) checkSamples() error {
	if p.UntilEnd {
		return nil
	}
	limit := maxEnsembleSamples
	if p.Runs == 1 {
		limit = maxSamples
	}
	samples := p.Length()/p.SampleTime(1) + 1
	most := limit / len(p.Columns)
	if samples > float64(most) {
		return p.Errorf("every", "a time series of %.0f samples is past the limit of %d; sample less often", samples, most)
	}
	return p.checkSampleMemory(int(samples))
}

// checkSampleMemory refuses so many samples if they would not fit.
func (p *Plan) checkSampleMemory(samples int) error {
	if err := memory.Check(samples * p.sampleBytes()); err != nil {
		return p.Errorf("every", "sample less often, as there is no room for a time series of %s (%v)", text.Count(samples, "sample"), err)
	}
	return nil
}

// sampleBytes returns about the memory for one sample, with the copies that tables and figures make.
func (p *Plan) sampleBytes() int {
	const singleBytes = 64
	if p.Runs == 1 {
		return len(p.Columns) * singleBytes
	}
	// Two histograms for each number are in the totals, in those of a batch, and in each worker's part of that.
	inWorker := emptyHistogramsBytes + 2*pageBytes
	return len(p.Columns) * (2*p.histogramsBytes() + p.workers()*inWorker)
}

// A SampleBudget watches a time series grow, in a run that goes to its end and so has no known length. The
// zero value is ready to use.
type SampleBudget struct {
	// allowed is the time up to which samples are known to fit.
	allowed float64
}

// Allow refuses to keep samples up to a time, if they would be too many.
func (b *SampleBudget) Allow(p *Plan, time float64) error {
	if time <= b.allowed || !p.UntilEnd {
		return nil
	}
	const margin = 1.25 // Asking the system for its free memory is slow, so it is done for some way ahead.
	samples := time/p.SampleTime(1) + 1
	most := maxSamples / len(p.Columns)
	if samples > float64(most) {
		return p.Errorf("every", "by the time %s, the time series is past the limit of %d samples; sample less often", text.Rounded(time), most)
	}
	if err := p.checkSampleMemory(int(margin * samples)); err != nil {
		return err
	}
	b.allowed = min(margin*time, p.SampleTime(most))
	return nil
}
