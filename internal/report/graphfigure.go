package report

import (
	"fmt"
	"math"
	"math/bits"
	"slices"

	"github.com/epigpu/epigpu/internal/format/text"
	"github.com/epigpu/epigpu/internal/report/chart"
	"github.com/epigpu/epigpu/internal/state/palette"
	"github.com/epigpu/epigpu/model/network"
)

// GraphFigure draws what was measured of a graph.
func GraphFigure(name string, a *network.Adjacency, s *network.Stats) chart.Figure {
	panels := []chart.Panel{degreePanel(a, s), componentPanel(s), clusteringPanel(s)}
	if a.Weights != nil {
		panels = append(panels, weightDistributionPanel(a), weightPanel(a))
	}
	if s.NodeBetweenness != nil {
		panels = append(panels,
			ccdfPanel("betweenness", "betweenness b", "share of nodes with b or more", s.NodeBetweenness),
			scatterPanel(betweennessTitle(s), "degree", "betweenness", a.Degrees(), s.NodeBetweenness))
	}
	largestComponent := func(r network.Removal) float64 { return 100 * float64(r.LargestComponent) / float64(s.Nodes) }
	meanPath := func(r network.Removal) float64 { return r.MeanPath }
	panels = append(panels,
		robustnessPanel(s, "% of all nodes in the largest component", largestComponent),
		robustnessPanel(s, "mean path, sampled", meanPath))
	return chart.Figure{Title: name, Subtitle: text.Count(s.Nodes, "node") + ", " + text.Count(s.Edges, "edge"), Panels: panels}
}

func betweennessTitle(s *network.Stats) string {
	if r := s.BetweennessDegreePearson; r != nil {
		return fmt.Sprintf("betweenness against degree, correlation %.2f", *r)
	}
	return "betweenness against degree"
}

// degreePanel draws the degree distribution, and the power law that was fitted to its tail if that is plausible.
func degreePanel(a *network.Adjacency, s *network.Stats) chart.Panel {
	panel := ccdfPanel("degree", "degree k", "share of nodes with k or more", a.Degrees())
	if fit := s.PowerLaw; fit != nil && fit.Plausible {
		line := tailLine(fit.Share, fit.MinDegree, s.MaxDegree, float64(fit.Tail)/float64(s.Nodes))
		line.Name = fmt.Sprintf("power law from %d, exponent %.2f, %s", fit.MinDegree, fit.Exponent, text.Count(fit.Tail, "node"))
		panel.Lines = append(panel.Lines, line)
	}
	return panel
}

// tailLine draws the fitted share of the values that reach each from least to most, given that of the whole tail.
func tailLine(shareOfTail func(int) float64, least, most int, tailShare float64) chart.Line {
	line := chart.Line{Color: palette.Line(1)}
	// The values go up by about 5% at a time, which spaces them evenly on a logarithmic axis.
	for k := least; k <= most; k += 1 + k/20 {
		line.X = append(line.X, float64(k))
		line.Y = append(line.Y, shareOfTail(k)*tailShare)
	}
	return line
}

// componentPanel draws the distribution of the sizes of the connected components.
func componentPanel(s *network.Stats) chart.Panel {
	var sizes []float64
	for _, size := range s.ComponentSizes {
		sizes = append(sizes, float64(size))
	}
	panel := ccdfPanel("components", "size n", "share with n nodes or more", sizes)
	if fit := s.SizeLaw; fit != nil && fit.Plausible {
		slices.Sort(sizes)
		line := tailLine(fit.Share, fit.MinSize, int(sizes[len(sizes)-2]), float64(fit.Tail)/float64(s.Components))
		line.Name = fmt.Sprintf("power law from %d, exponent %.2f, %s", fit.MinSize, fit.Exponent, text.Count(fit.Tail, "component"))
		panel.Lines = append(panel.Lines, line)
	}
	return panel
}

// weightDistributionPanel has a linear axis of weights if any is 0 or below.
func weightDistributionPanel(a *network.Adjacency) chart.Panel {
	weights := a.EdgeWeights()
	panel := ccdfPanel("weights", "weight w", "share of edges with w or more", weights)
	panel.X.Log = !slices.ContainsFunc(weights, func(w float64) bool { return w <= 0 })
	return panel
}

// weightPanel draws the weight of each edge against the mean degree of its two ends.
func weightPanel(a *network.Adjacency) chart.Panel {
	var degrees []float64
	for v := range a.Nodes() {
		for _, u := range a.Of(v) {
			if int(u) > v { // each edge is listed from both ends
				degrees = append(degrees, float64(a.Degree(v)+a.Degree(int(u)))/2)
			}
		}
	}
	return scatterPanel("weight against degree", "mean degree of the ends", "weight", degrees, a.EdgeWeights())
}

// ccdfPanel draws the complementary cumulative distribution function of some values, on logarithmic axes: the share of
// them that reach each level. It leaves out a level that is within 2% of the last one drawn.
func ccdfPanel(title, xLabel, yLabel string, values []float64) chart.Panel {
	sorted := slices.Sorted(slices.Values(values))
	line := chart.Line{Color: palette.Line(0), Style: chart.Dots}
	for i, v := range sorted {
		if i == 0 || v-line.X[len(line.X)-1] > 0.02*math.Abs(line.X[len(line.X)-1]) {
			line.X = append(line.X, v)
			line.Y = append(line.Y, float64(len(sorted)-i)/float64(len(sorted)))
		}
	}
	return chart.Panel{
		Title: title,
		X:     chart.Axis{Label: xLabel, Log: true},
		Y:     chart.Axis{Label: yLabel, Log: true},
		Lines: []chart.Line{line},
	}
}

// scatterPanel draws a sample of some points, and the means of all of them in logarithmic bins of x.
func scatterPanel(title, xLabel, yLabel string, x, y []float64) chart.Panel {
	const mostDots = 2500
	dots := chart.Line{Name: "a sample", Color: palette.Tint(palette.Line(0), 70), Style: chart.Dots}
	stride := len(x)/mostDots + 1
	for i := 0; i < len(x); i += stride {
		dots.X = append(dots.X, x[i])
		dots.Y = append(dots.Y, y[i])
	}
	means := chart.Line{Name: "mean", Color: palette.Line(1), Style: chart.Marked}
	means.X, means.Y = meansByDoubling(x, y)
	hasNegative := slices.ContainsFunc(y, func(v float64) bool { return v < 0 })
	return chart.Panel{
		Title: title,
		X:     chart.Axis{Label: xLabel, Log: true},
		Y:     chart.Axis{Label: yLabel, Log: !hasNegative},
		Lines: []chart.Line{dots, means},
	}
}

// meansByDoubling returns the mean x and y of the points whose x is below 1, from 1 to below 2, from 2 to below 4, and
// so on. An empty bin gives NaN, which is not drawn.
func meansByDoubling(x, y []float64) (meanX, meanY []float64) {
	var bins [40]struct{ count, sumX, sumY float64 }
	for i := range x {
		bin := &bins[bits.Len(uint(x[i]))]
		bin.count++
		bin.sumX += x[i]
		bin.sumY += y[i]
	}
	for _, bin := range bins {
		meanX = append(meanX, bin.sumX/bin.count)
		meanY = append(meanY, bin.sumY/bin.count)
	}
	return meanX, meanY
}

// clusteringPanel draws the histogram of the local clustering coefficient.
func clusteringPanel(s *network.Stats) chart.Panel {
	const barCount = 20
	line := chart.Line{Y: make([]float64, barCount), Color: palette.Tint(palette.Line(0), 60), Style: chart.Bars}
	for edge := range barCount + 1 {
		line.X = append(line.X, float64(edge)/barCount)
	}
	for _, coefficient := range s.NodeClustering {
		bar := min(int(coefficient*barCount), barCount-1)
		line.Y[bar] += 100 / float64(s.Nodes)
	}
	return chart.Panel{
		Title: "clustering",
		X:     chart.Axis{Label: "local clustering"},
		Y:     chart.Axis{Label: "% of nodes"},
		Lines: []chart.Line{line},
	}
}

// robustnessPanel draws a measure of the graph as its nodes are removed, with a line for each order of removal.
func robustnessPanel(s *network.Stats, label string, measure func(network.Removal) float64) chart.Panel {
	panel := chart.Panel{Title: "robustness", X: chart.Axis{Label: "% of nodes removed"}, Y: chart.Axis{Label: label}}
	for i, order := range []string{"random", "degree", "betweenness"} {
		line := chart.Line{Name: order, Color: palette.Line(i), Style: chart.Marked}
		for _, r := range s.Robustness[order] {
			line.X = append(line.X, 100*r.Share)
			line.Y = append(line.Y, measure(r))
		}
		if line.X != nil {
			panel.Lines = append(panel.Lines, line)
		}
	}
	return panel
}
