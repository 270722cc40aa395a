package bench

import (
	"cmp"
	"fmt"
	"strconv"
	"time"

	"github.com/epigpu/epigpu/internal/analysis/golly"
	"github.com/epigpu/epigpu/internal/engine"
	"github.com/epigpu/epigpu/internal/engine/cells"
	"github.com/epigpu/epigpu/internal/models"
	"github.com/epigpu/epigpu/internal/plan"
	"github.com/epigpu/epigpu/internal/state/planes"
)

// timeGolly times Golly's program bgolly on the same random start, less its time for reading that, and checks its result.
func (s *session) timeGolly(m Measurement) error {
	const steps = 200
	if s.NoPeers {
		return nil
	}
	if !golly.Installed() {
		s.skip("bgolly", "it is not installed (Debian: golly)")
		return nil
	}
	s.announce("bgolly")
	p, err := models.Parse(ghKeys, sizeKey(m.At), "steps="+strconv.Itoa(steps))
	if err != nil {
		return err
	}
	job, err := golly.NewJob(p, s.folder)
	if err != nil {
		return err
	}
	if err := s.checkGolly(job, p); err != nil {
		return err
	}
	var rates []float64
	for range s.Repeats {
		reading, err := job.Time(s.ctx, 0)
		if err != nil {
			return err
		}
		whole, err := job.Time(s.ctx, steps)
		if err != nil {
			return err
		}
		stepping := max(whole-reading, time.Microsecond)
		rates = append(rates, float64(steps*p.Population)/stepping.Seconds())
	}
	s.report.describeEngine("bgolly", job.Version+", rule table, 1 thread")
	s.report.add(m, rates...)
	return nil
}

// checkGolly holds bgolly's final cells to those of the first back end.
func (s *session) checkGolly(job *golly.Job, p *plan.Plan) error {
	theirs, err := job.State(s.ctx, p.Steps)
	if err != nil {
		return err
	}
	r, err := cells.Open(s.backends[0], p, 0, engine.Keep{})
	if err != nil {
		return err
	}
	defer r.Close()
	if err := cmp.Or(engine.AdvanceToEnd(s.ctx, r, p), s.ctx.Err()); err != nil {
		return err
	}
	var ours engine.State
	if err := r.Read(&ours); err != nil {
		return err
	}
	if x, y, differs := planes.FirstDifference(ours.Cells, theirs); differs {
		return fmt.Errorf("bgolly and %s differ in cell %d,%d", s.backends[0].Name(), x, y)
	}
	s.report.Checks = append(s.report.Checks, "bgolly's cells and ours")
	return nil
}
