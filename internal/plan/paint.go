package plan

import (
	"cmp"
	"math"
	"slices"
	"sort"
	"strconv"

	"github.com/epigpu/epigpu/internal/base/fault"
	"github.com/epigpu/epigpu/internal/state/planes"
)

// A Paint is a model.Paint in numbers.
type Paint struct {
	Time        float64
	Compartment int
	State       uint8
	Nodes       []int32 // on a graph

	points []cell
	radius int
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
		state := slices.Index(p.CompartmentOf(), c) // for gh, the compartment's first stage
		switch {
		case state < 0:
			return p.Errorf(key, "nobody can be in %s", given.Compartment)
		case given.Time != math.Trunc(given.Time) && p.Contact == nil && p.Cities == nil && p.Continuous == nil:
			return p.Errorf(key, "time %v is not a whole step", given.Time)
		case given.Radius != 0 && p.Graph != nil:
			return p.Errorf(key, "a radius is for a lattice")
		case len(given.At) == 0:
			return p.Errorf(key, "at names no place")
		}
		paint := Paint{Time: given.Time, Compartment: c, State: uint8(state), radius: given.Radius}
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
	if p.Graph != nil {
		node, err := p.Graph.Names.Find(place)
		paint.Nodes = append(paint.Nodes, int32(node))
		return fault.Place(p.Scenario.Origin(key), err)
	}
	at, err := p.parseCell(key, place)
	paint.points = append(paint.points, at)
	return err
}

// CompartmentOf returns the compartment of each state that a cell or a node can be in.
func (p *Plan) CompartmentOf() []int {
	if p.Nodes != nil {
		return p.Nodes.CompartmentOf
	}
	if p.Cities != nil {
		all := make([]int, len(p.Compartments))
		for c := range all {
			all[c] = c
		}
		return all
	}
	return p.Lattice().CompartmentOf
}

// PaintsAt returns the paints of a step, and the next step that has any, or else MaxSteps.
func (p *Plan) PaintsAt(step int) (paints []Paint, next int) {
	from := sort.Search(len(p.Paints), func(i int) bool { return p.Paints[i].Time >= float64(step) })
	to := p.PaintsBy(float64(step))
	next = MaxSteps
	if to < len(p.Paints) {
		next = int(min(p.Paints[to].Time, MaxSteps))
	}
	return p.Paints[from:to], next
}

// NextPaint returns the time of the paint after so many, which may be never.
func (p *Plan) NextPaint(applied int) float64 {
	if applied < len(p.Paints) {
		return p.Paints[applied].Time
	}
	return math.Inf(1)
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

// Apply paints a grid that holds the rows from row top on. It calls changed with each old compartment.
func (paint Paint) Apply(c *Cells, band *planes.Grid, top int, changed func(old int)) {
	paint.Each(band.Width, top, top+band.Height, func(x, y int) {
		if old := band.At(x, y-top); old != paint.State && c.CompartmentOf[old] != Nobody {
			band.Set(x, y-top, paint.State)
			changed(c.CompartmentOf[old])
		}
	})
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
func (p *Plan) Brushes() (names [3]string) {
	if p.Disease == nil {
		names = [3]string{"I", "R", "S"}
		if p.GH != nil && p.GH.Immune == 0 {
			names[1] = ""
		}
		return names
	}
	names[0], names[2] = p.Compartments[p.Disease.FirstCase], p.Compartments[p.Disease.Susceptible]
	for c, name := range p.Compartments {
		if c != p.Disease.Susceptible && !slices.Contains(p.Cases, c) && (names[1] == "" || name == "R") {
			names[1] = name
		}
	}
	return names
}
