package report

import (
	"fmt"
	"io"
	"maps"
	"math"
	"slices"

	"github.com/epigpu/epigpu/internal/format/output"
	"github.com/epigpu/epigpu/internal/format/text"
	"github.com/epigpu/epigpu/model/network"
)

// GraphSummary writes a graph's measures in words. It gives the exponent of an implausible power law only if the user has
// given its cutoff.
func GraphSummary(w io.Writer, name string, s *network.Stats, cutoffGiven bool) error {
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
		share := Percent(float64(p.Tail) / float64(s.Nodes))
		tail := fmt.Sprintf("from degree %d (%s, %s of all)", p.MinDegree, text.Count(p.Tail, "node"), share)
		switch {
		case p.Plausible:
			fmt.Fprintf(out, "power-law fit\texponent %.3f, %s\n", p.Exponent, tail)
		case cutoffGiven:
			fmt.Fprintf(out, "degree tail\tnot a power law, %s: the exponent %.3f does not beat an exponential\n", tail, p.Exponent)
		default:
			fmt.Fprintf(out, "degree tail\tnot a power law, %s: the fit does not beat an exponential\n", tail)
		}
	}
	if l := s.SizeLaw; l != nil {
		fmt.Fprintf(out, "component sizes\texponent %.3f, from size %d (%s, without the largest)", l.Exponent, l.MinSize, text.Count(l.Tail, "component"))
		if !l.Plausible {
			fmt.Fprint(out, ", but the fit does not beat an exponential")
		}
		fmt.Fprintln(out)
	}
	if w := s.Weights; w != nil {
		fmt.Fprintf(out, "weight\tmean %s, SD %s, median %s, from %s to %s\n", text.Rounded(w.Mean), text.Rounded(w.SD),
			text.Rounded(w.Quantiles["0.5"]), text.Rounded(w.Quantiles["0"]), text.Rounded(w.Quantiles["1"]))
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
	optional("betweenness with degree (Pearson)", s.BetweennessDegreePearson)
	optional("betweenness with degree (Spearman)", s.BetweennessDegreeSpearman)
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

// GraphNodesTable writes a row for each node. Its betweenness is empty if that was not measured.
func GraphNodesTable(w io.Writer, g *network.Graph, a *network.Adjacency, s *network.Stats) error {
	table := output.NewTable(w, false, "node", "label", "degree", "clustering", "betweenness", "component", "component_size")
	sizes := slices.Sorted(slices.Values(s.ComponentSizes))
	slices.Reverse(sizes)
	for v, component := range s.NodeComponent {
		betweenness := math.NaN()
		if s.NodeBetweenness != nil {
			betweenness = s.NodeBetweenness[v]
		}
		table.Text(g.ID(v), g.Label(v))
		table.Numbers(float64(a.Degree(v)), s.NodeClustering[v], betweenness, float64(component), float64(sizes[component]))
		table.EndRow()
	}
	return table.Flush()
}
