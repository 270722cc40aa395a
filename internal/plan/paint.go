package plan

import (
	"cmp"
	"math"
	"slices"
	"sort"
	"strconv"

	"github.com/epigpu/epigpu/internal/base/fault"
	"github.com/epigpu/epigpu/internal/state/planes"
	"github.com/epigpu/epigpu/model"
)

// A Paint is a model.Paint in numbers. It moves some nodes, or the cells along a stroke, into a compartment.
type Paint struct {
	Time        float64
	Compartment int
	State       uint8
	// Nodes are those that are painted, on a graph.
	Nodes []int32

	// cases are the compartments that count toward the final size.
	cases []int
	// On a lattice, the stroke joins the points by straight lines, and reaches radius cells from those.
	points []cell
	radius int
}

// MakesCase reports whether painting someone who was in a compartment adds to the final size.
func (paint Paint) MakesCase(from int) bool {
	return slices.Contains(paint.cases, paint.Compartment) && !slices.Contains(paint.cases, from)
}

// TakesPaint reports whether the model has the key paint, and the plan has places to apply it to.
func (p *Plan) TakesPaint() bool {
	return TakesKey(p.Scenario, "paint") && (p.HasCells() || p.OnGraph())
}

// PlanPaints reads the paints, in order of time.
func (p *Plan) PlanPaints() error {
	p.Paints = nil
	for i, given := range p.Scenario.Paints {
		paint, err := p.readPaint("paint."+strconv.Itoa(i), given)
		if err != nil {
			return err
		}
		p.Paints = append(p.Paints, paint)
	}
	slices.SortStableFunc(p.Paints, func(a, b Paint) int { return cmp.Compare(a.Time, b.Time) })
	return nil
}

func (p *Plan) readPaint(key string, given model.Paint) (Paint, error) {
	c, err := p.Compartment(key, given.Compartment)
	if err != nil {
		return Paint{}, err
	}
	state := slices.Index(p.CompartmentOf, c) // In a compartment with stages, this is the first.
	switch {
	case state < 0:
		return Paint{}, p.Errorf(key, "nobody can be in %s", given.Compartment)
	case given.Time != math.Trunc(given.Time) && p.Stepped:
		return Paint{}, p.Errorf(key, "time %v is not a whole step", given.Time)
	case given.Radius != 0 && p.OnGraph():
		return Paint{}, p.Errorf(key, "a radius is for a lattice")
	case given.Radius < 0 || given.Radius > planes.MaxSide:
		return Paint{}, p.Errorf(key, "a radius is from 0 to %d, not %d", planes.MaxSide, given.Radius)
	case len(given.At) == 0:
		return Paint{}, p.Errorf(key, "at names no place")
	}
	paint := Paint{Time: given.Time, Compartment: c, State: uint8(state), cases: p.Cases, radius: given.Radius}
	for _, place := range given.At {
		if err := p.addPlace(&paint, key, place); err != nil {
			return Paint{}, err
		}
	}
	return paint, nil
}

// addPlace adds a node to a paint, or a point to its stroke.
func (p *Plan) addPlace(paint *Paint, key, place string) error {
	if p.OnGraph() {
		node, err := p.Graph.Find(place)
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
	byRow := func(a, b cell) int { return cmp.Compare(a.y, b.y) }
	top := slices.MinFunc(paint.points, byRow).y - paint.radius
	bottom := slices.MaxFunc(paint.points, byRow).y + paint.radius
	return max(top, 0), min(bottom+1, height)
}

// Each visits the cells of the stroke within the rows top..end-1, some more than once. A stroke stops at
// the edges, even of a wrapped lattice.
func (paint Paint) Each(width, top, end int, visit func(x, y int)) {
	r := paint.radius
	for i, b := range paint.points {
		a := paint.points[max(i-1, 0)] // The first segment is a single point.
		// Only the cells in the bounding box of the segment, widened by the radius, can be near it.
		firstX := max(min(a.x, b.x)-r, 0)
		lastX := min(max(a.x, b.x)+r, width-1)
		firstY := max(min(a.y, b.y)-r, top)
		lastY := min(max(a.y, b.y)+r, end-1)
		for y := firstY; y <= lastY; y++ {
			for x := firstX; x <= lastX; x++ {
				if nearSegment(cell{x, y}, a, b, r) {
					visit(x, y)
				}
			}
		}
	}
}

// nearSegment reports whether c is within r + 1/2 of the segment from a to b. It compares the squares of twice the
// distances, which are whole numbers.
func nearSegment(c, a, b cell, r int) bool {
	// These are the vectors from a to b, and from a to c.
	dx, dy := b.x-a.x, b.y-a.y
	cx, cy := c.x-a.x, c.y-a.y
	diameterSquared := (2*r + 1) * (2*r + 1)
	lengthSquared := dx*dx + dy*dy
	dot := cx*dx + cy*dy
	switch {
	case dot <= 0: // The nearest point is a.
		return 4*(cx*cx+cy*cy) <= diameterSquared
	case dot >= lengthSquared: // The nearest point is b.
		return nearSegment(c, b, b, r)
	}
	// The distance from the line is the cross product over the length. The square of that product may not fit an integer.
	twiceCross := float64(2 * (cx*dy - cy*dx))
	return twiceCross*twiceCross <= float64(diameterSquared)*float64(lengthSquared)
}

// Brushes names the compartments that a user would paint to infect, to immunize and to clear.
// Of several immune compartments it takes R, or else the first. A name is empty if the model has no such compartment.
func (p *Plan) Brushes() [3]string {
	immune := ""
	for c, name := range p.Compartments {
		isCase := c == p.FirstCase || slices.Contains(p.Cases, c)
		hasState := slices.Contains(p.CompartmentOf, c)
		isImmune := c != p.Susceptible && !isCase && hasState
		if isImmune && (immune == "" || name == "R") {
			immune = name
		}
	}
	return [3]string{p.Compartments[p.FirstCase], immune, p.Compartments[p.Susceptible]}
}
