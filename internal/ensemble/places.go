package ensemble

import (
	"slices"

	"gonum.org/v1/gonum/floats"
)

// Places are the totals of the cities of a metapopulation, beside those that every node has. A place is a city, or a
// group of them. The numbers are sums over the runs. Those of stochastic runs are whole, so up to 2^53 they are exact.
type Places struct {
	// Cases has those of each city, first cases included.
	Cases []float64 `json:"cases,omitempty"`
	// Groups has a node for each group, which is reached when the first of its cities is.
	Groups []Node `json:"groups,omitempty"`
	// Series has a row for each sampling time, with the columns of each place in turn. A run that has ended counts with
	// its last row.
	Series []float64 `json:"series,omitempty"`
}

func newPlaces(schema Schema) (p Places) {
	if schema.Cities {
		p.Cases = make([]float64, schema.Nodes)
	}
	if schema.Cities && schema.Groups > 0 {
		p.Groups = make([]Node, schema.Groups)
	}
	return p
}

// AddSeries takes in the rows of more runs, which have some width.
func (p *Places) AddSeries(rows []float64, width int) {
	if len(rows) == 0 {
		return
	}
	if len(p.Series) == 0 {
		p.Series = slices.Clone(rows)
		return
	}
	for len(p.Series) < len(rows) {
		p.Series = append(p.Series, p.Series[len(p.Series)-width:]...)
	}
	for at := 0; at < len(p.Series); at += width {
		from := min(at, len(rows)-width)
		floats.Add(p.Series[at:at+width], rows[from:from+width])
	}
}

func (p *Places) merge(other *Places, width int) {
	floats.Add(p.Cases, other.Cases)
	for i, group := range other.Groups {
		p.Groups[i].merge(group)
	}
	p.AddSeries(other.Series, width)
}

// validPlaces reports whether the places have the shape of the schema, and a row for each sample of the time series.
func (t *Totals) validPlaces() bool {
	p, want := &t.Places, newPlaces(t.Schema)
	samples := 0
	if t.PlaceColumns != 0 {
		samples = t.samples()
	}
	isNegative := func(v float64) bool { return v < 0 }
	return len(p.Cases) == len(want.Cases) && len(p.Groups) == len(want.Groups) && len(p.Series) == samples*t.PlaceColumns &&
		!slices.ContainsFunc(p.Cases, isNegative) && !slices.ContainsFunc(p.Series, isNegative)
}
