package network

import (
	"bufio"
	"cmp"
	"strings"

	"github.com/epigpu/epigpu/internal/text"
)

// numbered returns the node that a field counts from 1, among so many from the node first on.
func numbered(t *text.Table, field string, first, count int) (int, error) {
	n, err := text.IntIn(field, 1, count)
	if err != nil {
		return 0, t.Errorf("the edge leads to the unknown node %q; they are numbered 1 to %d", field, count)
	}
	return first + n - 1, nil
}

func (b *builder) readPajek(source *bufio.Reader) error {
	t := text.NewWords(b.file, source)
	section, rows := "", 0
	for t.Next() {
		var err error
		switch fields := t.Fields(); {
		case strings.HasPrefix(fields[0], "*"):
			err = b.endPajekSection(t, section, rows)
			section, rows = strings.ToLower(fields[0]), 0
			err = cmp.Or(err, b.startPajekSection(t, section))
		case section == "*vertices":
			err = b.pajekVertex(t)
		case section == "*matrix":
			err = b.pajekMatrixRow(t, rows)
		case section != "" && section != "*network":
			err = b.pajekLinks(t, section)
		}
		if err != nil {
			return err
		}
		if !strings.HasPrefix(t.Fields()[0], "*") {
			rows++
		}
	}
	if section == "*vertices" && t.Err() == nil {
		return t.Errorf("the file is cut off before its edges")
	}
	return cmp.Or(t.Err(), b.endPajekSection(t, section, rows))
}

func (b *builder) startPajekSection(t *text.Table, section string) error {
	switch section {
	case "*network", "*vertices":
		if b.Nodes > 0 {
			return t.Errorf("the file holds a second network")
		}
		if section == "*network" {
			return nil
		}
		n, err := text.Int(t.Field(1))
		if err != nil || n < 0 {
			return t.Errorf("expected the number of vertices")
		}
		return b.number(n, t.Line())
	case "*edges", "*arcs", "*edgeslist", "*arcslist", "*matrix":
		return nil
	}
	return t.Errorf("the section %s is not supported", t.Field(0))
}

func (b *builder) endPajekSection(t *text.Table, section string, rows int) error {
	if section == "*matrix" && rows != b.Nodes {
		return t.Errorf("the matrix has %d rows of %d", rows, b.Nodes)
	}
	return nil
}

func (b *builder) pajekVertex(t *text.Table) error {
	node, err := text.IntIn(t.Field(0), 1, b.Nodes)
	if err != nil {
		return t.Errorf("expected a vertex from 1 to %d, not %q", b.Nodes, t.Field(0))
	}
	if b.attribute(node-1, "label", t.Field(1)); text.IsNumber(t.Field(2)) && text.IsNumber(t.Field(3)) {
		b.attribute(node-1, "x", t.Field(2))
		b.attribute(node-1, "y", t.Field(3))
	}
	return nil
}

func (b *builder) pajekLinks(t *text.Table, section string) error {
	from, err := numbered(t, t.Field(0), 0, b.Nodes)
	targets, weight := t.Fields()[1:], ""
	if !strings.HasSuffix(section, "list") {
		// Anything else after the ends is a drawing attribute, such as c Blue.
		if targets = []string{t.Field(1)}; text.IsNumber(t.Field(2)) {
			weight = strings.Replace(t.Field(2), ",", ".", 1)
		}
	}
	for i := 0; i < len(targets) && err == nil; i++ {
		var to int
		if to, err = numbered(t, targets[i], 0, b.Nodes); err == nil {
			err = b.edge(from, to, weight, t.Line())
			b.direct(strings.HasPrefix(section, "*arcs"))
		}
	}
	return err
}

func (b *builder) pajekMatrixRow(t *text.Table, row int) error {
	if len(t.Fields()) != b.Nodes || row >= b.Nodes {
		return t.Errorf("expected a matrix of %d rows and columns", b.Nodes)
	}
	b.Directed = true
	for column, field := range t.Fields() {
		if v, err := text.Float(field); err != nil || v != 0 {
			if err := b.edge(row, column, field, t.Line()); err != nil {
				return err
			}
		}
	}
	return nil
}
