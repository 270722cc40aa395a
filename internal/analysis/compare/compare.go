// Package compare runs one plan on several back ends, and proves that they agree or finds where they part.
package compare

import (
	"context"
	"fmt"
	"io"
	"reflect"

	"github.com/epigpu/epigpu/internal/base/fault"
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
	// The two engines of contact have one law, but not the same draws.
	statistical := p.Contact != nil && p.Contact.TimeStep == 0
	if statistical && p.Runs < leastLawRuns {
		return nil, fault.At(p.Scenario.Origin("runs"), "comparing contact is a statistical test, which needs at least %d runs", leastLawRuns)
	}
	schema, err := p.Schema(!statistical, false)
	if err != nil {
		return nil, err
	}
	var sessions []*run.Session
	var fields []*field.Field
	for _, b := range backends {
		s := run.New(p, schema)
		watch(s)
		shares, err := complete(ctx, s, b)
		if err != nil {
			return nil, err
		}
		sessions, fields = append(sessions, s), append(fields, shares)
	}
	c := &Comparison{
		Model: p.Scenario.Model, Seed: *p.Scenario.Seed, Agree: true, Scenario: p.Scenario, title: p.Title(),
		Method: "the same final states, bit for bit, and the same counts at every sample",
	}
	standard := sessions[len(sessions)-1]
	for i, s := range sessions {
		entry := Entry{
			s.Backend, s.Device, s.Elapsed.Seconds(), standard.Elapsed.Seconds() / max(s.Elapsed.Seconds(), 1e-9),
			s.Totals.Digest.String(), same(s, standard), nil,
		}
		if p.Diffusion != nil {
			c.judgeFields(p, &entry, standard.Backend, fields[i], fields[len(fields)-1])
			c.Agree = c.Agree && entry.Agrees
		}
		if statistical && s != standard {
			var failed *Test
			c.Tests, failed = testLaws(s, standard)
			c.Method = fmt.Sprintf("a statistical test, not a proof: in %s each, %d tests find no difference in law (false alarms: 1 in %.0f)",
				text.Count(p.Runs, "run"), len(c.Tests), 1/falseAlarms)
			entry.Agrees, c.Agree = failed == nil, failed == nil
			if !c.Agree {
				c.Method = "a statistical test"
				c.Difference = &Difference{Backends: [2]string{s.Backend, standard.Backend}, What: "by a statistical test, " + failed.String()}
			}
		}
		c.Backends = append(c.Backends, entry)
		if !entry.Agrees && c.Agree {
			c.Agree = false
			if c.Difference, err = locate(ctx, p, [2]engine.Backend{backends[i], backends[len(backends)-1]}); err != nil {
				return nil, err
			}
		}
	}
	return c, nil
}

// complete makes all of a session's runs, and returns the final shares if it has any.
func complete(ctx context.Context, s *run.Session, b engine.Backend) (*field.Field, error) {
	if err := s.Open(b); err != nil {
		return nil, err
	}
	defer s.Close()
	if err := s.Advance(ctx, s.Plan.Runs); err != nil || s.Plan.Diffusion == nil {
		return nil, err
	}
	return s.Field()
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
