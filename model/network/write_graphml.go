package network

import (
	"encoding/xml"
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"

	"github.com/epigpu/epigpu/internal/base/fault"
	"github.com/epigpu/epigpu/internal/format/text"
)

func escaped(s string) string {
	var out strings.Builder
	_ = xml.EscapeText(&out, []byte(s)) // A builder never fails.
	// Readers of text drop a byte-order mark wherever it stands.
	return strings.ReplaceAll(out.String(), "\uFEFF", "&#xFEFF;")
}

// fitsXML reports whether XML has all the characters of a text. It lacks most control characters.
func fitsXML(s string) bool {
	for _, r := range s {
		isControl := r < ' ' && r != '\t' && r != '\n' && r != '\r'
		if isControl || r == 0xFFFE || r == 0xFFFF {
			return false
		}
	}
	return true
}

func (g *Graph) writeGraphML(w io.Writer) error {
	names := slices.Sorted(maps.Keys(g.Attributes))
	for _, texts := range slices.AppendSeq([][]string{g.IDs, names}, maps.Values(g.Attributes)) {
		if at := slices.IndexFunc(texts, func(s string) bool { return !fitsXML(s) }); at >= 0 {
			return fault.New("GraphML cannot hold the control character in %q; use .gml", texts[at])
		}
	}
	fmt.Fprint(w, xml.Header, `<graphml xmlns="http://graphml.graphdrawing.org/xmlns">`, "\n")
	for i, name := range names {
		kind := "string"
		if g.isNumeric(name) {
			kind = "double"
		}
		fmt.Fprintf(w, "  <key id=\"n%d\" for=\"node\" attr.name=\"%s\" attr.type=\"%s\"/>\n", i, escaped(name), kind)
	}
	if g.Weights != nil {
		fmt.Fprint(w, `  <key id="w" for="edge" attr.name="weight" attr.type="double"/>`, "\n")
	}
	edgeDefault := "undirected"
	if g.Directed {
		edgeDefault = "directed"
	}
	fmt.Fprintf(w, "  <graph edgedefault=\"%s\">\n", edgeDefault)
	for node := range g.Nodes {
		fmt.Fprintf(w, `    <node id="%s">`, escaped(g.ID(node)))
		for i, name := range names {
			value := g.Attributes[name][node]
			switch {
			case value != strings.TrimSpace(value):
				fmt.Fprintf(w, `<data key="n%d" xml:space="preserve">%s</data>`, i, escaped(value))
			case value != "":
				fmt.Fprintf(w, `<data key="n%d">%s</data>`, i, escaped(value))
			}
		}
		fmt.Fprint(w, "</node>\n")
	}
	for edge, from := range g.From {
		fmt.Fprintf(w, `    <edge source="%s" target="%s">`, escaped(g.ID(int(from))), escaped(g.ID(int(g.To[edge]))))
		if g.Weights != nil {
			fmt.Fprintf(w, `<data key="w">%s</data>`, text.FormatFloat(g.Weights[edge]))
		}
		fmt.Fprint(w, "</edge>\n")
	}
	fmt.Fprint(w, "  </graph>\n</graphml>\n")
	return nil
}
