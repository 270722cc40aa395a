package network

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"github.com/epigpu/epigpu/internal/base/fault"
	"github.com/epigpu/epigpu/internal/format/text"
)

// A matrixReader makes an edge of every entry that is not 0, from its row to its column. Column i is node i.
type matrixReader struct {
	*builder
	matrixLayout
	weights   text.Column
	delimiter byte
	rows      int
	// rowLines has the line of each row, by its name.
	rowLines map[string]int
	// hasGaps says that some entry off the diagonal is blank, which is not to say that it is 0.
	hasGaps bool
	// missingLine is the first with such an entry as NA off the diagonal, or 0.
	missingLine int
}

func (b *builder) readMatrix(t *text.Table, layout matrixLayout) error {
	if layout.verdict == unfit {
		return fault.New("this is no matrix: expected as many rows of numbers as columns, or names for both, each given once")
	}
	r := &matrixReader{builder: b, matrixLayout: layout, delimiter: t.Delimiter(), rowLines: map[string]int{}}
	r.weights.Mark = text.DecimalMark(b.options.Decimal)
	if err := r.addColumns(); err != nil {
		return err
	}
	for range r.skipped {
		t.Next()
	}
	for t.Next() {
		if r.isFooter(t.Fields()) && (r.matchesNames || r.rows >= r.size) {
			r.note("line %d is taken for totals or a remark, and is left out", t.Line())
			continue
		}
		if err := r.readRow(t.Fields(), t.Line()); err != nil {
			return err
		}
	}
	if err := cmp.Or(t.Err(), r.weights.Finish(t.Delimiter())); err != nil {
		return err
	}
	if !r.matchesNames && r.rows < r.size {
		return t.Errorf("the matrix has %s and %d columns; is the file cut off, or does it need --format edges?", text.Count(r.rows, "row"), r.size)
	}
	// A matrix of 0 and 1 only says who is joined.
	if slices.ContainsFunc(r.weights.Values, func(weight float64) bool { return weight != 1 }) {
		r.Weights = r.weights.Values
		r.unweighted = 0
	}
	r.labelFromComment(t.Comments)
	r.describe()
	r.findDirection()
	return nil
}

func (r *matrixReader) addColumns() error {
	if !r.reserve(256 * r.size) {
		return r.refusal
	}
	r.unnamed = r.columns == nil && r.lead == 0
	for at := range r.size {
		name := strconv.Itoa(at)
		if r.columns != nil {
			name = r.columns[at]
		}
		if r.node(name, r.headerLine) != at {
			return r.errorf(r.headerLine, "the matrix has two columns for %s", name)
		}
	}
	return nil
}

// rowNode returns the node of the next row.
func (r *matrixReader) rowNode(name string, line int) (int, error) {
	at := r.rows
	r.rows++
	if !r.matchesNames && at >= r.size {
		return 0, r.errorf(line, "the matrix has more rows than its %d columns; if this is an edge list, give --format edges", r.size)
	}
	if r.lead == 0 {
		return at, nil
	}
	if name == "" {
		return 0, r.errorf(line, "the row has no name")
	}
	name = strings.Clone(plainID(name))
	if earlier := r.rowLines[canonical(name)]; earlier != 0 {
		return 0, r.errorf(line, "the node %s already has a row, on line %d", name, earlier)
	}
	r.rowLines[canonical(name)] = line
	if !r.matchesNames {
		// Of two names for a node, a number says less.
		if r.columns == nil || counts(r.columns) || !isDigits(name) {
			r.IDs[at] = name
		}
		return at, nil
	}
	if _, known := r.lookUp(canonical(name)); !known && at < r.size && unmangled(name) == unmangled(r.columns[at]) {
		r.IDs[at] = name
		return at, nil
	}
	return r.node(name, line), nil
}

func (r *matrixReader) readRow(fields []string, line int) error {
	from, err := r.rowNode(r.name(fields), line)
	if err != nil {
		return err
	}
	entries := r.entries(fields)
	if r.hasTotals && len(entries) == r.size+1 {
		entries = entries[:r.size]
	}
	// A row is short if its last cells are blank. Where spaces divide them, that can be so only in a triangle.
	short := len(entries) < r.size
	if len(entries) > r.size || short && r.delimiter == ' ' && !r.inTriangle(len(entries)) {
		return r.errorf(line, "the row has %d entries, and the matrix has %d columns", len(entries), r.size)
	}
	lacksOnlyDiagonal := from == r.size-1 && len(entries) == from
	if short && !lacksOnlyDiagonal {
		r.hasGaps = true
	}
	for to, entry := range entries {
		if entry == "0" {
			continue
		}
		if isBlank(entry) {
			r.hasGaps = r.hasGaps || to != from
			if to != from && len(entry) > 1 && r.missingLine == 0 {
				r.missingLine = line
			}
			continue
		}
		if err := r.readEntry(from, to, entry, line); err != nil {
			return err
		}
	}
	return nil
}

// inTriangle reports whether the last row, with so many entries, stops at the diagonal.
func (r *matrixReader) inTriangle(entries int) bool {
	return (entries == r.rows || entries == r.rows-1) && (r.hasGaps || r.rows == 1)
}

func (r *matrixReader) readEntry(from, to int, entry string, line int) error {
	if err := r.addWeight(&r.weights, truthAsNumber(entry), line); err != nil {
		return err
	}
	if last := len(r.weights.Values) - 1; r.weights.Values[last] == 0 {
		r.weights.Values = r.weights.Values[:last]
		return nil
	}
	return r.edge(from, to, "", line)
}

// labelFromComment takes labels from a comment with a word for each node, as NumPy writes a header.
func (r *matrixReader) labelFromComment(comments []string) {
	if !r.unnamed || len(comments) == 0 {
		return
	}
	if names := commentWords(comments[len(comments)-1]); len(names) == r.size {
		r.Attributes["label"] = names
	}
}

func (r *matrixReader) describe() {
	guessed := r.options.Format == "" && r.verdict < sure
	switch {
	case guessed && r.unnamed:
		r.note("this was read as a matrix of %d nodes, numbered from 0; --format edges reads it as an edge list", r.Nodes)
	case guessed:
		r.note("this was read as a matrix of %d nodes; --format edges reads it as an edge list", r.Nodes)
	}
	if r.Nodes != r.size || r.rows != r.size {
		r.note("the matrix's %s and %s are not the same nodes, and were matched by name", text.Count(r.rows, "row"), text.Count(r.size, "column"))
		r.noteNearMisses()
	}
	if r.missingLine > 0 {
		r.note("missing entries, as on line %d, are taken for 0", r.missingLine)
	}
	if r.hasTotals {
		r.note("the last column is taken for totals, and is left out")
	}
}

// findDirection keeps a symmetric matrix undirected. A full one that is not symmetric says that nothing goes
// back where it has a 0. One with gaps, such as a triangle, is like a table of its entries.
func (r *matrixReader) findDirection() {
	folded := r.foldIfSymmetric()
	if folded || !r.directionIsOpen() {
		return
	}
	full := !r.hasGaps && r.Nodes == r.size && r.rows == r.size
	if full {
		r.assumeDirected("the matrix is not symmetric, so it is directed: an entry goes from its row to its column")
	} else {
		r.inferDirection()
	}
}
