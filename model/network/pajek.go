package network

import (
	"bufio"
	"cmp"
	"slices"
	"strings"

	"github.com/epigpu/epigpu/internal/base/fault"
	"github.com/epigpu/epigpu/internal/format/text"
)

// numbered returns the node that a field counts from 1, among so many from the node first on.
func numbered(t *text.Table, field string, first, count int) (int, error) {
	n, err := text.IntIn(field, 1, count)
	if err != nil {
		return 0, t.Errorf("the edge leads to the unknown node %q; they are numbered 1 to %d", field, count)
	}
	return first + n - 1, nil
}

// A pajekReader reads a network from its own file or from a project's.
type pajekReader struct {
	*builder
	table   *text.Table
	section string
	rows    int // of the section
	// firstMode is the number of vertices in the first mode of a two-mode network, and otherwise 0.
	firstMode int
	// twoModeMatrix says that the matrix has a row for each of those, and a column for each other vertex.
	twoModeMatrix bool
	// aside says that the sections belong to a partition, a vector or the like, and not to the network.
	// asideHasCount says that the next *Vertices is that one's count.
	aside, asideHasCount bool
}

func (b *builder) readPajek(source *bufio.Reader) error {
	r := &pajekReader{builder: b, table: text.NewWords(b.file, source)}
	for r.table.Next() {
		if err := r.readLine(); err != nil {
			return err
		}
	}
	if err := r.table.Err(); err != nil {
		return err
	}
	if r.section == "*vertices" && !r.aside {
		if r.rows > 0 && r.rows < r.Nodes {
			return r.table.Errorf("the file is cut off before its edges")
		}
		r.note("the file has no section of edges; is it cut off?")
	}
	return r.endSection()
}

func (r *pajekReader) readLine() error {
	if first := r.table.Field(0); strings.HasPrefix(first, "*") {
		if err := r.endSection(); err != nil {
			return err
		}
		r.section, _, _ = strings.Cut(strings.ToLower(first), ":")
		r.rows = 0
		return r.startSection()
	}
	r.rows++
	switch {
	case r.aside || r.section == "" || r.section == "*network":
		return nil
	case r.section == "*vertices":
		return r.readVertex()
	case r.section == "*matrix":
		return r.readMatrixRow(r.rows - 1)
	case strings.HasSuffix(r.section, "list"):
		return r.readList()
	}
	return r.readLink()
}

func (r *pajekReader) startSection() error {
	t := r.table
	switch r.section {
	case "*network", "*vertices":
		r.aside = r.asideHasCount && r.section == "*vertices"
		r.asideHasCount = false
		if r.aside {
			return nil
		}
		if r.Nodes > 0 {
			return t.Errorf("the file holds a second network")
		}
		if r.section == "*vertices" {
			return r.startVertices()
		}
	case "*edges", "*arcs", "*edgeslist", "*arcslist", "*matrix":
		r.aside = false
	case "*events":
		return t.Errorf("the section %s is not supported", t.Field(0))
	default:
		if near := fault.Nearest(r.section, []string{"*edges", "*arcs", "*edgeslist", "*arcslist", "*matrix"}); near != "" {
			return t.Errorf("the section %s is not supported; did you mean %s?", t.Field(0), near)
		}
		if !slices.Contains(r.unread, r.section) {
			r.note("the section %s is passed over", t.Field(0))
		}
		r.passOver(r.section)
		r.aside = true
		r.asideHasCount = slices.Contains([]string{"*partition", "*vector", "*permutation", "*cluster", "*hierarchy"}, r.section)
	}
	return nil
}

func (r *pajekReader) startVertices() error {
	t := r.table
	n, err := text.Int(t.Field(1))
	if err != nil || n < 0 {
		return t.Errorf("expected the number of vertices")
	}
	r.firstMode, _ = text.IntIn(t.Field(2), 1, n-1) // with no such number, there is one mode
	return r.number(n, t.Line())
}

// matrixSize returns its rows and columns.
func (r *pajekReader) matrixSize() (rows, columns int) {
	if r.twoModeMatrix {
		return r.firstMode, r.Nodes - r.firstMode
	}
	return r.Nodes, r.Nodes
}

func (r *pajekReader) endSection() error {
	if rows, _ := r.matrixSize(); r.section == "*matrix" && r.rows != rows {
		return r.table.Errorf("the matrix has %d rows of %d", r.rows, rows)
	}
	return nil
}

func (r *pajekReader) readVertex() error {
	t := r.table
	node, err := text.IntIn(t.Field(0), 1, r.Nodes)
	if err != nil {
		return t.Errorf("expected a vertex from 1 to %d, not %q", r.Nodes, t.Field(0))
	}
	label := t.Field(1)
	if !r.options.FirstRules {
		label = r.unescaped(label)
	}
	r.attribute(node-1, "label", label)
	if text.IsNumber(t.Field(2)) && text.IsNumber(t.Field(3)) {
		r.attribute(node-1, "x", t.Field(2))
		r.attribute(node-1, "y", t.Field(3))
	}
	return nil
}

// link returns the fields of a line of links, without the number of their relation, as in "2: 1 5".
func (r *pajekReader) link() text.Row {
	fields := r.table.Fields()
	if strings.HasSuffix(fields[0], ":") {
		fields = fields[1:]
	}
	return text.Row{Fields: fields}
}

func (r *pajekReader) readLink() error {
	link, weight := r.link(), ""
	// Anything else after the ends is a drawing attribute, such as c Blue.
	if third := link.Field(2); third != "" && (isDigits(third) || text.IsNumber(third)) {
		weight = strings.Replace(third, ",", ".", 1)
	}
	return r.connect(link.Field(0), link.Field(1), weight)
}

// readList ignores the sign of an id, as igraph does.
func (r *pajekReader) readList() error {
	link := r.link()
	source := strings.TrimPrefix(link.Field(0), "-")
	if _, err := numbered(r.table, source, 0, r.Nodes); err != nil {
		return err
	}
	for _, target := range link.Fields[1:] {
		if err := r.connect(source, strings.TrimPrefix(target, "-"), ""); err != nil {
			return err
		}
	}
	return nil
}

func (r *pajekReader) connect(source, target, weight string) error {
	from, badSource := numbered(r.table, source, 0, r.Nodes)
	to, badTarget := numbered(r.table, target, 0, r.Nodes)
	if err := cmp.Or(badSource, badTarget); err != nil {
		return err
	}
	err := r.edge(from, to, weight, r.table.Line())
	r.direct(strings.HasPrefix(r.section, "*arcs"))
	return err
}

func (r *pajekReader) readMatrixRow(row int) error {
	t := r.table
	if row == 0 {
		r.twoModeMatrix = r.firstMode > 0 && len(t.Fields()) != r.Nodes
	}
	rows, columns := r.matrixSize()
	if len(t.Fields()) < columns || len(t.Fields()) > columns && !r.twoModeMatrix || row >= rows {
		return t.Errorf("expected a matrix of %d rows and %d columns", rows, columns)
	}
	if len(t.Fields()) > columns && row == 0 {
		r.note("the second mode has %d vertices, so the matrix's later columns are passed over", columns)
	}
	r.Directed = r.Directed || !r.twoModeMatrix
	for column, field := range t.Fields()[:columns] {
		if v, err := text.Float(field); err == nil && v == 0 {
			continue
		}
		if err := r.edge(row, r.Nodes-columns+column, field, t.Line()); err != nil {
			return err
		}
		r.direct(!r.twoModeMatrix)
	}
	return nil
}
