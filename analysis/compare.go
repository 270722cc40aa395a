package analysis

import (
	"cmp"
	"context"
	"strings"

	"github.com/epigpu/epigpu/internal/analysis/compare"
	"github.com/epigpu/epigpu/internal/backends/public"
	"github.com/epigpu/epigpu/internal/base/fault"
	"github.com/epigpu/epigpu/internal/engine"
	"github.com/epigpu/epigpu/internal/models"
	"github.com/epigpu/epigpu/internal/run"
	"github.com/epigpu/epigpu/model"
)

// A CompareResult is the verdict on some back ends.
type CompareResult struct {
	model.Comparison
	Report
}

// Compare runs a scenario on two or more back ends, and checks each against the last. A difference is no error: the
// result then does not Agree, and says where they first part.
func Compare(ctx context.Context, s *model.Scenario, backends ...model.Backend) (*CompareResult, error) {
	if len(backends) < 2 {
		return nil, fault.New("a comparison needs two back ends")
	}
	var engines []engine.Backend
	for _, b := range backends {
		if err := public.Check(b, s); err != nil {
			return nil, err
		}
		engines = append(engines, public.Of(b))
	}
	compared := *s
	compared.Runs = cmp.Or(s.Runs, models.Traits(s).RunsCompared)
	p, err := newPlanner(ctx, nil).New(&compared)
	if err != nil {
		return nil, err
	}
	verdict, err := compare.Run(ctx, p, engines, func(*run.Session) {})
	if err != nil {
		return nil, err
	}
	var words strings.Builder
	if err := verdict.Write(&words); err != nil {
		return nil, err
	}
	return &CompareResult{Comparison: verdict.Comparison, Report: Report{Text: words.String(), Notes: p.Notes}}, nil
}
