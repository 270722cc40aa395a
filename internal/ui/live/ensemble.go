package live

import (
	"context"
	"time"

	"github.com/epigpu/epigpu/internal/base/fault"
	"github.com/epigpu/epigpu/internal/engine"
	"github.com/epigpu/epigpu/internal/plan"
	"github.com/epigpu/epigpu/internal/report"
	"github.com/epigpu/epigpu/internal/run"
)

// ensembleView is the source of an ensemble that fills up. Its time is the number of runs made.
type ensembleView struct {
	*run.Session
	most int // runs that take a moment
}

func newEnsembleView(ctx context.Context, b engine.Backend, p *plan.Plan) (*ensembleView, error) {
	schema, err := p.Schema(true, false)
	if err != nil {
		return nil, err
	}
	s := &ensembleView{run.New(p, schema), 1}
	if solver, err := p.Rule.Exact(p); err == nil && solver.Quick {
		if s.Exact, err = solver.Solve(ctx); err != nil {
			return nil, err
		}
	}
	if err := s.Open(b); err != nil {
		return nil, err
	}
	if err := s.Advance(ctx, 1); err != nil {
		s.Close()
		return nil, err
	}
	return s, nil
}

func (s *ensembleView) advance(ctx context.Context, until float64, _ *history) error {
	began, runs := time.Now(), min(int(until)-s.Next, s.most)
	err := s.Advance(ctx, s.Next+runs)
	if runs == s.most && time.Since(began) < 30*time.Millisecond {
		s.most *= 2
	}
	return err
}

func (s *ensembleView) time() float64 { return float64(s.Next) }

// step grows, so that the picture keeps changing at one pace.
func (s *ensembleView) step() float64                { return float64(1 + s.Next/100) }
func (s *ensembleView) active() bool                 { return true }
func (s *ensembleView) close()                       { s.Close() }
func (*ensembleView) describe(Place) (string, error) { return "", nil }
func (s *ensembleView) digest() (string, error)      { return s.Totals.Digest.String(), nil }

func (*ensembleView) follow(*plan.Plan) error {
	return fault.New("an ensemble takes no edits on the way")
}

func (s *ensembleView) counts() (means []float64) {
	for _, final := range s.Totals.Final {
		means = append(means, final.Mean())
	}
	return means
}

func (s *ensembleView) show(f *Frame) (err error) {
	if s.Exact == nil {
		s.Against, _ = s.Match() // equations that cannot be solved are left out
	}
	f.Charts = report.Panels(s.Session)
	f.Curves.Lines = nil
	f.Remark = "The counts are means at the end of a run."
	return err
}
