package network

import (
	"bufio"
	"slices"
	"strings"
)

// maxNesting is the limit on the depth of GML's lists and GraphML's elements.
const maxNesting = 64

// A gmlReader reads the Graph Modeling Language. A file is a list of keys and values, and a value is a number, a
// string or another list in brackets: graph [ node [ id 1 label "Lima" ] edge [ source 1 target 1 ] ].
type gmlReader struct {
	*builder
	source *bufio.Reader
	buffer []byte
	// rest is the text that has been read from the source, and not yet split into tokens.
	rest string
	line int
	err  error

	// These are what Write records of names that GML cannot hold.
	labelsAreIDs bool
	namesOfKeys  map[string]string
}

// Write adds these keys to a graph. The first says that the nodes' labels are their ids. The second, in front of a
// node's key, gives the name of that attribute.
const (
	labelsAreIDsKey = "labelsAreIds"
	nameOfKey       = "nameOf_"
)

func (b *builder) readGML(source *bufio.Reader) error {
	r := &gmlReader{builder: b, source: source, line: 1}
	hasGraph := false
	err := r.list(0, ignoreScalar, func(key string) error {
		if !strings.EqualFold(key, "graph") {
			return r.skip(1)
		}
		if hasGraph {
			return r.errorf(r.line, "the file holds a second graph")
		}
		hasGraph = true
		return r.list(1, r.readGraphScalar, r.readGraphList)
	})
	if err != nil {
		return err
	}
	if err := b.checkDeclared(); err != nil {
		return err
	}
	r.restoreNames()
	return nil
}

func (r *gmlReader) readGraphList(key string) error {
	switch strings.ToLower(key) {
	case "node":
		return r.readNode()
	case "edge":
		return r.readEdge()
	}
	r.passOver(key)
	return r.skip(2)
}

// A namedValue is one attribute of one node.
type namedValue struct{ name, value string }

func (r *gmlReader) readGraphScalar(key, value string) {
	attribute, renamed := strings.CutPrefix(key, nameOfKey)
	switch {
	case key == "directed":
		r.Directed = r.Directed || value != "0"
	case key == labelsAreIDsKey:
		r.labelsAreIDs = value != "0"
	case renamed && len(r.namesOfKeys) <= maxAttributes:
		put(&r.namesOfKeys, strings.Clone(attribute), strings.Clone(value))
	case key != "multigraph" && value != "":
		r.passOver("the graph's " + key)
	}
}

// restoreNames undoes what Write did to the ids and the names of attributes, unless the file has since been
// edited so that they would collide.
func (r *gmlReader) restoreNames() {
	labels := r.Attributes["label"]
	if r.labelsAreIDs && len(labels) == r.Nodes && r.reserve(16*r.Nodes) && areUnique(labels) {
		r.IDs = labels
		delete(r.Attributes, "label")
	}
	restored := map[string][]string{}
	for key, values := range r.Attributes {
		if name, renamed := r.namesOfKeys[key]; renamed {
			key = name
		}
		restored[key] = values
	}
	if len(restored) == len(r.Attributes) {
		r.Attributes = restored
	}
}

// readNode reads the list of a node. Its attributes are held until the end, since the id may come last.
func (r *gmlReader) readNode() error {
	line := r.line
	id := ""
	attributes := make([]namedValue, 0, 8)
	keep := func(key, value string) {
		// NetworkX writes a list as the same key again and again, of which the last counts.
		if at := slices.IndexFunc(attributes, func(a namedValue) bool { return a.name == key }); at >= 0 {
			attributes[at].value = value
			r.passOver("all but the last " + key + " of a node")
		} else if len(attributes) <= maxAttributes+1 {
			attributes = append(attributes, namedValue{key, value})
		}
	}
	onScalar := func(key, value string) {
		if key == "id" {
			id = value
		} else {
			keep(key, value)
		}
	}
	// Of the lists within a node, only the position in "graphics" is kept.
	onList := func(list string) error {
		keepPosition := func(key, value string) {
			if list == "graphics" && (key == "x" || key == "y") {
				keep(key, value)
			} else {
				r.passOver(list)
			}
		}
		return r.list(3, keepPosition, func(string) error { return r.skip(4) })
	}
	if err := r.list(2, onScalar, onList); err != nil {
		return err
	}
	if id == "" {
		return r.errorf(line, "the node has no id")
	}
	node, err := r.declare(id, line)
	for _, a := range attributes {
		r.attribute(node, strings.Clone(a.name), a.value)
	}
	return err
}

// readEdge reads the list of an edge. Its weight is the value whose key has the best weightRank.
func (r *gmlReader) readEdge() error {
	var source, target, weight string
	line := r.line
	weightLine := r.line
	bestRank := notAWeight
	onScalar := func(key, value string) {
		switch key {
		case "source":
			source = value
			line = r.line
		case "target":
			target = value
		default:
			if rank := r.weightRank(key); rank > bestRank {
				weight = value
				weightLine = r.line
				bestRank = rank
			}
		}
	}
	onList := func(key string) error {
		r.passOver(key)
		return r.skip(3)
	}
	if err := r.list(2, onScalar, onList); err != nil {
		return err
	}
	if source == "" || target == "" {
		return r.errorf(line, "the edge lacks a source or a target")
	}
	return r.edge(r.node(source, line), r.node(target, line), weight, weightLine)
}
