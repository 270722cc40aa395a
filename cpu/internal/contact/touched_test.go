package contact_test

import (
	"testing"

	"github.com/epigpu/epigpu/cpu/internal/cputest"
	"github.com/epigpu/epigpu/internal/backends/public"
	"github.com/epigpu/epigpu/internal/engine"
	"github.com/epigpu/epigpu/internal/ensemble"
	"github.com/epigpu/epigpu/internal/testkit"
)

// Some of these runs touch so few nodes that they are listed, and some too many. All end with events still due.
const smallOutbreaks = `graph = "ws:n=3000,k=6,p=0.1"
	weights = "constant"
	disease = "sirs"
	beta = 0.3
	gamma = 1
	xi = 0
	time = 6
	change = [{ time = 1, gamma = 0.5 }, { time = 2, xi = 2 }, { time = 5, beta = 0.4 }]
	paint = [{ time = 3, compartment = "I", at = ["7", "2000"] }]
	`

func TestARunOwesNothingToTheOneBefore(t *testing.T) {
	p := scenario(t, smallOutbreaks+"runs = 60")
	makeRuns := func(from, to int, into *ensemble.Totals) {
		r, err := public.Of(cputest.Tuned).NewRun(p, into.Schema)
		testkit.OK(t, err)
		testkit.OK(t, engine.Complete(t.Context(), r, p, from, to, into))
	}
	together, apart := ensemble.New(p.SummarySchema()), ensemble.New(p.SummarySchema())
	makeRuns(0, p.Runs, together)
	for run := range p.Runs {
		makeRuns(run, run+1, apart)
	}
	if together.Digest != apart.Digest {
		t.Errorf("one engine gives the digest %s, and one for each run %s", together.Digest, apart.Digest)
	}
}

// A run that has been restored counts every node as touched.
func TestListingTheTouchedNodesChangesNoDraw(t *testing.T) {
	testkit.Relay(t, scenario(t, smallOutbreaks), cputest.Tuned)
}
