package plan

import (
	"cmp"
	"math"
	"slices"
	"sort"
	"strconv"

	"github.com/epigpu/epigpu/internal/base/fault"
)

// A Paint is a model.Paint in numbers.
type Paint struct {
	Time        float64
	Compartment int
	State       uint8
	Nodes       []int32 // on a graph

	// cases are the compartments that count toward the final size.
	cases  []int
	points []cell
	radius int
}

// MakesCase reports whether painting someone who was in a compartment adds to the final size.
func (paint Paint) MakesCase(from int) bool {
	return slices.Contains(paint.cases, paint.Compartment) && !slices.Contains(paint.cases, from)
}

// PlanPaints reads the paints, in order of time.
func (p *Plan) PlanPaints() error {
	p.Paints = nil
	for i, given := range p.Scenario.Paints {
		key := "paint." + strconv.Itoa(i)
		c, err := p.Compartment(key, given.Compartment)
		if err != nil {
			return err
		}
		state := slices.Index(p.CompartmentOf, c) // of a compartment with stages, the first
		switch {
		case state < 0:
			return p.Errorf(key, "nobody can be in %s", given.Compartment)
		case given.Time != math.Trunc(given.Time) && p.Stepped:
			return p.Errorf(key, "time %v is not a whole step", given.Time)
		case given.Radius != 0 && p.OnGraph():
			return p.Errorf(key, "a radius is for a lattice")
		case len(given.At) == 0:
			return p.Errorf(key, "at names no place")
		}
		paint := Paint{Time: given.Time, Compartment: c, State: uint8(state), cases: p.Cases, radius: given.Radius}
		for _, place := range given.At {
			if err := p.addPlace(&paint, key, place); err != nil {
				return err
			}
		}
		p.Paints = append(p.Paints, paint)
	}
	slices.SortStableFunc(p.Paints, func(a, b Paint) int { return cmp.Compare(a.Time, b.Time) })
	return nil
}

func (p *Plan) addPlace(paint *Paint, key, place string) error {
	if p.OnGraph() {
		node, err := p.Graph.Names.Find(place)
		paint.Nodes = append(paint.Nodes, int32(node))
		return fault.Place(p.Scenario.Origin(key), err)
	}
	at, err := p.parseCell(key, place)
	paint.points = append(paint.points, at)
	return err
}

// PaintsBy returns the number of paints that are due by a time.
func (p *Plan) PaintsBy(time float64) int {
	return sort.Search(len(p.Paints), func(i int) bool { return p.Paints[i].Time > time })
}

// LastPaintTime returns the time of the last paint, or 0.
func (p *Plan) LastPaintTime() float64 {
	if len(p.Paints) == 0 {
		return 0
	}
	return p.Paints[len(p.Paints)-1].Time
}

// Rows returns the first row that the paint touches, and the row after its last.
func (paint Paint) Rows(height int) (from, to int) {
	byRow := func(a, b cell) int { return a.y - b.y }
	return max(slices.MinFunc(paint.points, byRow).y-paint.radius, 0), min(slices.MaxFunc(paint.points, byRow).y+paint.radius+1, height)
}

// Each visits the cells of the stroke within the rows top..end-1, some more than once. A stroke stops at
// the edges, even of a wrapped lattice.
func (paint Paint) Each(width, top, end int, visit func(x, y int)) {
	r := paint.radius
	for i, b := range paint.points {
		a := paint.points[max(i-1, 0)]
		for y := max(min(a.y, b.y)-r, top); y <= min(max(a.y, b.y)+r, end-1); y++ {
			for x := max(min(a.x, b.x)-r, 0); x <= min(max(a.x, b.x)+r, width-1); x++ {
				if near(cell{x, y}, a, b, r) {
					visit(x, y)
				}
			}
		}
	}
}

// near reports whether c is within r + 1/2 of the segment from a to b.
func near(c, a, b cell, r int) bool {
	dx := b.x - a.x
	dy := b.y - a.y
	cx := c.x - a.x
	cy := c.y - a.y
	reach, length := (2*r+1)*(2*r+1), dx*dx+dy*dy
	switch along := cx*dx + cy*dy; {
	case along <= 0:
		return 4*(cx*cx+cy*cy) <= reach
	case along >= length:
		return near(c, b, b, r)
	default:
		across := float64(2 * (cx*dy - cy*dx)) // its square may not fit an integer
		return across*across <= float64(reach)*float64(length)
	}
}

// Brushes names the compartments that a user would paint to infect, to immunize and to clear.
// A name is empty if the model has no such compartment.
func (p *Plan) Brushes() [3]string {
	immune := ""
	for c, name := range p.Compartments {
		isImmune := c != p.Susceptible && c != p.FirstCase && !slices.Contains(p.Cases, c) && slices.Contains(p.CompartmentOf, c)
		if isImmune && (immune == "" || name == "R") {
			immune = name
		}
	}
	return [3]string{p.Compartments[p.FirstCase], immune, p.Compartments[p.Susceptible]}
}
