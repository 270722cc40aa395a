package cpu_test

import (
	"testing"

	"github.com/epigpu/epigpu/internal/plan"
	"github.com/epigpu/epigpu/internal/testkit"
)

// condMat returns a function that makes plans on the graph cond-mat-2003, with some keys and more.
func condMat(t *testing.T, keys string) func(more string) *plan.Plan {
	graph := "graph=" + testkit.Data(t, "networks/cond-mat-2003.gml.gz")
	return func(more string) *plan.Plan { return testkit.Plan(t, keys+" "+more, graph) }
}
