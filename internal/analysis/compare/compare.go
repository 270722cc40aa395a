// Package compare runs one plan on several back ends, and checks that they agree or finds where they first differ.
package compare

import (
	"context"
	"fmt"
	"io"
	"reflect"

	"github.com/epigpu/epigpu/internal/engine"
	"github.com/epigpu/epigpu/internal/format/text"
	"github.com/epigpu/epigpu/internal/plan"
	"github.com/epigpu/epigpu/internal/report"
	"github.com/epigpu/epigpu/internal/run"
	"github.com/epigpu/epigpu/internal/state/field"
	"github.com/epigpu/epigpu/model"
)

// A Comparison is the verdict on some back ends, with what it takes to put that in words.
type Comparison struct {
	model.Comparison

	title string
	// widestGap is the largest Gap of any entry.
	widestGap float64
}

// These are the Methods of a model whose back ends should give the same bits.
const (
	bitForBit = "the same final states, bit for bit, and the same counts at every sample"
	sameCode  = "the same bits from the same code, which proves nothing about the model"
)

// Run compares the back ends. It calls watch with each session before that starts.
func Run(ctx context.Context, p *plan.Plan, backends []engine.Backend, watch func(*run.Session)) (*Comparison, error) {
	if p.AgreesInDistribution && p.Runs < leastStatisticalRuns {
		return nil, p.Errorf("runs", "comparing %s is a statistical test, which needs at least %d runs", p.Scenario.Model, leastStatisticalRuns)
	}
	keepSeries := !p.AgreesInDistribution // the statistical tests look only at how the runs end
	schema, err := p.Schema(keepSeries, false)
	if err != nil {
		return nil, err
	}
	var candidates []candidate
	for _, b := range backends {
		next := candidate{backend: b, Session: run.New(p, schema)}
		watch(next.Session)
		if err := next.complete(ctx); err != nil {
			return nil, err
		}
		candidates = append(candidates, next)
	}

	c := &Comparison{title: p.Title()}
	c.Comparison = model.Comparison{
		Model:       p.Scenario.Model,
		Seed:        *p.Scenario.Seed,
		Agree:       true,
		Independent: !engine.SameCode(p, backends...),
		Method:      bitForBit,
		Scenario:    p.Scenario,
	}
	standard := candidates[len(candidates)-1]
	for _, one := range candidates {
		if err := c.judge(ctx, one, standard); err != nil {
			return nil, err
		}
	}
	if !c.Independent {
		c.Method = sameCode
	}
	return c, nil
}

// A candidate is the work of one back end.
type candidate struct {
	*run.Session
	backend engine.Backend
	// shares are the final ones of a Field.
	shares *field.Field
}

// complete makes all the runs.
func (c *candidate) complete(ctx context.Context) error {
	if err := c.Open(c.backend); err != nil {
		return err
	}
	defer c.Close()
	if err := c.Advance(ctx, c.Plan.Runs); err != nil {
		return err
	}
	if c.Plan.Structure != plan.Field {
		return nil
	}
	state, err := c.State()
	c.shares = state.Shares
	return err
}

// judge compares one back end with the standard, and adds its entry. For the first that differs, it finds out where.
func (c *Comparison) judge(ctx context.Context, one, standard candidate) (err error) {
	p := one.Plan
	entry := model.BackendEntry{
		Backend: one.Backend,
		Device:  one.Device,
		Digest:  one.Totals.Digest.String(),
		Seconds: one.Elapsed.Seconds(),
		SpeedUp: standard.Elapsed.Seconds() / max(one.Elapsed.Seconds(), 1e-9),
	}
	switch {
	case p.Structure == plan.Field:
		c.judgeFields(p, &entry, standard.Backend, one.shares, standard.shares)
	case p.AgreesInDistribution && one.Session != standard.Session:
		c.judgeDistributions(&entry, one.Session, standard.Session)
	default:
		entry.Agrees = sameBits(one.Session, standard.Session)
		if !entry.Agrees && c.Agree {
			c.Difference, err = locate(ctx, p, pair{one.backend, standard.backend})
		}
	}
	c.Backends = append(c.Backends, entry)
	c.Agree = c.Agree && entry.Agrees
	return err
}

// sameBits reports whether two sessions have the same outcomes, final states and samples.
func sameBits(a, b *run.Session) bool {
	x, y := a.Totals, b.Totals
	if !reflect.DeepEqual(x.Solution, y.Solution) {
		return false
	}
	for _, outcome := range a.Plan.Outcomes {
		if a.Histogram(outcome.Name).Sum() != b.Histogram(outcome.Name).Sum() {
			return false
		}
	}
	return x.Cycle == y.Cycle && x.Digest == y.Digest && x.Series.Trail == y.Series.Trail
}

// Write gives the verdict in words.
func (c *Comparison) Write(w io.Writer) error {
	out := report.Columns(w)
	fmt.Fprintf(out, "%s, seed %d\n\nback end\tseconds\tspeed-up\tdigest\tdevice\n", c.title, c.Seed)
	for _, e := range c.Backends {
		fmt.Fprintf(out, "%s\t%.3g\t%sx\t%s\t%s\n", e.Backend, e.Seconds, text.Rounded(e.SpeedUp), e.Digest, e.Device)
	}
	if len(c.Tests) > 0 {
		fmt.Fprintf(out, "\ntest of\t%s\t%s\tp\n", c.Backends[0].Backend, c.Backends[1].Backend)
	}
	for _, test := range c.Tests {
		fmt.Fprintf(out, "%s, %s\t%.5g\t%.5g\t%.2g\n", test.Of, test.Kind, test.Means[0], test.Means[1], test.P)
	}
	fmt.Fprintf(out, "\n%s\n", c.conclusion())
	return out.Flush()
}

// conclusion returns the last words of the verdict.
func (c *Comparison) conclusion() string {
	if d := c.Difference; d != nil {
		return fmt.Sprintf("%s and %s DIFFER: %s", d.Backends[0], d.Backends[1], d.What)
	}
	if !c.Independent {
		return "The back ends agree: they gave the same bits.\n" +
			"That proves nothing about the model. It has no separate reference engine, so they ran the same code."
	}
	return "The back ends agree: " + c.Method + "."
}
