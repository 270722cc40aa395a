package network

import (
	"bufio"
	"cmp"
	"encoding/xml"
	"errors"
	"io"
	"strings"

	"github.com/epigpu/epigpu/internal/text"
)

type graphMLReader struct {
	*builder
	// names maps the id of each key to its attribute's name.
	names         map[string]string
	defaultWeight string
	directed      bool
	graphs        int
	open          []graphMLElement
}

// A graphMLElement is an element that has started and not yet ended.
type graphMLElement struct {
	xml.StartElement
	line, node int
	content    []byte
	weight     string
	rank       int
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
	decoder.CharsetReader = func(_ string, decoded io.Reader) (io.Reader, error) { return decoded, nil }
	r := graphMLReader{builder: b, names: map[string]string{}}
	for {
		token, err := decoder.Token()
		line, _ := decoder.InputPos()
		if syntax, ok := errors.AsType[*xml.SyntaxError](err); ok {
			return b.errorf(line, "not valid XML: %s", strings.Replace(syntax.Msg, "unexpected EOF", "the file is cut off", 1))
		}
		if errors.Is(err, io.EOF) {
			return b.checkDeclared()
		}
		switch token := token.(type) {
		case xml.StartElement:
			err = r.start(graphMLElement{StartElement: token, line: line})
		case xml.EndElement:
			err = r.end()
		case xml.CharData:
			if e := r.parent(0); (e.Name.Local == "data" || e.Name.Local == "default") && len(e.content) < text.MaxLine {
				e.content = append(e.content, token...)
			}
		}
		if err != nil {
			return err
		}
	}
}

// parent returns the innermost open element, or one so many further out.
func (r *graphMLReader) parent(levels int) *graphMLElement {
	if levels >= len(r.open) {
		return &graphMLElement{}
	}
	return &r.open[len(r.open)-1-levels]
}

func (r *graphMLReader) start(e graphMLElement) (err error) {
	switch name, within := e.Name.Local, r.parent(0).Name.Local; {
	case len(r.open) == 0 && name != "graphml":
		return r.errorf(e.line, "this XML is %s, not GraphML", name)
	case len(r.open) > maxNesting:
		return r.errorf(e.line, "elements are nested past the limit of %d", maxNesting)
	case name == "key":
		r.names[e.attribute("id")] = cmp.Or(e.attribute("attr.name"), e.attribute("id"))
	case name == "graph" && within == "graphml":
		if r.graphs++; r.graphs > 1 {
			return r.errorf(e.line, "the file holds a second graph")
		}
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
	e, parent := r.parent(0), r.parent(1)
	defer func() { r.open = r.open[:len(r.open)-1] }()
	content := strings.TrimSpace(string(e.content))
	switch name, within := e.Name.Local, parent.Name.Local; {
	case name == "default" && parent.attribute("for") != "node" && r.weightRank(r.names[parent.attribute("id")]) > 0:
		r.defaultWeight = content
	case name == "data" && content != "":
		key := cmp.Or(r.names[e.attribute("key")], e.attribute("key"))
		if within == "node" && r.parent(2).Name.Local == "graph" {
			r.attribute(parent.node, key, content)
		} else if within == "edge" && r.weightRank(key) > parent.rank {
			parent.weight, parent.rank = content, r.weightRank(key)
		}
	case name == "edge" && within == "graph":
		source, target := e.attribute("source"), e.attribute("target")
		if source == "" || target == "" {
			return r.errorf(e.line, "the edge lacks a source or a target")
		}
		err := r.edge(r.node(source, e.line), r.node(target, e.line), cmp.Or(e.weight, r.defaultWeight), e.line)
		r.direct(e.attribute("directed") == "true" || r.directed && e.attribute("directed") != "false")
		return err
	}
	return nil
}
