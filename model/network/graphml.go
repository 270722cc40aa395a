package network

import (
	"bufio"
	"cmp"
	"encoding/xml"
	"errors"
	"io"
	"strings"

	"github.com/epigpu/epigpu/internal/format/text"
)

// A graphMLReader reads GraphML as a stream of XML tokens. A <key> declares an attribute and perhaps its <default>,
// and a <data> within a node or an edge gives its value there.
type graphMLReader struct {
	*builder
	// names has the name of each key's attribute.
	names map[graphMLKey]string
	// nodeDefaults are the attributes that a node has unless it says otherwise.
	nodeDefaults []namedValue
	// defaultWeight is that of an edge that gives none, and defaultRank is the weightRank of its attribute.
	defaultWeight string
	defaultRank   int
	// directed says that edges are directed unless they say otherwise.
	directed bool
	hasGraph bool
	// open is the stack of the elements that have started and not yet ended.
	open []graphMLElement
}

// A graphMLKey is known by its id and what it is for, since some programs give a key for nodes and one for
// edges the same id. An empty scope finds the last with that id.
type graphMLKey struct{ scope, id string }

// A graphMLElement is an element that has started and not yet ended.
type graphMLElement struct {
	xml.StartElement
	line int
	// content is the text within the element so far.
	content []byte
	// node is the number of the node, if the element is one.
	node int
	// weight is an edge's best value for its weight so far, and rank is the weightRank of that attribute.
	weight string
	rank   int
}

func (e *graphMLElement) attribute(name string) string {
	for _, a := range e.Attr {
		if a.Name.Local == name {
			return a.Value
		}
	}
	return ""
}

func (b *builder) readGraphML(source *bufio.Reader) error {
	decoder := xml.NewDecoder(source)
	// Package text has already made the file UTF-8, whatever encoding it declares.
	decoder.CharsetReader = func(_ string, decoded io.Reader) (io.Reader, error) { return decoded, nil }
	r := graphMLReader{builder: b, names: map[graphMLKey]string{}}
	for {
		token, err := decoder.Token()
		line, _ := decoder.InputPos()
		if syntax, ok := errors.AsType[*xml.SyntaxError](err); ok {
			return b.errorf(line, "not valid XML: %s", strings.Replace(syntax.Msg, "unexpected EOF", "the file is cut off", 1))
		}
		if errors.Is(err, io.EOF) {
			if len(b.From) == 0 {
				b.Directed = r.directed // Otherwise the edges have settled it.
			}
			return b.checkDeclared()
		}
		switch token := token.(type) {
		case xml.StartElement:
			err = r.start(graphMLElement{StartElement: token, line: line})
		case xml.EndElement:
			err = r.end()
		case xml.CharData:
			e := r.parent(0)
			if holdsText(e.Name.Local) && len(e.content) < text.MaxLine {
				e.content = append(e.content, token...)
			}
		}
		if err != nil {
			return err
		}
	}
}

// holdsText recognizes the elements whose text is needed: two of GraphML's, and two for the labels of yEd.
func holdsText(element string) bool {
	return element == "data" || element == "default" || element == "NodeLabel" || element == "Label.Text"
}

// parent returns the innermost open element, or one so many further out.
func (r *graphMLReader) parent(levels int) *graphMLElement {
	if levels >= len(r.open) {
		return &graphMLElement{}
	}
	return &r.open[len(r.open)-1-levels]
}

func (r *graphMLReader) start(e graphMLElement) (err error) {
	name := e.Name.Local
	within := r.parent(0).Name.Local
	switch {
	case len(r.open) == 0 && name != "graphml":
		return r.errorf(e.line, "this XML is %s, not GraphML", name)
	case len(r.open) > maxNesting:
		return r.errorf(e.line, "elements are nested past the limit of %d", maxNesting)
	case name == "key":
		id := e.attribute("id")
		for _, scope := range []string{"", e.attribute("for")} {
			r.names[graphMLKey{scope, id}] = cmp.Or(e.attribute("attr.name"), id)
		}
	case name == "graph" && within == "graphml":
		if r.hasGraph {
			return r.errorf(e.line, "the file holds a second graph")
		}
		r.hasGraph = true
		r.directed = e.attribute("edgedefault") == "directed"
	case name == "hyperedge":
		return r.errorf(e.line, "hyperedges are not supported")
	case name == "node" && within == "graph" && e.attribute("id") == "":
		return r.errorf(e.line, "the node has no id")
	case name == "node" && within == "graph":
		e.node, err = r.declare(e.attribute("id"), e.line)
	}
	r.open = append(r.open, e)
	return err
}

func (r *graphMLReader) end() error {
	e := r.parent(0)
	parent := r.parent(1)
	defer func() { r.open = r.open[:len(r.open)-1] }()
	content := string(e.content)
	if content != "" && e.attribute("space") != "preserve" {
		content = strings.TrimSpace(content)
	}
	name := e.Name.Local
	within := parent.Name.Local
	switch {
	case name == "default":
		r.readDefault(parent, content)
	case name == "data":
		r.readData(e, parent, content)
	case name == "edge" && within == "graph":
		return r.readEdge(e)
	case r.options.FirstRules:
		// The first release read neither the defaults of nodes nor drawings.
	case name == "node" && within == "graph":
		for _, a := range r.nodeDefaults {
			r.fillIn(e.node, a.name, a.value)
		}
	default:
		r.readDrawing(e, content)
	}
	return nil
}

// nameOf returns the name of the attribute that a key stands for. A key that was never declared is its own name.
func (r *graphMLReader) nameOf(scope, id string) string {
	if r.options.FirstRules {
		scope = ""
	}
	if name, known := r.names[graphMLKey{scope, id}]; known {
		return name
	}
	return cmp.Or(r.names[graphMLKey{"", id}], id)
}

func (r *graphMLReader) readDefault(key *graphMLElement, content string) {
	scope := cmp.Or(key.attribute("for"), "all")
	name := r.nameOf(scope, key.attribute("id"))
	if r.options.FirstRules {
		if scope != "node" && r.weightRank(name) != notAWeight {
			r.defaultWeight = content
		}
		return
	}
	if content == "" {
		return
	}
	if (scope == "node" || scope == "all") && len(r.nodeDefaults) <= maxAttributes {
		r.nodeDefaults = append(r.nodeDefaults, namedValue{name, content})
	}
	if (scope == "edge" || scope == "all") && r.weightRank(name) > r.defaultRank {
		r.defaultWeight = content
		r.defaultRank = r.weightRank(name)
	}
}

func (r *graphMLReader) readData(e, owner *graphMLElement, content string) {
	if content == "" {
		return
	}
	scope := owner.Name.Local
	name := r.nameOf(scope, e.attribute("key"))
	switch {
	case scope == "node" && r.parent(2).Name.Local == "graph":
		r.attribute(owner.node, name, content)
	case scope == "edge":
		if rank := r.weightRank(name); rank > owner.rank {
			owner.weight = content
			owner.rank = rank
		}
	default:
		r.passOver("the " + scope + "'s " + name)
	}
}

func (r *graphMLReader) readEdge(e *graphMLElement) error {
	source, target := e.attribute("source"), e.attribute("target")
	if source == "" || target == "" {
		return r.errorf(e.line, "the edge lacks a source or a target")
	}
	weight := e.weight
	if weight == "" || r.defaultRank > e.rank {
		weight = r.defaultWeight
	}
	err := r.edge(r.node(source, e.line), r.node(target, e.line), weight, e.line)
	switch e.attribute("directed") {
	case "true":
		r.direct(true)
	case "false":
		r.direct(false)
	default:
		r.direct(r.directed)
	}
	return err
}

// readDrawing takes a node's label and place from the way that yEd draws it.
func (r *graphMLReader) readDrawing(e *graphMLElement, content string) {
	if !strings.Contains(e.Name.Space, "yworks") {
		return
	}
	r.passOver("yEd's drawing")
	// An edge, or a port of a node, can have a label too.
	for levels := range r.open {
		owner := r.parent(levels)
		switch owner.Name.Local {
		case "edge", "port", "graph":
			return
		case "node":
			if r.parent(levels+1).Name.Local == "graph" {
				r.readDrawnNode(owner.node, e, content)
			}
			return
		}
	}
}

func (r *graphMLReader) readDrawnNode(node int, e *graphMLElement, content string) {
	switch e.Name.Local {
	case "NodeLabel", "Label.Text", "Label":
		r.fillIn(node, "label", cmp.Or(content, e.attribute("Text")))
	case "Geometry", "RectD":
		r.fillIn(node, "x", cmp.Or(e.attribute("x"), e.attribute("X")))
		r.fillIn(node, "y", cmp.Or(e.attribute("y"), e.attribute("Y")))
	}
}

// fillIn gives a node a value that it lacks.
func (r *graphMLReader) fillIn(node int, name, value string) {
	if value != "" && !r.has(node, name) {
		r.attribute(node, name, value)
	}
}
