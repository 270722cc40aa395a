package run

import (
	"context"
	"math"

	"gonum.org/v1/gonum/stat"

	"github.com/epigpu/epigpu/internal/base/fault"
	"github.com/epigpu/epigpu/internal/numeric/binomial"
	"github.com/epigpu/epigpu/internal/plan"
	"github.com/epigpu/epigpu/model"
)

// CheckExact says why a plan has no exact law, if it has none.
func CheckExact(p *plan.Plan) error {
	switch s := p.Scenario; {
	case p.ReedFrost == nil:
		return fault.New("only reedfrost has an exact law")
	case s.Steps != nil || len(s.Changes) > 0 || len(s.Paints) > 0:
		return fault.New("the exact law is for runs that go to their end, with no change or paint")
	case p.ReedFrost.Susceptibles > binomial.MaxExact:
		return fault.New("the limit is %d susceptibles, and here are %d", binomial.MaxExact, p.ReedFrost.Susceptibles)
	}
	return nil
}

// Exact works out the law of the final size, for a plan that CheckExact accepts.
func Exact(ctx context.Context, p *plan.Plan) (*model.Law, error) {
	chances, err := binomial.FinalSizes(ctx, p.ReedFrost.Susceptibles, p.ReedFrost.Cases, p.Scenario.Parameters["p"])
	if err != nil {
		return nil, err
	}
	law := &model.Law{Least: p.ReedFrost.Cases, Chances: chances}
	sizes := make([]float64, len(chances))
	for k, chance := range chances {
		sizes[k] = float64(law.Least + k)
		if int64(law.Least+k) >= p.Major {
			law.Major += chance
		}
	}
	law.Mean = stat.Mean(sizes, chances)
	law.SD = math.Sqrt(stat.MomentAbout(2, sizes, law.Mean, chances))
	return law, nil
}
