package bench

import (
	"cmp"
	"fmt"
	"time"

	"github.com/epigpu/epigpu/internal/engine"
	"github.com/epigpu/epigpu/internal/engine/cells"
	"github.com/epigpu/epigpu/internal/ensemble"
	"github.com/epigpu/epigpu/internal/plan"
	"github.com/epigpu/epigpu/internal/run"
)

// A trial does some amount of work, and returns the units done and the time that they took.
type trial func(amount int) (units float64, spent time.Duration, err error)

// repeatedTrial makes a trial of a piece of work that counts as so many units. Its amount is a number of repetitions.
func repeatedTrial(units int, work func() error) trial {
	return func(times int) (float64, time.Duration, error) {
		began := time.Now()
		for range times {
			if err := work(); err != nil {
				return 0, 0, err
			}
		}
		return float64(times * units), time.Since(began), nil
	}
}

// minTrialTime is how long a trial must take to count.
func (s *session) minTrialTime() time.Duration {
	return fullOrQuick(s, 300*time.Millisecond, 5*time.Millisecond)
}

// measure adds the rate of a trial to the report. It raises the amount until a trial takes long enough, which also
// warms the engine up, and then repeats the trial.
func (s *session) measure(m Measurement, amount int, try trial) error {
	s.announce(m.Work + " on " + m.Engine)
	enough := s.minTrialTime()
	var rates []float64
	isWarm := false
	for len(rates) < s.Repeats {
		units, spent, err := try(amount)
		if err := cmp.Or(err, s.ctx.Err()); err != nil {
			return err
		}
		rate := units / spent.Seconds()
		switch {
		case spent > 20*enough: // So long a trial is not worth repeating.
			s.report.add(m, rate)
			return nil
		case isWarm || spent > 5*enough: // A long trial is its own warm-up.
			rates = append(rates, rate)
			isWarm = true
		case spent >= enough:
			isWarm = true
		default:
			shortfall := int(enough / (spent + time.Nanosecond))
			amount *= min(max(shortfall, 2), 16)
		}
	}
	s.report.add(m, rates...)
	return nil
}

// A digestCheck sees to it that all back ends do the same work. It holds the first digest of each stage of that work.
type digestCheck map[int]string

// check refuses a digest that differs from the first of its stage.
func (d digestCheck) check(m Measurement, stage int, digest string) error {
	first, seen := d[stage]
	if seen && first != digest {
		return fmt.Errorf("%s at %s %d: the digest of %s is %s, but another back end's is %s; try epigpu compare", m.Work, m.Axis, m.At, m.Engine, digest, first)
	}
	d[stage] = digest
	return nil
}

// timeStepsOnAll times the steps of a lattice on each back end, and checks that they agree.
func (s *session) timeStepsOnAll(m Measurement, p *plan.Plan, backends []engine.Backend) error {
	digests := digestCheck{}
	for _, b := range backends {
		if err := s.timeSteps(m.on(b.Name()), p, b, digests); err != nil {
			return err
		}
	}
	return nil
}

func (s *session) timeSteps(m Measurement, p *plan.Plan, b engine.Backend, digests digestCheck) error {
	r, err := cells.Open(b, p, 0, engine.Keep{})
	if err != nil {
		return err
	}
	defer r.Close()
	advance := func(steps int) error {
		until := r.Step + steps
		for r.Step < until && s.ctx.Err() == nil {
			if err := r.Advance(float64(until), false); err != nil {
				return err
			}
		}
		return s.ctx.Err()
	}
	// The state is checked after each of two stages. The first is short enough for the reference.
	const referenceCellUpdates = 1 << 24
	stageSteps := []int{min(max(referenceCellUpdates/p.Population, 1), 20)}
	if b.Name() != "reference" {
		stageSteps = append(stageSteps, 40)
	}
	for stage, steps := range stageSteps {
		if err := advance(steps); err != nil {
			return err
		}
		hash, err := r.Hash()
		if err != nil {
			return err
		}
		if err := digests.check(m, stage, fmt.Sprintf("%016x", hash)); err != nil {
			return err
		}
	}
	return s.measure(m, stageSteps[len(stageSteps)-1], func(steps int) (float64, time.Duration, error) {
		began := time.Now()
		err := advance(steps)
		return float64(steps) * float64(p.Population), time.Since(began), err
	})
}

// A unitCounter says how many units of work some runs were.
type unitCounter func(*run.Session) float64

func countRuns(runs *run.Session) float64 { return float64(runs.Totals.Runs) }

// countInfections adds up the final sizes.
func countInfections(runs *run.Session) float64 {
	return runs.Histogram(plan.FinalSize).Sum().Mean() * float64(runs.Totals.Runs)
}

// timeRunsOnAll times whole runs on each back end, after checking that the first so many agree.
func (s *session) timeRunsOnAll(m Measurement, p *plan.Plan, backends []engine.Backend, checkedRuns int, count unitCounter) error {
	digests := digestCheck{}
	for _, b := range backends {
		if err := s.timeRuns(m.on(b.Name()), p, b, digests, checkedRuns, count); err != nil {
			return err
		}
	}
	return nil
}

func (s *session) timeRuns(m Measurement, p *plan.Plan, b engine.Backend, digests digestCheck, checkedRuns int, count unitCounter) error {
	schema := p.SummarySchema()
	runs := run.New(p, schema)
	if err := runs.Open(b); err != nil {
		return err
	}
	defer runs.Close()
	if err := runs.Advance(s.ctx, checkedRuns); err != nil {
		return err
	}
	if err := digests.check(m, 0, runs.Totals.Digest.String()); err != nil {
		return err
	}
	// Runs are timed in whole batches, as part of one would cost as much.
	grain := runs.Grain()
	runs.Next = (checkedRuns + grain - 1) / grain * grain
	return s.measure(m, runs.Next, func(amount int) (float64, time.Duration, error) {
		runs.Totals = ensemble.New(schema)
		runs.Elapsed = 0
		err := runs.Advance(s.ctx, runs.Next+amount)
		return count(runs), runs.Elapsed, err
	})
}
