package model

import (
	"strconv"

	"github.com/epigpu/epigpu/internal/format/document"
	"github.com/epigpu/epigpu/internal/state/planes"
)

// A Paint moves chosen cells or nodes into a compartment during a run, as the mouse does in the window.
type Paint struct {
	// Time is when the paint is applied. The state and the sample at that time already include it.
	Time        float64
	Compartment string
	// At holds the points, each "X,Y", that a stroke on a lattice joins by straight lines. On a graph it names nodes.
	At []string
	// Radius is how far, in cells, the paint reaches from the stroke.
	Radius int
}

var paintKey = key{
	Key: Key{Name: "paint"},
	read: func(s *Scenario, n *document.Node) error {
		s.Paints = nil
		for i, entry := range n.Elements() {
			paint, err := readPaint(entry)
			if err != nil {
				return err
			}
			s.Paints = append(s.Paints, paint)
			put(&s.origins, "paint."+strconv.Itoa(i), entry.Where)
		}
		return nil
	},
	write: func(s *Scenario) *document.Node {
		list := &document.Node{Kind: document.List}
		for _, paint := range s.Paints {
			entry := document.NewTable().
				Put("time", document.Float(paint.Time)).
				Put("compartment", document.Text(paint.Compartment)).
				Put("at", document.Texts(paint.At))
			if paint.Radius != 0 {
				entry.Put("radius", document.Int(paint.Radius))
			}
			list.Items = append(list.Items, entry)
		}
		return list
	},
}

func readPaint(n *document.Node) (paint Paint, err error) {
	if err := n.Expect([]string{"time", "compartment", "at"}, "radius"); err != nil {
		return paint, err
	}
	if paint.Time, err = document.Parse(n.Get("time"), nonNegative); err != nil {
		return paint, err
	}
	if paint.Compartment, err = n.Get("compartment").Scalar(); err != nil {
		return paint, err
	}
	if radius := n.Get("radius"); radius != nil {
		if paint.Radius, err = document.Parse(radius, whole(0, planes.MaxSide)); err != nil {
			return paint, err
		}
	}
	paint.At, err = readPlaces(n.Get("at"))
	return paint, err
}
