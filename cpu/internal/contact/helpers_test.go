package contact_test

import (
	"fmt"
	"math"
	"testing"

	"github.com/epigpu/epigpu/cpu"
	"github.com/epigpu/epigpu/cpu/internal/cputest"
	"github.com/epigpu/epigpu/internal/backends/public"
	"github.com/epigpu/epigpu/internal/ensemble"
	"github.com/epigpu/epigpu/internal/plan"
	"github.com/epigpu/epigpu/internal/run"
	"github.com/epigpu/epigpu/internal/testkit"
	"github.com/epigpu/epigpu/model"
)

// onBothEngines runs a test on the tuned engine and on the reference, each by itself.
func onBothEngines(t *testing.T, test func(*testing.T, model.Backend)) {
	for _, b := range []model.Backend{cputest.Tuned, cpu.Reference()} {
		t.Run(b.Name(), func(t *testing.T) { test(t, b) })
	}
}

// runs returns the key for so many runs, or under -short for a tenth as many. It suits both the words of a plan and a
// scenario file. A test that uses it must have a tolerance that follows from the number of runs.
func runs(n int) string {
	if testing.Short() {
		n /= 10
	}
	return fmt.Sprintf(" runs=%d ", n)
}

// scenario makes a plan of this model from the rest of a scenario file.
func scenario(t *testing.T, toml string) *plan.Plan {
	t.Helper()
	return testkit.Scenario(t, "model = 'contact'\n"+toml)
}

// listInfections makes a plan's runs, and returns who infected whom, and the totals of the nodes.
func listInfections(t *testing.T, b model.Backend, p *plan.Plan) (infections []ensemble.Event, nodes []ensemble.Node) {
	t.Helper()
	schema, err := p.Schema(false, false)
	testkit.OK(t, err)
	schema.Events = true
	schema.Nodes = p.Graph.Nodes()
	s := run.New(p, schema)
	s.Emit = func(rows ensemble.Tables) error {
		infections = append(infections, rows.Events...)
		return nil
	}
	testkit.OK(t, s.Complete(t.Context(), public.Of(b), p.Runs))
	return infections, s.Totals.Node
}

// checkProbability holds the share of a plan's runs in which something happened to its probability, within four
// standard errors.
func checkProbability(t *testing.T, what string, p *plan.Plan, share, want float64) {
	t.Helper()
	standardError := math.Sqrt(want * (1 - want) / float64(p.Runs))
	testkit.Near(t, "the probability of "+what, share, want, 4*standardError)
}
