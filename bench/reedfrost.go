package bench

import (
	"cmp"
	"time"

	"github.com/epigpu/epigpu/internal/engine"
	"github.com/epigpu/epigpu/internal/ensemble"
	"github.com/epigpu/epigpu/internal/models"
	"github.com/epigpu/epigpu/internal/plan"
	"github.com/epigpu/epigpu/internal/run"
)

const (
	chainWork = "Reed-Frost at p = 0.0045"
	chainKeys = "reedfrost population=500 p=0.0045 runs=4e9"
	runsRate  = "runs a second"
)

func reedFrostSuite(s *session) error {
	p, err := models.Parse(chainKeys)
	if err != nil {
		return err
	}
	m := Measurement{Work: chainWork, Axis: "people", At: p.Population, Unit: runsRate}
	if err := s.runAll(m, p, s.backends, 10_000, countRuns); err != nil {
		return err
	}
	s.report.Checks = append(s.report.Checks, "the digests of all back ends, for Reed-Frost")
	return s.python(m.on("NumPy"), "reedfrost", pick(s, "1000000", "10000"))
}

func countRuns(t *ensemble.Totals) float64 { return float64(t.Runs) }

// runAll times whole runs on each back end, after checking that the first so many agree.
func (s *session) runAll(m Measurement, p *plan.Plan, backends []engine.Backend, checked int, units func(*ensemble.Totals) float64) error {
	digests := agreement{}
	for _, b := range backends {
		if err := s.runs(m.on(b.Name()), p, b, digests, checked, units); err != nil {
			return err
		}
	}
	return nil
}

func (s *session) runs(m Measurement, p *plan.Plan, b engine.Backend, digests agreement, checked int, units func(*ensemble.Totals) float64) error {
	schema, err := p.Schema(false, false)
	if err != nil {
		return err
	}
	session := run.New(p, schema)
	if err := session.Open(b); err != nil {
		return err
	}
	defer session.Close()
	if err := cmp.Or(session.Advance(s.ctx, checked), digests.check(m, 0, session.Totals.Digest.String())); err != nil {
		return err
	}
	// Runs are timed in whole batches, as part of one would cost as much.
	grain := session.Grain()
	session.Next = (checked + grain - 1) / grain * grain
	return s.measure(m, session.Next, func(runs int) (float64, time.Duration, error) {
		session.Totals, session.Elapsed = ensemble.New(schema), 0
		err := session.Advance(s.ctx, session.Next+runs)
		return units(session.Totals), session.Elapsed, err
	})
}
