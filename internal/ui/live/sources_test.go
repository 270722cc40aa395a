package live

import (
	"image/color"
	"math"
	"slices"
	"testing"

	"github.com/epigpu/epigpu/cpu"
	"github.com/epigpu/epigpu/internal/state/palette"
	"github.com/epigpu/epigpu/internal/state/planes"
	"github.com/epigpu/epigpu/internal/testkit"
	"github.com/epigpu/epigpu/internal/ui/layout"
)

var sirColors = palette.Compartments([]string{"S", "I", "R"})

// path returns the key of the graph a - b - c - d.
func path(t *testing.T) string { return "graph=" + testkit.File(t, "path.txt", "a b\nb c\nc d\n") }

// twoTowns returns the keys of Ayr, with 1000 people, and Bude, with 3000.
func twoTowns(t *testing.T) []string {
	return []string{
		"graph=" + testkit.File(t, "links.csv", "from,to,weight\nAyr,Bude,10\n"),
		"node-table=" + testkit.File(t, "towns.csv", "id,population\nAyr,1000\nBude,3000\n"),
	}
}

func TestTheTextUnderThePointer(t *testing.T) {
	// With beta and gamma 1, each step infects all susceptible neighbors, and every case recovers.
	const certain = " beta=1 gamma=1 "
	for _, c := range []struct {
		keys  string
		more  []string
		steps int
		want  map[Site]string
	}{
		{keys: "lattice size=70x9 source=66,7" + certain, steps: 1, want: map[Site]string{
			{X: 66, Y: 7}: "cell 66,7: R", {X: 66, Y: 8}: "cell 66,8: I", {X: 7, Y: 7}: "cell 7,7: S",
		}},
		// Where all are infected and nobody moves, I = exp(-t), which is 0.3679 at the time 1.
		{keys: "diffusion size=6x4 diffusion=I=0 source=5,3 every=1 dt=.0001" + certain, steps: 1, want: map[Site]string{
			{X: 5, Y: 3}: "cell 5,3:  I 0.3679  R 0.6321", {X: 5, Y: 2}: "cell 5,2:  S 1",
		}},
		{keys: "network source=a" + certain, more: []string{path(t)}, steps: 1, want: map[Site]string{
			{X: 0}: "node a, of degree 1: R", {X: 1}: "node b, of degree 2: I", {X: 3}: "node d, of degree 1: S",
		}},
		{keys: "contact source=c" + certain, more: []string{path(t)}, want: map[Site]string{
			{X: 2}: "node c, of degree 2: I",
		}},
		{keys: "metapop source=Bude init=I=20" + certain, more: twoTowns(t), want: map[Site]string{
			{X: 0}: "city Ayr:  S 1,000", {X: 1}: "city Bude:  S 2,980  I 20",
		}},
		{keys: "metapop source=Bude init=I=20 deterministic=true" + certain, more: twoTowns(t), want: map[Site]string{
			{X: 1}: "city Bude:  S 2,980  I 20",
		}},
	} {
		watch(t, Setup{Plan: testkit.Plan(t, c.keys, c.more...)}, func(v *viewer) {
			v.steps(c.steps)
			for site, want := range c.want {
				v.PointAt(&site)
				if got := v.look().Pointed; got != want {
					v.t.Errorf("%s: got %q, want %q", c.keys, got, want)
				}
			}
			v.PointAt(nil)
			if got := v.look().Pointed; got != "" {
				v.t.Errorf("%s: nothing is described as %q", c.keys, got)
			}
		})
	}
}

func TestABrushShowsAtOnce(t *testing.T) {
	// A radius of 1 reaches the cells within 1.5 of the middle, which are 3 by 3.
	for _, keys := range []string{"lattice size=10 init=I=0", "diffusion size=10 diffusion=I=1 init=I=0"} {
		watch(t, Setup{Plan: testkit.Plan(t, keys+" beta=.5 gamma=.5")}, func(v *viewer) {
			v.Paint("R", 1, Site{X: 6, Y: 2})
			f := v.look()
			if !slices.Equal(f.Counts, []float64{91, 0, 9}) || !slices.Equal(f.Curves.Lines[2].Y, []float64{9}) {
				v.t.Errorf("%s: the counts are %v, and the curve of R is %v", keys, f.Counts, f.Curves.Lines[2].Y)
			}
			picture := f.Pictures[0]
			for y := range 10 {
				for x := range 10 {
					var isImmune bool
					if picture.Shares {
						isImmune = picture.Field.Row(2, y)[x] == 1
					} else {
						isImmune = picture.Colors[picture.Grid.At(x, y)] == sirColors[2]
					}
					if want := x >= 5 && x <= 7 && y >= 1 && y <= 3; isImmune != want {
						v.t.Errorf("%s: cell %d,%d is immune: %v", keys, x, y, isImmune)
					}
				}
			}
		})
	}
}

func TestTheCurvesAndCellsAreThoseOfAPlainRun(t *testing.T) {
	for _, keys := range []string{
		"lattice size=33x5 init=I=20% steps=12 every=3" + sirs,
		"gh size=33x5 soup=true steps=12",
		"network graph=grid:side=5 init=I=5 steps=12" + sirs,
		"contact graph=grid:side=5 init=I=9 time=12 every=1" + sirs,
		"metapop graph=cities:n=4 init=I=50 time=12 every=1" + sirs,
	} {
		p := testkit.Plan(t, keys)
		backend := cpu.New(cpu.Options{Threads: 1})
		want := testkit.Run(t, backend, p).Series()
		f := frameAt(t, simulate(t, p), 12)
		for c, name := range p.Compartments {
			line := f.Curves.Lines[c]
			for i, time := range want.Times {
				at := slices.Index(line.X, time)
				if at < 0 || line.Name != name || line.Y[at] != want.Columns[c].Mean[i] {
					t.Fatalf("%s: %s is %v at the times %v, want %v at %v", keys, name, line.Y, line.X, want.Columns[c].Mean, want.Times)
				}
			}
		}
		if p.HasCells() {
			if x, y, differs := planes.FirstDifference(f.Pictures[0].Grid, testkit.FinalCells(t, backend, p)); differs {
				t.Errorf("%s: cell %d,%d differs", keys, x, y)
			}
		}
	}
}

func TestAWellMixedPopulationHasCurvesAndAPortrait(t *testing.T) {
	f := frameAt(t, simulate(t, testkit.Plan(t, "ode population=100 init=I=10 beta=0 gamma=.5 time=4 every=1")), 4)
	if len(f.Charts) != 2 || f.Pictures != nil || f.Curves.Lines != nil || f.Unit != "time" {
		t.Fatalf("the frame is %+v", f)
	}
	infected := f.Charts[0].Lines[1]
	if !slices.Equal(infected.X, []float64{0, 1, 2, 3, 4}) {
		t.Fatalf("the times are %v", infected.X)
	}
	for i, time := range infected.X {
		testkit.Near(t, "I", infected.Y[i], 10*math.Exp(-time/2), 1e-5)
	}
	for _, line := range f.Charts[1].Lines {
		if slices.Equal(line.Y, infected.Y) && slices.Equal(line.X, f.Charts[0].Lines[0].Y) {
			return
		}
	}
	t.Error("the portrait has no line of I against S")
}

func TestNodesHaveTheirColorsAndTransmissionsFade(t *testing.T) {
	s := simulate(t, testkit.Plan(t, "network source=a beta=1 gamma=1 steps=9", path(t)))
	frameAt(t, s, 0)
	first := frameAt(t, s, 1).Pictures[0].Graph
	second := frameAt(t, s, 2).Pictures[0].Graph
	susceptible, infected, immune := sirColors[0], sirColors[1], sirColors[2]
	// The first frame is checked last, as the run must not have changed it.
	if !slices.Equal(first.Colors, []color.RGBA{immune, infected, susceptible, susceptible}) || !slices.Equal(first.Front, []int32{1}) {
		t.Errorf("after one step the colors are %v, with %v in front", first.Colors, first.Front)
	}
	if !slices.Equal(first.Recent, []Transmission{{From: 0, To: 1, Strength: 1}}) {
		t.Errorf("after one step the transmissions are %v", first.Recent)
	}
	if len(second.Recent) != 2 || second.Recent[1] != (Transmission{From: 1, To: 2, Strength: 1}) {
		t.Fatalf("after two steps the transmissions are %v", second.Recent)
	}
	testkit.Near(t, "a strength after one step of three", second.Recent[0].Strength, 2.0/3, 1e-12)
	frameAt(t, s, 3)
	if left := frameAt(t, s, 7).Pictures[0].Graph.Recent; len(left) != 0 {
		t.Errorf("%v have not faded", left)
	}
}

func TestListedTransmissionsFollowTheirEdges(t *testing.T) {
	// Nobody recovers, so the infection goes along the path, well within the 8 steps of 100 over which it fades.
	s := simulate(t, testkit.Plan(t, "contact source=a disease=sis beta=1 gamma=0 time=100 every=100", path(t)))
	recent := frameAt(t, s, 100).Pictures[0].Graph.Recent
	if len(recent) != 3 {
		t.Fatalf("the transmissions are %v", recent)
	}
	for i, got := range recent {
		if int(got.From) != i || int(got.To) != i+1 || got.Strength <= 7.0/8 || got.Strength >= 1 {
			t.Errorf("transmission %d is %v", i, got)
		}
	}
}

func TestNodesInQuarantineHaveRings(t *testing.T) {
	watch(t, Setup{Plan: testkit.Plan(t, "network source=a beta=0 gamma=0 quarantine=traced steps=9", path(t))}, func(v *viewer) {
		v.PointAt(&Site{X: 2})
		f := v.steps(2)
		// The ring is two edges away from the case.
		if ringed := f.Pictures[0].Graph.Ringed; !slices.Equal(ringed, []bool{false, false, true, false}) {
			v.t.Errorf("the rings are %v", ringed)
		}
		if f.Pointed != "node c, of degree 2: S, in quarantine" {
			v.t.Errorf("c is described as %q", f.Pointed)
		}
	})
}

func TestCitiesHaveAreasColorsAndRings(t *testing.T) {
	g := frameAt(t, simulate(t, testkit.Plan(t, "metapop beta=1 gamma=1 source=Ayr init=I=200", twoTowns(t)...)), 0).Pictures[0].Graph
	if !slices.Equal(g.Areas, []float64{0.25, 0.75}) {
		t.Errorf("the areas are %v", g.Areas)
	}
	// A fifth of Ayr is infected, which is past the tenth at which a city has the full color.
	if !slices.Equal(g.Colors, []color.RGBA{sirColors[1], sirColors[0]}) || !slices.Equal(g.Ringed, []bool{true, false}) {
		t.Errorf("the colors are %v, and the rings %v", g.Colors, g.Ringed)
	}
	middle := layout.Point{X: layout.Side / 2, Y: layout.Side / 2}
	if !slices.Equal(g.Parents, []int32{-1, 0}) || len(g.Radial.Points) != 2 || g.Radial.Points[0] != middle {
		t.Errorf("the tree is %v, at %v, and should be about Ayr", g.Parents, g.Radial.Points)
	}
}

func TestAGeneratedLatticeIsDrawnAtItsCoordinates(t *testing.T) {
	s := simulate(t, testkit.Plan(t, "network graph=grid:side=3"+sirs))
	g := frameAt(t, s, 0).Pictures[0].Graph
	// The page has a margin of 35, and its y runs down while the graph's runs up.
	along := []float32{35, 500, 965}
	for v, got := range g.Page.Points {
		if want := (layout.Point{X: along[v%3], Y: along[2-v/3]}); got != want || !g.Wraps {
			t.Errorf("node %d is at %v, want %v", v, got, want)
		}
	}
}

func TestALayoutMovesWhilePausedAndOutlastsARestart(t *testing.T) {
	watch(t, Setup{Plan: testkit.Plan(t, "network"+sirs, path(t))}, func(v *viewer) {
		page := func() *layout.Page { return v.look().Pictures[0].Graph.Page }
		last, moves := page(), 0
		for next := page(); next != last; next = page() {
			last = next
			moves++
			if moves > 10_000 {
				v.t.Fatal("the layout does not come to rest")
			}
		}
		v.Restart(false)
		if moves == 0 || page() != last {
			v.t.Errorf("the layout made %d moves, or began again at the restart", moves)
		}
	})
}

func TestALongHistoryIsThinnedEvenly(t *testing.T) {
	var h history
	const last = 10_000
	for step := range last + 1 {
		h.add(float64(step), []float64{float64(-step)})
		if n := len(h.times); n > maxHistory || h.times[0] != 0 || h.times[n-1] != float64(step) {
			t.Fatalf("at step %d there are %d samples, from %v to %v", step, n, h.times[0], h.times[n-1])
		}
	}
	// At least half the room is in use, so even samples are at most 10000 / 600 steps apart.
	for i := 1; i < len(h.times); i++ {
		if gap := h.times[i] - h.times[i-1]; gap <= 0 || gap > 17 || h.counts[i][0] != -h.times[i] {
			t.Fatalf("sample %d is %v at %v, after one at %v", i, h.counts[i], h.times[i], h.times[i-1])
		}
	}
}
