package network

import (
	"bufio"
	"bytes"
	"slices"
	"strings"
	"unicode"

	"github.com/epigpu/epigpu/internal/base/fault"
	"github.com/epigpu/epigpu/internal/format/text"
)

// A listStyle is a kind of edge list.
type listStyle struct {
	delimiter byte
	hasHeader bool
	// verbatimMark starts a list that is to be read with no guess, and every name exactly as it is quoted.
	// In CSV it is the usual header with only its first name in quotes. No other program writes that, and all
	// of them read it.
	verbatimMark string
}

var (
	csvStyle   = listStyle{delimiter: ',', hasHeader: true, verbatimMark: `"source",target`}
	plainStyle = listStyle{delimiter: '\t', verbatimMark: "# An edge list, whose names are to be read verbatim.\n"}
	listStyles = []listStyle{csvStyle, plainStyle}
	listHeader = []string{"source", "target", "weight"}
)

// A listWriter writes a graph as an edge list.
type listWriter struct {
	*Graph
	listStyle
	verbatim bool
	// upward writes each edge from its earlier node, so that an undirected graph lists no pair both ways.
	upward bool
}

func (g *Graph) writeList(w *bufio.Writer, style listStyle) (notes []string, err error) {
	for _, id := range g.IDs {
		// Reading text changes line ends and drops these marks.
		if strings.ContainsAny(id, "\x00\r\x1a\uFEFF") || 2*strings.Count(id, "\n") > text.MaxBreaks {
			return nil, fault.New("an edge list cannot hold the node %q; use .gml", id)
		}
	}
	l := listWriter{Graph: g, listStyle: style}
	if !g.Directed {
		_, _, l.upward = g.findPairBothWays()
	}
	l.verbatim = len(g.From) > 0 && (!l.namesSurvive() || !l.startReadsBack())
	l.write(w, len(g.From))
	notes = g.listNotes()
	if at := slices.IndexFunc(g.IDs, l.needsQuotes); at >= 0 && style == plainStyle {
		notes = append(notes, "names such as "+l.cell(g.IDs[at])+" are in quotes, which not every program reads in a plain edge list; .csv is safer")
	}
	return notes, nil
}

func (l listWriter) ends(edge int) (source, target string) {
	from, to := l.From[edge], l.To[edge]
	if l.upward && to < from {
		from, to = to, from
	}
	return l.ID(int(from)), l.ID(int(to))
}

// write writes the first edges. Flush reports any error.
func (l listWriter) write(w *bufio.Writer, edges int) {
	var line []byte
	switch {
	case l.verbatim:
		line = append(line, l.verbatimMark...)
	case l.hasHeader:
		line = append(line, "source,target"...)
	}
	if l.hasHeader {
		if l.Weights != nil {
			line = append(line, ",weight"...)
		}
		line = append(line, '\n')
	}
	_, _ = w.Write(line)
	for edge := range edges {
		source, target := l.ends(edge)
		line = append(line[:0], l.cell(source)...)
		line = append(line, l.delimiter)
		line = append(line, l.cell(target)...)
		if l.Weights != nil {
			line = append(line, l.delimiter)
			line = append(line, text.FormatFloat(l.Weights[edge])...)
		}
		line = append(line, '\n')
		_, _ = w.Write(line)
	}
}

func (l listWriter) cell(name string) string {
	if l.listStyle == csvStyle {
		name = guarded(name)
	}
	if l.needsQuotes(name) {
		return `"` + strings.ReplaceAll(name, `"`, `""`) + `"`
	}
	return name
}

// needsQuotes reports whether a name would otherwise be divided, trimmed or taken for a comment.
func (l listWriter) needsQuotes(name string) bool {
	switch {
	case smallNumber(name) >= 0:
		return false
	case strings.HasPrefix(name, "```") || name == "sep=" || name == "sep":
		return true
	case l.listStyle == plainStyle:
		return strings.ContainsFunc(name, unicode.IsSpace) || strings.ContainsAny(name, `#%"`)
	}
	return strings.ContainsAny(name, ",\"\n") || strings.IndexAny(name, "#%") == 0 || name != strings.TrimSpace(name)
}

// namesSurvive reports whether the usual reader, which tidies names, would leave these as they are and apart.
func (l listWriter) namesSurvive() bool {
	for _, id := range l.IDs {
		// An edge from source to target would be a repeated header.
		if id != plainID(id) || id != strings.TrimSpace(id) || id == listHeader[0] {
			return false
		}
	}
	_, _, merged := findAlike(l.IDs, canonical)
	return !merged
}

// startReadsBack tries the usual reader on all the edges that it looks at to guess the format, the delimiter,
// the header and the columns.
func (l listWriter) startReadsBack() bool {
	edges := min(len(l.From), 10*sampleRows)
	var start bytes.Buffer
	w := bufio.NewWriter(&start)
	l.write(w, edges)
	_ = w.Flush() // A buffer never fails.
	back := newBuilder("", Options{})
	err := back.read(bufio.NewReaderSize(&start, 1<<16))
	if err != nil || len(back.From) != edges || (back.Weights == nil) != (l.Weights == nil) {
		return false
	}
	for edge, from := range back.From {
		source, target := l.ends(edge)
		sameEnds := back.ID(int(from)) == source && back.ID(int(back.To[edge])) == target
		sameWeight := l.Weights == nil || back.Weights[edge] == l.Weights[edge]
		if !sameEnds || !sameWeight {
			return false
		}
	}
	return true
}

func (g *Graph) listNotes() (notes []string) {
	linked := make([]bool, g.Nodes)
	for edge, from := range g.From {
		linked[from], linked[g.To[edge]] = true, true
	}
	isolated := 0
	for _, isLinked := range linked {
		if !isLinked {
			isolated++
		}
	}
	if isolated > 0 {
		notes = append(notes, "an edge list cannot hold the "+text.Count(isolated, "isolated node"))
	}
	if len(g.Attributes) > 0 {
		notes = append(notes, "an edge list holds no attributes of nodes, such as labels")
	}
	if g.Directed {
		notes = append(notes, "an edge list does not say that it is directed; read it with --directed")
	}
	return notes
}
