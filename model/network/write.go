package network

import (
	"bufio"
	"compress/gzip"
	"errors"
	"io"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/epigpu/epigpu/internal/base/fault"
	"github.com/epigpu/epigpu/internal/base/memory"
)

// Write writes the graph as the ending of a file's name says: .gml, .graphml, .csv, or .txt, .tsv or .edges
// for a plain edge list; any may be followed by .gz. Open reads back the same names, edges and weights. It
// returns notes on what the format cannot hold.
func (g *Graph) Write(w io.Writer, name string) (notes []string, err error) {
	stem, zipped := strings.CutSuffix(strings.ToLower(name), ".gz")
	if zipped {
		packer := gzip.NewWriter(w)
		notes, err = g.Write(packer, stem)
		return notes, errors.Join(err, packer.Close())
	}
	// The writers sort the edges, and the names or labels.
	if err := memory.Check(8*len(g.From) + 32*g.Nodes); err != nil {
		return nil, fault.New("%v", err)
	}
	out := bufio.NewWriter(w)
	ending := filepath.Ext(stem)
	switch {
	case ending == ".gml":
		notes = g.writeGML(out)
	case ending == ".graphml":
		err = g.writeGraphML(out)
	case ending == ".csv":
		notes, err = g.writeList(out, csvStyle)
	case slices.Contains([]string{".txt", ".tsv", ".edges", ".edgelist", ".ncol"}, ending) || name == "-":
		notes, err = g.writeList(out, plainStyle)
	default:
		err = fault.New("the name of a graph file must end in .gml, .graphml, .csv, .tsv, .txt or .edges, and then perhaps .gz")
	}
	if err != nil {
		return nil, err
	}
	if g.inferredDirection != "" {
		notes = append(notes, g.inferredDirection)
	}
	if g.unread != nil {
		notes = append(notes, "only the edges' weights and the nodes' plain attributes are kept, which leaves out "+strings.Join(g.unread, ", "))
	}
	return notes, out.Flush()
}

var plainNumber = regexp.MustCompile(`^-?(0|[1-9]\d{0,14})(\.\d+)?([eE][-+]?\d{1,2})?$`)

// isNumeric reports whether an attribute should be written as numbers. Labels never are.
func (g *Graph) isNumeric(attribute string) bool {
	if slices.Contains(labelAttributes, attribute) {
		return false
	}
	return all(g.Attributes[attribute], func(value string) bool { return value == "" || plainNumber.MatchString(value) })
}
