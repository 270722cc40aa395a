package report

import (
	"fmt"
	"io"
	"math"

	"github.com/epigpu/epigpu/internal/format/output"
	"github.com/epigpu/epigpu/internal/format/text"
	"github.com/epigpu/epigpu/internal/report/chart"
	"github.com/epigpu/epigpu/internal/state/palette"
	"github.com/epigpu/epigpu/model/network"
)

// Distances is the result of the command graph distance: the effective distance of each node from some sources.
type Distances struct {
	// Sources are the ones given, or else the likeliest origin.
	Sources []string            `json:"sources"`
	Nodes   []Distance          `json:"nodes"`
	Fit     *network.ArrivalFit `json:"fit,omitempty"`
	Origins []RankedOrigin      `json:"origins,omitempty"`

	name     string
	tree     *network.Tree
	arrivals []float64
}

// A Distance is that of one node. It and the parent are null for a node that is not reached.
type Distance struct {
	Node     string   `json:"node"`
	Label    string   `json:"label"`
	Distance *float64 `json:"distance"`
	Parent   *string  `json:"parent"`
}

// A RankedOrigin is a possible origin, by name.
type RankedOrigin struct {
	Node  string `json:"node"`
	Label string `json:"label"`
	network.ArrivalFit
}

// NewDistances describes a tree of shortest paths. The arrival times and the ranked origins may be nil.
func NewDistances(name string, g *network.Graph, tree *network.Tree, arrivals []float64, origins []network.Origin) *Distances {
	d := &Distances{name: name, tree: tree, arrivals: arrivals}
	for v, distance := range tree.Distances {
		node := Distance{Node: g.ID(v), Label: g.Label(v)}
		if !math.IsInf(distance, 0) {
			node.Distance = &distance
		}
		if parent := tree.Parents[v]; parent >= 0 {
			node.Parent = new(g.ID(int(parent)))
		} else if distance == 0 {
			d.Sources = append(d.Sources, node.Node)
		}
		d.Nodes = append(d.Nodes, node)
	}
	if arrivals != nil {
		d.Fit = tree.Fit(arrivals)
	}
	for _, o := range origins {
		d.Origins = append(d.Origins, RankedOrigin{Node: g.ID(o.Node), Label: g.Label(o.Node), ArrivalFit: o.ArrivalFit})
	}
	return d
}

func (d *Distances) title() string {
	return fmt.Sprintf("effective distances in %s, from %s", d.name, d.Nodes[d.tree.Order[0]].Label)
}

// Write gives the nearest and the farthest nodes, and the likeliest origins.
func (d *Distances) Write(w io.Writer) error {
	const nearest, farthest, likeliest = 8, 4, 8
	out := Columns(w)
	order := d.tree.Order
	fmt.Fprintf(out, "%s\n%s of %s reached\n\nnode\tdistance\tby way of\n", d.title(), text.Grouped(int64(len(order))), text.Count(len(d.Nodes), "node"))
	for i, v := range order {
		parent := d.tree.Parents[v]
		isListed := i <= nearest || i >= len(order)-farthest
		if parent >= 0 && isListed {
			fmt.Fprintf(out, "%s\t%.5f\t%s\n", d.Nodes[v].Label, d.tree.Distances[v], d.Nodes[parent].Label)
		} else if i == nearest+1 {
			fmt.Fprint(out, "...\t\t--csv FILE lists them all\n")
		}
	}
	if d.Fit != nil {
		fmt.Fprintf(out, "\nOver %s, arrival %s\n", text.Count(d.Fit.Points, "node"), describeFit(d.Fit))
	}
	if len(d.Origins) > 0 {
		fmt.Fprint(out, "\nlikely origin\tR^2\tarrivals reached\n")
	}
	for _, o := range d.Origins[:min(len(d.Origins), likeliest)] {
		fmt.Fprintf(out, "%s\t%.4f\t%d\n", o.Label, o.R2, o.Points)
	}
	return out.Flush()
}

// Table writes a row for each node.
func (d *Distances) Table(w io.Writer) error {
	table := output.NewTable(w, false, "node", "label", "effective_distance", "parent", "arrival_time", "origin_r2")
	fits := map[string]float64{}
	for _, o := range d.Origins {
		fits[o.Node] = o.R2
	}
	for v, node := range d.Nodes {
		distance := math.NaN()
		parent := ""
		arrival := math.NaN()
		if node.Distance != nil {
			distance = *node.Distance
		}
		if node.Parent != nil {
			parent = *node.Parent
		}
		if d.arrivals != nil {
			arrival = d.arrivals[v]
		}
		fit, ranked := fits[node.Node]
		if !ranked {
			fit = math.NaN()
		}
		table.Text(node.Node, node.Label)
		table.Numbers(distance)
		table.Text(parent)
		table.Numbers(arrival, fit)
		table.EndRow()
	}
	return table.Flush()
}

// Figure draws the tree, each node at its distance from the middle, and the arrivals if there are any.
func (d *Distances) Figure() chart.Figure {
	const mostNodes = 20_000
	x, y := d.tree.Radial()
	axis := chart.Axis{Label: "effective distance", Tight: true}
	panel := chart.Panel{Title: "tree of shortest paths", X: axis, Y: axis}
	nodes := chart.Line{Color: palette.Line(0), Style: chart.Dots}
	for _, v := range d.tree.Order[:min(len(d.tree.Order), mostNodes)] {
		if u := d.tree.Parents[v]; u >= 0 {
			edge := chart.Line{X: []float64{x[u], x[v]}, Y: []float64{y[u], y[v]}, Color: palette.Ink, Style: chart.Faint}
			panel.Lines = append(panel.Lines, edge)
		}
		nodes.X = append(nodes.X, x[v])
		nodes.Y = append(nodes.Y, y[v])
	}
	source := chart.Line{Name: "source", X: []float64{0}, Y: []float64{0}, Color: palette.Line(1), Style: chart.Dots}
	panel.Lines = append(panel.Lines, nodes, source)
	f := chart.Figure{Title: d.title(), Subtitle: text.Count(len(d.Nodes), "node"), Panels: []chart.Panel{panel}}
	if d.arrivals != nil {
		f.Panels = append(f.Panels, ArrivalsPanel(d.tree, d.arrivals))
	}
	return f
}
