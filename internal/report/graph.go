package report

import (
	"fmt"
	"io"
	"maps"
	"slices"

	"github.com/epigpu/epigpu/internal/format/text"
	"github.com/epigpu/epigpu/model/network"
)

// GraphSummary writes a graph's measures in words.
func GraphSummary(w io.Writer, name string, s *network.Stats) error {
	out := Columns(w)
	whole := func(n int) string { return text.Grouped(int64(n)) }
	optional := func(label string, v *float64) {
		if v != nil {
			fmt.Fprintf(out, "%s\t%.4f\n", label, *v)
		}
	}
	fmt.Fprintf(out, "%s, as a simple undirected graph\n\nnodes\t%s\nedges\t%s\n", name, whole(s.Nodes), whole(s.Edges))
	fmt.Fprintf(out, "components\t%s, the largest of %s\n", whole(s.Components), text.Count(s.LargestComponent, "node"))
	fmt.Fprintf(out, "degree\tmean %.4f, SD %.4f, maximum %s\n", s.MeanDegree, s.DegreeSD, whole(s.MaxDegree))
	if p := s.PowerLaw; p != nil {
		fmt.Fprintf(out, "power-law fit\texponent %.3f, from degree %d (%s)\n", p.Exponent, p.MinDegree, text.Count(p.Tail, "node"))
	}
	optional("clustering", &s.Clustering)
	optional("transitivity", &s.Transitivity)
	optional("assortativity", s.Assortativity)
	optional("epidemic threshold", s.Threshold)
	optional("weight with degree (Spearman)", s.WeightDegree)
	optional("mean path", s.MeanPath)
	optional("harmonic mean path", s.HarmonicPath)
	if s.Diameter != nil {
		fmt.Fprintf(out, "diameter\t%d\n", *s.Diameter)
	}
	if s.Communities != nil {
		fmt.Fprintf(out, "communities\t%s, modularity %.4f\n", whole(*s.Communities), *s.Modularity)
	}
	writeCentralNodes(out, s)
	writeRobustness(out, s)
	return out.Flush()
}

// writeCentralNodes lists the nodes with the highest betweenness centrality.
func writeCentralNodes(out io.Writer, s *network.Stats) {
	const mostListed = 5
	label := "highest betweenness"
	for _, c := range s.Central[:min(len(s.Central), mostListed)] {
		fmt.Fprintf(out, "%s\t%.2f at node %s", label, c.Value, c.Node)
		if c.Label != c.Node {
			fmt.Fprintf(out, " (%s)", c.Label)
		}
		label = ""
		fmt.Fprintln(out)
	}
}

// writeRobustness says what is left of the graph when a tenth of its nodes are removed, in each order of removal.
func writeRobustness(out io.Writer, s *network.Stats) {
	isTenth := func(r network.Removal) bool { return r.Share == 0.1 }
	for _, order := range slices.Sorted(maps.Keys(s.Robustness)) {
		removals := s.Robustness[order]
		left := removals[slices.IndexFunc(removals, isTenth)]
		fmt.Fprintf(out, "10%% removed, by %s\tlargest component %s, mean path %.2f\n", order, text.Grouped(int64(left.LargestComponent)), left.MeanPath)
	}
}
