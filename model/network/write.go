package network

import (
	"bufio"
	"cmp"
	"compress/gzip"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"maps"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/epigpu/epigpu/internal/fault"
	"github.com/epigpu/epigpu/internal/output"
	"github.com/epigpu/epigpu/internal/text"
)

// Write writes the graph as the ending of a file's name says: .gml, .graphml, .csv, or .txt, .tsv or .edges
// for a plain edge list; any may be followed by .gz. It returns notes on what the format cannot hold.
func (g *Graph) Write(w io.Writer, name string) (notes []string, err error) {
	stem, zipped := strings.CutSuffix(strings.ToLower(name), ".gz")
	if zipped {
		packer := gzip.NewWriter(w)
		notes, err = g.Write(packer, stem)
		return notes, errors.Join(err, packer.Close())
	}
	out := bufio.NewWriter(w)
	switch ending := filepath.Ext(stem); {
	case ending == ".gml":
		g.writeGML(out)
	case ending == ".graphml":
		g.writeGraphML(out)
	case ending == ".csv":
		notes, err = g.listNotes(), g.writeCSV(out)
	case slices.Contains([]string{".txt", ".tsv", ".edges", ".edgelist", ".ncol"}, ending) || name == "-":
		notes, err = g.listNotes(), g.writeList(out)
	default:
		err = fault.New("the name of a graph file must end in .gml, .graphml, .csv, .tsv, .txt or .edges, and then perhaps .gz")
	}
	if err != nil {
		return nil, err
	}
	return notes, out.Flush()
}

func (g *Graph) listNotes() (notes []string) {
	linked := make([]bool, g.Nodes)
	for edge, from := range g.From {
		linked[from], linked[g.To[edge]] = true, true
	}
	if lost := len(slices.DeleteFunc(linked, func(is bool) bool { return is })); lost > 0 {
		notes = append(notes, "an edge list cannot hold the "+text.Count(lost, "isolated node"))
	}
	if len(g.Attributes) > 0 {
		notes = append(notes, "an edge list holds no attributes of nodes, such as labels")
	}
	if g.Directed {
		notes = append(notes, "an edge list does not say that it is directed; read it with --directed")
	}
	return notes
}

func (g *Graph) writeCSV(w io.Writer) error {
	header := []string{"source", "target"}
	if g.Weights != nil {
		header = append(header, "weight")
	}
	table := output.NewTable(w, false, header...)
	for edge, from := range g.From {
		if table.Text(g.ID(int(from)), g.ID(int(g.To[edge]))); g.Weights != nil {
			table.Numbers(g.Weights[edge])
		}
		table.EndRow()
	}
	return table.Flush()
}

func (g *Graph) writeList(w io.Writer) error {
	for _, id := range g.IDs {
		if strings.ContainsFunc(id, func(r rune) bool { return unicode.IsSpace(r) || strings.ContainsRune(`#%"`, r) }) {
			return fault.New("a plain edge list cannot hold the node %q; use .csv, .gml or .graphml", id)
		}
	}
	for edge, from := range g.From {
		if fmt.Fprint(w, g.ID(int(from)), "\t", g.ID(int(g.To[edge]))); g.Weights != nil {
			fmt.Fprint(w, "\t", text.FormatFloat(g.Weights[edge]))
		}
		fmt.Fprintln(w)
	}
	return nil
}

var plainNumber = regexp.MustCompile(`^-?(0|[1-9]\d{0,14})(\.\d+)?([eE][-+]?\d{1,2})?$`)

// isNumeric reports whether an attribute should be written as numbers. Labels never are.
func (g *Graph) isNumeric(attribute string) bool {
	return !slices.Contains(labelAttributes, attribute) &&
		!slices.ContainsFunc(g.Attributes[attribute], func(v string) bool { return v != "" && !plainNumber.MatchString(v) })
}

// gmlNumber writes a number with the point that GML needs before an exponent, and in any past 32 bits.
func gmlNumber(v float64) string {
	mantissa, exponent, scientific := strings.Cut(text.FormatFloat(v), "e")
	if !strings.Contains(mantissa, ".") && (scientific || v != float64(int32(v))) {
		mantissa += ".0"
	}
	return strings.TrimSuffix(mantissa+"e"+exponent, "e")
}

func gmlString(s string) string {
	var out strings.Builder
	for _, r := range s {
		if entity, special := map[rune]string{'"': "&quot;", '&': "&amp;"}[r]; special {
			out.WriteString(entity)
		} else if r < ' ' || r > '~' {
			fmt.Fprintf(&out, "&#%d;", r)
		} else {
			out.WriteRune(r)
		}
	}
	return `"` + out.String() + `"`
}

var notGMLKey = regexp.MustCompile(`^[^A-Za-z]+|[^A-Za-z0-9_]`)

// writeGML gives every node a whole id and a label of its own, which igraph and NetworkX insist on.
func (g *Graph) writeGML(w io.Writer) {
	numbered := !slices.ContainsFunc(g.IDs, func(id string) bool { return smallNumber(id) < 0 })
	id := func(node int) string { return map[bool]string{true: g.ID(node), false: strconv.Itoa(node)}[numbered] }
	attributes := maps.Clone(g.Attributes)
	labels := attributes["label"]
	if !numbered || slices.Contains(labels, "") || len(slices.Compact(slices.Sorted(slices.Values(labels)))) < g.Nodes {
		if labels != nil {
			attributes[map[bool]string{true: "name", false: "oldlabel"}[attributes["name"] == nil]] = labels
		}
		labels = nil
	}
	fmt.Fprint(w, "graph [\n")
	if g.Directed {
		fmt.Fprint(w, "  directed 1\n")
	}
	if g.repeatsEdges() {
		fmt.Fprint(w, "  multigraph 1\n")
	}
	names := slices.DeleteFunc(slices.Sorted(maps.Keys(attributes)), func(name string) bool { return name == "label" || name == "id" })
	numeric := map[string]bool{}
	for _, name := range names {
		numeric[name] = g.Attributes[name] != nil && g.isNumeric(name)
	}
	for node := range g.Nodes {
		label := g.ID(node)
		if labels != nil {
			label = labels[node]
		}
		fmt.Fprintf(w, "  node [\n    id %s\n    label %s\n", id(node), gmlString(label))
		for _, name := range names {
			value, key := attributes[name][node], cmp.Or(notGMLKey.ReplaceAllString(name, ""), "attribute")
			if v, err := text.Float(value); numeric[name] && err == nil {
				fmt.Fprintf(w, "    %s %s\n", key, gmlNumber(v))
			} else if value != "" {
				fmt.Fprintf(w, "    %s %s\n", key, gmlString(value))
			}
		}
		fmt.Fprint(w, "  ]\n")
	}
	for edge, from := range g.From {
		if fmt.Fprintf(w, "  edge [\n    source %s\n    target %s\n", id(int(from)), id(int(g.To[edge]))); g.Weights != nil {
			fmt.Fprintf(w, "    weight %s\n", gmlNumber(g.Weights[edge]))
		}
		fmt.Fprint(w, "  ]\n")
	}
	fmt.Fprint(w, "]\n")
}

func (g *Graph) repeatsEdges() bool {
	pairs := make([]int64, len(g.From))
	for edge, from := range g.From {
		to := g.To[edge]
		if !g.Directed && to < from {
			from, to = to, from
		}
		pairs[edge] = int64(from)<<32 | int64(to)
	}
	slices.Sort(pairs)
	return len(slices.Compact(pairs)) < len(g.From)
}

func escaped(s string) string {
	var out strings.Builder
	_ = xml.EscapeText(&out, []byte(s)) // a builder never fails
	return out.String()
}

func (g *Graph) writeGraphML(w io.Writer) {
	fmt.Fprint(w, xml.Header, `<graphml xmlns="http://graphml.graphdrawing.org/xmlns">`, "\n")
	names := slices.Sorted(maps.Keys(g.Attributes))
	for i, name := range names {
		kind := map[bool]string{true: "double", false: "string"}[g.isNumeric(name)]
		fmt.Fprintf(w, "  <key id=\"n%d\" for=\"node\" attr.name=\"%s\" attr.type=\"%s\"/>\n", i, escaped(name), kind)
	}
	if g.Weights != nil {
		fmt.Fprint(w, `  <key id="w" for="edge" attr.name="weight" attr.type="double"/>`, "\n")
	}
	fmt.Fprintf(w, "  <graph edgedefault=\"%s\">\n", map[bool]string{true: "directed", false: "undirected"}[g.Directed])
	for node := range g.Nodes {
		fmt.Fprintf(w, `    <node id="%s">`, escaped(g.ID(node)))
		for i, name := range names {
			if value := g.Attributes[name][node]; value != "" {
				fmt.Fprintf(w, `<data key="n%d">%s</data>`, i, escaped(value))
			}
		}
		fmt.Fprint(w, "</node>\n")
	}
	for edge, from := range g.From {
		if fmt.Fprintf(w, `    <edge source="%s" target="%s">`, escaped(g.ID(int(from))), escaped(g.ID(int(g.To[edge])))); g.Weights != nil {
			fmt.Fprintf(w, `<data key="w">%s</data>`, text.FormatFloat(g.Weights[edge]))
		}
		fmt.Fprint(w, "</edge>\n")
	}
	fmt.Fprint(w, "  </graph>\n</graphml>\n")
}
