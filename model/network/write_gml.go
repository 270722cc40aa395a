package network

import (
	"fmt"
	"io"
	"maps"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/epigpu/epigpu/internal/format/text"
)

// gmlNumber writes a number. GML needs a decimal point in one that has an exponent, or is no 32-bit integer.
func gmlNumber(v float64) string {
	mantissa, exponent, scientific := strings.Cut(text.FormatFloat(v), "e")
	if !strings.Contains(mantissa, ".") && (scientific || v != float64(int32(v))) {
		mantissa += ".0"
	}
	if scientific {
		return mantissa + "e" + exponent
	}
	return mantissa
}

func gmlString(s string) string {
	var out strings.Builder
	for _, r := range s {
		switch {
		case r == '"':
			out.WriteString("&quot;")
		case r == '&':
			out.WriteString("&amp;")
		case r < ' ' || r > '~':
			fmt.Fprintf(&out, "&#%d;", r)
		default:
			out.WriteRune(r)
		}
	}
	return `"` + out.String() + `"`
}

// gmlValue keeps the digits of a number where GML allows them.
func gmlValue(value string, numeric bool) string {
	number, err := text.Float(value)
	switch {
	case !numeric || err != nil:
		return gmlString(value)
	case strings.Contains(value, "."):
		return value
	}
	return gmlNumber(number)
}

var (
	isGMLKey    = regexp.MustCompile(`^[A-Za-z][A-Za-z0-9_]*$`).MatchString
	notInGMLKey = regexp.MustCompile(`^_+|[^A-Za-z0-9_]`)
)

// gmlKeys gives each attribute a key of its own. A name that GML allows stays as it is.
func gmlKeys(names []string) map[string]string {
	keys := map[string]string{}
	taken := map[string]bool{"id": true, "label": true}
	for _, name := range names {
		if isGMLKey(name) && !taken[name] {
			keys[name] = name
			taken[name] = true
		}
	}
	for _, name := range names {
		if keys[name] != "" {
			continue
		}
		stem := notInGMLKey.ReplaceAllString(name, "")
		switch {
		case name == "label" && !taken["name"]:
			stem = "name"
		case name == "label":
			stem = "oldlabel"
		case !isGMLKey(stem):
			stem = "attribute" + stem
		}
		key := stem
		for n := 2; taken[key]; n++ {
			key = stem + "_" + strconv.Itoa(n)
		}
		keys[name] = key
		taken[key] = true
	}
	return keys
}

// writeGML gives every node a whole id and a label of its own, which igraph and NetworkX insist on. Where
// that displaces an id or a name, the graph says so in keys of its own.
func (g *Graph) writeGML(w io.Writer) (notes []string) {
	numbered := !slices.ContainsFunc(g.IDs, func(id string) bool { return smallNumber(id) < 0 })
	id, label := g.ID, g.ID
	if !numbered {
		id = strconv.Itoa
	}
	names := slices.Sorted(maps.Keys(g.Attributes))
	labels := g.Attributes["label"]
	keepsLabels := numbered && labels != nil && areUnique(labels)
	if keepsLabels {
		label = func(node int) string { return labels[node] }
		names = slices.DeleteFunc(names, func(name string) bool { return name == "label" })
	}
	fmt.Fprint(w, "graph [\n")
	if g.Directed {
		fmt.Fprint(w, "  directed 1\n")
	}
	if g.repeatsEdges() {
		fmt.Fprint(w, "  multigraph 1\n")
	}
	if !keepsLabels && (!numbered || labels != nil || g.Attributes["name"] != nil) {
		fmt.Fprintf(w, "  %s 1\n", labelsAreIDsKey)
	}
	keys := gmlKeys(names)
	numeric := map[string]bool{}
	for _, name := range names {
		numeric[name] = g.isNumeric(name)
		if keys[name] != name {
			fmt.Fprintf(w, "  %s%s %s\n", nameOfKey, keys[name], gmlString(name))
			notes = append(notes, fmt.Sprintf("in GML, other programs will find the attribute %q as %s", name, keys[name]))
		}
	}
	for node := range g.Nodes {
		fmt.Fprintf(w, "  node [\n    id %s\n    label %s\n", id(node), gmlString(label(node)))
		for _, name := range names {
			if value := g.Attributes[name][node]; value != "" {
				fmt.Fprintf(w, "    %s %s\n", keys[name], gmlValue(value, numeric[name]))
			}
		}
		fmt.Fprint(w, "  ]\n")
	}
	for edge, from := range g.From {
		fmt.Fprintf(w, "  edge [\n    source %s\n    target %s\n", id(int(from)), id(int(g.To[edge])))
		if g.Weights != nil {
			fmt.Fprintf(w, "    weight %s\n", gmlNumber(g.Weights[edge]))
		}
		fmt.Fprint(w, "  ]\n")
	}
	fmt.Fprint(w, "]\n")
	return notes
}

// repeatsEdges reports whether the graph has parallel edges.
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
