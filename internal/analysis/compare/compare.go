// Package compare runs one plan on several back ends, and proves that they agree or finds where they part.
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

// A Comparison is the verdict on some back ends. The last of them is the one that the others are held to.
type Comparison struct {
	Model string `json:"model"`
	Seed  int64  `json:"seed"`
	Agree bool   `json:"agree"`
	// Independent is false if the back ends run the same code, so that their agreement proves nothing about the model.
	Independent bool `json:"independent"`
	// Method says what agreement means for the model.
	Method     string          `json:"method"`
	Backends   []Entry         `json:"backends"`
	Tolerance  float64         `json:"tolerance,omitempty"`
	Tests      []Test          `json:"tests,omitempty"`
	Difference *Difference     `json:"difference,omitempty"`
	Scenario   *model.Scenario `json:"scenario"`

	title  string
	widest float64
}

// An Entry is how one back end did.
type Entry struct {
	Backend string  `json:"backend"`
	Device  string  `json:"device"`
	Seconds float64 `json:"seconds"`
	// SpeedUp is over the last back end.
	SpeedUp float64 `json:"speed_up"`
	Digest  string  `json:"digest"`
	Agrees  bool    `json:"agrees"`
	// Gap is the most by which a share of diffusion differs.
	Gap *float64 `json:"gap,omitempty"`
}

// A Difference is the first place at which two back ends part.
type Difference struct {
	Backends [2]string `json:"backends"`
	Run      int       `json:"run"`
	Step     int       `json:"step"`
	// Cell is x and y. It is missing if the cells agree and only their counts do not.
	Cell []int `json:"cell,omitempty"`
	// What says it in words.
	What string `json:"what"`
}

// Run compares the back ends. It calls watch with each session before that starts.
func Run(ctx context.Context, p *plan.Plan, backends []engine.Backend, watch func(*run.Session)) (*Comparison, error) {
	if p.AgreesInDistribution && p.Runs < leastStatisticalRuns {
		return nil, p.Errorf("runs", "comparing %s is a statistical test, which needs at least %d runs", p.Scenario.Model, leastStatisticalRuns)
	}
	schema, err := p.Schema(!p.AgreesInDistribution, false)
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

	c := &Comparison{
		Model: p.Scenario.Model, Seed: *p.Scenario.Seed, Agree: true, Scenario: p.Scenario, title: p.Title(),
		Method: "the same final states, bit for bit, and the same counts at every sample",
	}
	standard := candidates[len(candidates)-1]
	for _, one := range candidates {
		if err := c.judge(ctx, one, standard); err != nil {
			return nil, err
		}
	}
	c.Independent = !engine.SameCode(p, backends...)
	if !c.Independent {
		c.Method = "the same bits from the same code, which proves nothing about the model, as it has no reference engine of its own"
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
	if err := c.Advance(ctx, c.Plan.Runs); err != nil || c.Plan.Structure != plan.Field {
		return err
	}
	state, err := c.State()
	c.shares = state.Shares
	return err
}

// judge holds one back end to the standard, and adds its entry. For the first that differs, it finds out where.
func (c *Comparison) judge(ctx context.Context, one, standard candidate) (err error) {
	p := one.Plan
	entry := Entry{
		Backend: one.Backend, Device: one.Device, Digest: one.Totals.Digest.String(),
		Seconds: one.Elapsed.Seconds(), SpeedUp: standard.Elapsed.Seconds() / max(one.Elapsed.Seconds(), 1e-9),
	}
	switch {
	case p.Structure == plan.Field:
		c.judgeFields(p, &entry, standard.Backend, one.shares, standard.shares)
	case p.AgreesInDistribution && one.Session != standard.Session:
		c.judgeDistributions(&entry, one.Session, standard.Session)
	default:
		entry.Agrees = same(one.Session, standard.Session)
		if !entry.Agrees && c.Agree {
			c.Difference, err = locate(ctx, p, pair{one.backend, standard.backend})
		}
	}
	c.Backends = append(c.Backends, entry)
	c.Agree = c.Agree && entry.Agrees
	return err
}

func same(a, b *run.Session) bool {
	x, y := a.Totals, b.Totals
	if !reflect.DeepEqual(x.Solution, y.Solution) {
		return false
	}
	for i := range x.Outcome {
		if x.Outcome[i].Sum() != y.Outcome[i].Sum() {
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
	if d := c.Difference; d != nil {
		fmt.Fprintf(out, "\n%s and %s DIFFER: %s\n", d.Backends[0], d.Backends[1], d.What)
	} else {
		fmt.Fprintf(out, "\nThe back ends agree: %s.\n", c.Method)
	}
	return out.Flush()
}
