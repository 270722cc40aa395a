package bench

import (
	"time"

	"github.com/epigpu/epigpu/internal/analysis/sweep"
	"github.com/epigpu/epigpu/internal/models"
	"github.com/epigpu/epigpu/internal/plan"
	"github.com/epigpu/epigpu/internal/run"
	"github.com/epigpu/epigpu/model"
)

const (
	networkWork     = "network sir"
	sweepWork       = "sweep of 110 quarantines"
	plainSteps      = "network sir, step by step"
	quarantineSteps = "network sir in partial quarantine, step by step"
	stepsRate       = "steps a second"
)

// countSteps is for runs that all have one length.
func countSteps(runs *run.Session) float64 { return float64(runs.Totals.Runs * runs.Totals.End) }

func networkSuite(s *session) error {
	g, err := s.graph()
	if err != nil {
		return err
	}
	planner := models.NewPlanner()
	parse := func(keys string) (*plan.Plan, error) {
		return planner.Parse("network beta=.7 gamma=.3 runs=4e9 "+keys, "graph="+g.gml, "source="+g.source)
	}
	p, err := parse("")
	if err != nil {
		return err
	}
	m := g.measurement(networkWork, runsRate)
	if err := s.timeRunsOnAll(m, p, s.backends, 40, countRuns); err != nil {
		return err
	}
	s.noteCheck("the digests of all back ends, for network")
	// Partial quarantine infects nearly everyone too, and so has the most rings to place.
	for _, work := range []workload{
		{name: plainSteps, keys: "steps=40"},
		{name: quarantineSteps, keys: "steps=40 quarantine=partial quarantine-factor=.7"},
	} {
		if p, err = parse(work.keys); err != nil {
			return err
		}
		if err := s.timeRunsOnAll(g.measurement(work.name, stepsRate), p, s.fastBackends(), 256, countSteps); err != nil {
			return err
		}
	}
	if p, err = parse("quarantine=traced runs=" + fullOrQuick(s, "100", "1")); err != nil {
		return err
	}
	return s.timeQuarantineSweep(g.measurement(sweepWork, runsRate), p)
}

func (s *session) timeQuarantineSweep(m Measurement, p *plan.Plan) error {
	factors, _ := sweep.ParseAxis("quarantine-factor=0:1:0.1") // Both axes are valid.
	lengths, _ := sweep.ParseAxis("quarantine-steps=5:50:5")
	noFlags := func(*model.Scenario) error { return nil }
	for _, b := range s.fastBackends() {
		if b.Emulated() { // It would take minutes, and nobody would choose it.
			continue
		}
		s.announce(m.Work + " on " + b.Name())
		began := time.Now()
		points, err := sweep.New(p.Planner, p.Scenario, noFlags, []sweep.Axis{factors, lengths})
		if err != nil {
			return err
		}
		err = points.Run(s.ctx, b)
		points.Close()
		if err != nil {
			return err
		}
		s.report.add(m.on(b.Name()), float64(len(points.Points)*p.Runs)/time.Since(began).Seconds())
	}
	return nil
}
