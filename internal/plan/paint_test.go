package plan_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/epigpu/epigpu/model"
)

// distance returns the distance from a point to a segment, by projecting it onto the line.
func distance(point, a, b complex128) float64 {
	nearest := a
	if a != b {
		along := real((point - a) / (b - a))
		nearest += complex(min(max(along, 0), 1), 0) * (b - a)
	}
	return math.Hypot(real(point-nearest), imag(point-nearest))
}

func TestStrokesAgainstGeometry(t *testing.T) {
	const width, height = 17, 13
	base := planOf(t, "lattice size=17x13 "+sir)
	r := rand.New(rand.NewPCG(1, 2))
	for range 300 {
		stroke := model.Paint{Compartment: "I", Radius: r.IntN(5)}
		var points []complex128
		for range 1 + r.IntN(3) {
			x, y := r.IntN(width), r.IntN(height)
			points = append(points, complex(float64(x), float64(y)))
			stroke.At = append(stroke.At, fmt.Sprintf("%d,%d", x, y))
		}
		p, err := base.WithPaint(stroke)
		ok(t, err)
		// The stroke is painted in two bands of rows.
		var got, want [height][width]bool
		cut := r.IntN(height + 1)
		for _, band := range [][2]int{{0, cut}, {cut, height}} {
			p.Paints[0].Each(width, band[0], band[1], func(x, y int) {
				got[y][x] = true
				if y < band[0] || y >= band[1] {
					t.Fatalf("%v: row %d is outside the band %v", stroke, y, band)
				}
			})
		}
		top, end := height, 0
		for y := range height {
			for x := range width {
				for i, b := range points {
					if distance(complex(float64(x), float64(y)), points[max(i-1, 0)], b) <= float64(stroke.Radius)+0.5+1e-9 {
						want[y][x] = true
						top = min(top, y)
						end = y + 1
					}
				}
			}
		}
		if got != want {
			t.Fatalf("%v covers the wrong cells", stroke)
		}
		from, to := p.Paints[0].Rows(height)
		equal(t, "the rows", [2]int{from, to}, [2]int{top, end})
	}
	equal(t, "the paints of the first plan", len(base.Paints)+len(base.Scenario.Paints), 0)
}

func TestPaintsAreInOrderOfTime(t *testing.T) {
	p := planOf(t, network, paint(5, "R", 0, "3", "7"), paint(2, "I", 0, "1"), paint(5, "S", 0, "0"))
	var order []string
	for _, paint := range p.Paints {
		order = append(order, fmt.Sprint(paint.Time, " ", p.Compartments[paint.Compartment], " ", paint.Nodes))
	}
	equal(t, "the paints", order, []string{"2 I [1]", "5 R [3 7]", "5 S [0]"})
	equal(t, "those due", []int{p.PaintsBy(1), p.PaintsBy(2), p.PaintsBy(4), p.PaintsBy(5)}, []int{0, 1, 1, 3})
	equal(t, "the last time", p.LastPaintTime(), 5)
	equal(t, "the first immune stage", planOf(t, "gh size=3", paint(0, "R", 0, "1,1")).Paints[0].State, 6)
	equal(t, "a time between steps", planOf(t, cities, paint(2.5, "I", 0, "1")).LastPaintTime(), 2.5)
}

func TestPaintMakesACaseOnlyOfSomeoneWhoIsNotOne(t *testing.T) {
	p := planOf(t, "lattice size=3 "+seir, paint(0, "I", 0, "1,1"), paint(0, "R", 0, "1,1"))
	for from, want := range []bool{true, false, false, true} {
		equal(t, "to I from "+p.Compartments[from], p.Paints[0].MakesCase(from), want)
		equal(t, "to R from "+p.Compartments[from], p.Paints[1].MakesCase(from), false)
	}
}

func TestPaintsThatCannotBeApplied(t *testing.T) {
	refused(t, `there is no compartment "X"`, lattice, paint(0, "X", 0, "1,1"))
	refused(t, "nobody can be in R", "gh size=3 immune-steps=0", paint(0, "R", 0, "1,1"))
	refused(t, "time 0.5 is not a whole step", lattice, paint(0.5, "I", 0, "1,1"))
	refused(t, "10,1 is off the grid", lattice, paint(0, "I", 0, "1,1", "10,1"))
	refused(t, "a radius is for a lattice", network, paint(0, "I", 1, "1"))
	refused(t, "77", network, paint(0, "I", 0, "77"))
	_, err := planOf(t, lattice).WithPaint(model.Paint{Compartment: "I"})
	badInput(t, err, "at names no place")
}

func TestBrushes(t *testing.T) {
	const keys = "lattice size=3"
	equal(t, "seir", planOf(t, keys+" "+seir).Brushes(), [3]string{"I", "R", "S"})
	equal(t, "no immunity", planOf(t, keys, disease("S I 1 I", "I S 1")).Brushes(), [3]string{"I", "", "S"})
	equal(t, "R among others", planOf(t, keys, disease("S I 1 I", "I D .1", "I R .1", "I V .1")).Brushes(), [3]string{"I", "R", "S"})
	equal(t, "no R", planOf(t, keys, disease("S I 1 I", "I D .1", "I V .1")).Brushes(), [3]string{"I", "D", "S"})
	equal(t, "an automaton", planOf(t, "gh size=3").Brushes(), [3]string{"I", "R", "S"})
	equal(t, "no immune stage", planOf(t, "gh size=3 immune-steps=0").Brushes(), [3]string{"I", "", "S"})
}
