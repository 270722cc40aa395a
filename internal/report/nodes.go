package report

import (
	"io"

	"github.com/epigpu/epigpu/internal/ensemble"
	"github.com/epigpu/epigpu/internal/format/output"
	"github.com/epigpu/epigpu/internal/plan"
	"github.com/epigpu/epigpu/internal/run"
)

// NodesTable writes, for each node, the share of runs that infected it, and when they first did on average.
func NodesTable(w io.Writer, s *run.Session) error {
	if s.Plan.Structure == plan.Metapopulation {
		return citiesTable(w, s)
	}
	g := s.Plan.Graph
	table := output.NewTable(w, s.Partial(), "node", "label", "degree", "infection_chance", "mean_infection_time")
	for v, node := range s.Totals.Node {
		table.Text(g.Names.ID(v), g.Names.Label(v))
		table.Numbers(float64(g.Degree(v)), node.Share(s.Totals.Runs), node.MeanTime()/s.Plan.TimeUnits())
		table.EndRow()
	}
	return table.Flush()
}

// EventsTable writes the header of the table of who infected whom, and returns what writes its rows.
// An initial case has no infector.
func EventsTable(w io.Writer, p *plan.Plan) func(ensemble.Tables) error {
	table := output.NewTable(w, false, "run", "time", "infector", "infected")
	return func(tables ensemble.Tables) error {
		for _, event := range tables.Events {
			infector := ""
			if event.By >= 0 {
				infector = p.Graph.Names.ID(int(event.By))
			}
			table.Numbers(float64(event.Run), float64(event.Time)/p.TimeUnits())
			table.Text(infector, p.Graph.Names.ID(int(event.Node)))
			table.EndRow()
		}
		return table.Flush()
	}
}
