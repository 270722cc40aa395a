package network

import (
	"bufio"
	"cmp"
	"slices"
	"strings"

	"github.com/epigpu/epigpu/internal/base/fault"
	"github.com/epigpu/epigpu/internal/format/text"
)

// numbered returns the node that a field names by its number from 1, among count nodes that start at first.
func numbered(t *text.Table, field string, first, count int) (int, error) {
	n, err := text.IntIn(field, 1, count)
	if err != nil {
		return 0, t.Errorf("the edge leads to the unknown node %q; they are numbered 1 to %d", field, count)
	}
	return first + n - 1, nil
}

// A pajekReader reads a network in Pajek's format, from its own .net file or from a project's .paj file. A line that
// starts with * opens a section: first *Vertices, and then undirected *Edges, directed *Arcs, lists of either, or a
// *Matrix. Vertices are numbered from 1.
type pajekReader struct {
	*builder
	table *text.Table
	// section is the keyword of the current section, in lower case, and rows counts its lines so far.
	section string
	rows    int
	// firstMode is the number of vertices in the first mode of a two-mode (bipartite) network, and otherwise 0.
	firstMode int
	// twoModeMatrix says that the matrix has a row for each of those, and a column for each other vertex.
	twoModeMatrix bool
	// skipping says that the sections belong to a partition, a vector or the like, and not to the network.
	// skipsVertices says that the next *Vertices gives the length of such an object, and starts no network.
	skipping, skipsVertices bool
}

var (
	pajekLinkSections = []string{"*edges", "*arcs", "*edgeslist", "*arcslist", "*matrix"}
	// pajekObjects are the other things in a project that have a *Vertices line of their own.
	pajekObjects = []string{"*partition", "*vector", "*permutation", "*cluster", "*hierarchy"}
)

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
	if r.section == "*vertices" && !r.skipping {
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
	case r.skipping || r.section == "" || r.section == "*network":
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
	switch {
	case r.section == "*vertices" && r.skipsVertices:
		r.skipping = true
		r.skipsVertices = false
	case r.section == "*network", r.section == "*vertices":
		r.skipping = false
		r.skipsVertices = false
		if r.Nodes > 0 {
			return t.Errorf("the file holds a second network")
		}
		if r.section == "*vertices" {
			return r.startVertices()
		}
	case slices.Contains(pajekLinkSections, r.section):
		r.skipping = false
	case r.section == "*events":
		return t.Errorf("the section %s is not supported", t.Field(0))
	default:
		if near := fault.Nearest(r.section, pajekLinkSections); near != "" {
			return t.Errorf("the section %s is not supported; did you mean %s?", t.Field(0), near)
		}
		if !slices.Contains(r.unread, r.section) {
			r.note("the section %s is passed over", t.Field(0))
		}
		r.passOver(r.section)
		r.skipping = true
		r.skipsVertices = slices.Contains(pajekObjects, r.section)
	}
	return nil
}

func (r *pajekReader) startVertices() error {
	t := r.table
	n, err := text.Int(t.Field(1))
	if err != nil || n < 0 {
		return t.Errorf("expected the number of vertices")
	}
	r.firstMode, _ = text.IntIn(t.Field(2), 1, n-1) // Without such a number there is one mode.
	return r.number(n, t.Line())
}

// matrixSize returns the numbers of rows and columns that a *Matrix must have.
func (r *pajekReader) matrixSize() (rows, columns int) {
	if r.twoModeMatrix {
		return r.firstMode, r.Nodes - r.firstMode
	}
	return r.Nodes, r.Nodes
}

func (r *pajekReader) endSection() error {
	rows, _ := r.matrixSize()
	if r.section == "*matrix" && r.rows != rows {
		return r.table.Errorf("the matrix has %d rows of %d", r.rows, rows)
	}
	return nil
}

// readVertex reads a vertex's number, its label, and perhaps its position.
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
	link := r.link()
	weight := ""
	// Anything else after the ends is a drawing attribute, such as c Blue.
	if third := link.Field(2); third != "" && (isDigits(third) || text.IsNumber(third)) {
		weight = strings.Replace(third, ",", ".", 1)
	}
	return r.connect(link.Field(0), link.Field(1), weight)
}

// readList reads a vertex and all its neighbors. It ignores the sign of an id, as igraph does.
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

// isZero recognizes an entry of a matrix that stands for no edge.
func isZero(entry string) bool {
	value, err := text.Float(entry)
	return err == nil && value == 0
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
	tooShort := len(t.Fields()) < columns
	tooLong := len(t.Fields()) > columns
	if row >= rows || tooShort || tooLong && !r.twoModeMatrix {
		return t.Errorf("expected a matrix of %d rows and %d columns", rows, columns)
	}
	if tooLong && row == 0 {
		r.note("the second mode has %d vertices, so the matrix's later columns are passed over", columns)
	}
	r.Directed = r.Directed || !r.twoModeMatrix
	for column, field := range t.Fields()[:columns] {
		if isZero(field) {
			continue
		}
		if err := r.edge(row, r.Nodes-columns+column, field, t.Line()); err != nil {
			return err
		}
		r.direct(!r.twoModeMatrix)
	}
	return nil
}
