package report

import (
	"fmt"
	"io"
	"maps"
	"math/bits"
	"slices"

	"github.com/epigpu/epigpu/internal/format/text"
	"github.com/epigpu/epigpu/internal/report/chart"
	"github.com/epigpu/epigpu/internal/state/palette"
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
	label := "highest betweenness"
	for _, c := range s.Central[:min(len(s.Central), 5)] {
		fmt.Fprintf(out, "%s\t%.2f at node %s", label, c.Value, c.Node)
		if c.Label != c.Node {
			fmt.Fprintf(out, " (%s)", c.Label)
		}
		label = ""
		fmt.Fprintln(out)
	}
	for _, order := range slices.Sorted(maps.Keys(s.Robustness)) {
		at := s.Robustness[order][slices.IndexFunc(s.Robustness[order], func(r network.Removal) bool { return r.Share == 0.1 })]
		fmt.Fprintf(out, "10%% removed, by %s\tlargest component %s, mean path %.2f\n", order, whole(at.LargestComponent), at.MeanPath)
	}
	return out.Flush()
}

// GraphFigure draws what was measured of a graph.
func GraphFigure(name string, a *network.Adjacency, s *network.Stats) chart.Figure {
	f := chart.Figure{Title: name, Subtitle: text.Count(s.Nodes, "node") + ", " + text.Count(s.Edges, "edge")}
	degrees := tail("degree", "degree k", "share of nodes with k or more", a.Degrees())
	if p := s.PowerLaw; p != nil {
		fit := chart.Line{Name: fmt.Sprintf("power law, exponent %.2f", p.Exponent), Color: palette.Line(1)}
		for k := p.MinDegree; k <= s.MaxDegree; k += 1 + k/20 {
			fit.X, fit.Y = append(fit.X, float64(k)), append(fit.Y, p.Share(k)*float64(p.Tail)/float64(s.Nodes))
		}
		degrees.Lines = append(degrees.Lines, fit)
	}
	var sizes []float64
	for _, size := range s.ComponentSizes {
		sizes = append(sizes, float64(size))
	}
	f.Panels = []chart.Panel{degrees, tail("components", "size n", "share with n nodes or more", sizes), clusteringPanel(s)}
	if a.Weights != nil {
		var ends, weights []float64
		for v := range a.Nodes() {
			for i, u := range a.Of(v) {
				if int(u) > v {
					ends = append(ends, float64(a.Degree(v)+a.Degree(int(u)))/2)
					weights = append(weights, a.Weights[int(a.Starts[v])+i])
				}
			}
		}
		f.Panels = append(f.Panels, cloud("weight against degree", "mean degree of the ends", "weight", ends, weights))
	}
	if s.NodeBetweenness != nil {
		f.Panels = append(f.Panels, tail("betweenness", "betweenness b", "share of nodes with b or more", s.NodeBetweenness),
			cloud("betweenness against degree", "degree", "betweenness", a.Degrees(), s.NodeBetweenness))
	}
	f.Panels = append(f.Panels,
		removals(s, "% of all nodes in the largest component", func(r network.Removal) float64 { return 100 * float64(r.LargestComponent) / float64(s.Nodes) }),
		removals(s, "mean path, sampled", func(r network.Removal) float64 { return r.MeanPath }))
	return f
}

// tail draws the share of some values that reach each level.
func tail(title, x, y string, values []float64) chart.Panel {
	sorted := slices.Sorted(slices.Values(values))
	line := chart.Line{Color: palette.Line(0), Style: chart.Dots}
	for i, v := range sorted {
		if n := len(line.X); n == 0 || v > 1.02*line.X[n-1] {
			line.X = append(line.X, v)
			line.Y = append(line.Y, float64(len(sorted)-i)/float64(len(sorted)))
		}
	}
	return chart.Panel{Title: title, X: chart.Axis{Label: x, Log: true}, Y: chart.Axis{Label: y, Log: true}, Lines: []chart.Line{line}}
}

// cloud draws a sample of some points, and the mean of all in each doubling of x.
func cloud(title, xLabel, yLabel string, x, y []float64) chart.Panel {
	dots := chart.Line{Name: "a sample", Color: palette.Tint(palette.Line(0), 70), Style: chart.Dots}
	var counts, sumX, sumY [40]float64
	for i := range x {
		if i%(len(x)/2500+1) == 0 {
			dots.X, dots.Y = append(dots.X, x[i]), append(dots.Y, y[i])
		}
		bin := bits.Len(uint(x[i]))
		counts[bin], sumX[bin], sumY[bin] = counts[bin]+1, sumX[bin]+x[i], sumY[bin]+y[i]
	}
	mean := chart.Line{Name: "mean", Color: palette.Line(1), Style: chart.Marked}
	for bin, n := range counts {
		mean.X = append(mean.X, sumX[bin]/n)
		mean.Y = append(mean.Y, sumY[bin]/n)
	}
	logY := !slices.ContainsFunc(y, func(v float64) bool { return v < 0 })
	return chart.Panel{Title: title, X: chart.Axis{Label: xLabel, Log: true}, Y: chart.Axis{Label: yLabel, Log: logY}, Lines: []chart.Line{dots, mean}}
}

func clusteringPanel(s *network.Stats) chart.Panel {
	const n = 20
	line := chart.Line{Y: make([]float64, n), Color: palette.Tint(palette.Line(0), 60), Style: chart.Bars}
	for i := range n + 1 {
		line.X = append(line.X, float64(i)/n)
	}
	for _, c := range s.NodeClustering {
		line.Y[min(int(c*n), n-1)] += 100 / float64(s.Nodes)
	}
	return chart.Panel{Title: "clustering", X: chart.Axis{Label: "local clustering"}, Y: chart.Axis{Label: "% of nodes"}, Lines: []chart.Line{line}}
}

func removals(s *network.Stats, label string, value func(network.Removal) float64) chart.Panel {
	panel := chart.Panel{Title: "robustness", X: chart.Axis{Label: "% of nodes removed"}, Y: chart.Axis{Label: label}}
	for i, order := range []string{"random", "degree", "betweenness"} {
		line := chart.Line{Name: order, Color: palette.Line(i), Style: chart.Marked}
		for _, r := range s.Robustness[order] {
			line.X, line.Y = append(line.X, 100*r.Share), append(line.Y, value(r))
		}
		if line.X != nil {
			panel.Lines = append(panel.Lines, line)
		}
	}
	return panel
}
