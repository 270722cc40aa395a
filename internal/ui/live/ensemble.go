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

// An ensembleSource shows the results of an ensemble as its runs add up. Its time is the number of runs made.
type ensembleSource struct {
	*run.Session
	// batchSize is the most runs that one call of advance makes. It doubles for as long as those are quick.
	batchSize int
}

// newEnsembleSource makes the first run, so that there are results to show.
func newEnsembleSource(ctx context.Context, b engine.Backend, p *plan.Plan) (*ensembleSource, error) {
	schema, err := p.Schema(true, false)
	if err != nil {
		return nil, err
	}
	s := &ensembleSource{Session: run.New(p, schema), batchSize: 1}
	solver, err := p.Rule.Exact(p)
	if err == nil && solver.Quick {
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

func (s *ensembleSource) advance(ctx context.Context, until float64, _ *history) error {
	const quick = 30 * time.Millisecond
	runs := min(int(until)-s.Next, s.batchSize)
	began := time.Now()
	err := s.Advance(ctx, s.Next+runs)
	if runs == s.batchSize && time.Since(began) < quick {
		s.batchSize *= 2
	}
	return err
}

func (s *ensembleSource) time() float64 { return float64(s.Next) }

// stepLength is a hundredth of the runs made, so that the picture keeps changing at one pace.
func (s *ensembleSource) stepLength() float64 { return float64(1 + s.Next/100) }

func (s *ensembleSource) active() bool                { return true }
func (s *ensembleSource) close()                      { s.Close() }
func (*ensembleSource) describe(Site) (string, error) { return "", nil }
func (s *ensembleSource) digest() (string, error)     { return s.Totals.Digest.String(), nil }

func (*ensembleSource) follow(*plan.Plan) error {
	return fault.New("an ensemble takes no edits on the way")
}

// counts returns the mean of each compartment at the end of a run.
func (s *ensembleSource) counts() (means []float64) {
	for _, final := range s.Totals.Final {
		means = append(means, final.Mean())
	}
	return means
}

func (s *ensembleSource) fill(f *Frame) error {
	if s.Exact == nil {
		s.Against, _ = s.Match() // Equations that cannot be solved are left out of the charts.
	}
	f.Charts = report.Panels(s.Session, report.Framing{})
	f.Curves.Lines = nil
	f.Remark = "The counts are means at the end of a run."
	return nil
}
