package scene

import (
	"bytes"
	"image"
	"image/color"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/epigpu/epigpu/cpu"
	"github.com/epigpu/epigpu/internal/backends/public"
	"github.com/epigpu/epigpu/internal/state/planes"
	"github.com/epigpu/epigpu/internal/testkit/plantest"
	"github.com/epigpu/epigpu/internal/ui/live"
)

func TestTheFilterEqualsALoopOverTheCells(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for _, states := range []int{2, 3, 4, 9, 256} {
		colors := make([]color.RGBA, states)
		for i := range colors {
			colors[i] = color.RGBA{R: uint8(random.Uint32()), G: uint8(random.Uint32()), B: uint8(random.Uint32())}
		}
		// The grid has uniform words, words whose rows or columns are uniform, and a noisy patch.
		g := planes.New(planes.LayoutFor(421, 90, states))
		g.Fill(uint8(states - 1))
		for y := range g.Height {
			g.Set(70, y, 0)
			g.Set(140+random.IntN(60), y/2, uint8(random.IntN(states)))
		}
		for x := range g.Width {
			g.Set(x, 61, 0)
		}
		picture := live.Picture{Grid: g, Colors: colors, Quiet: uint8(states - 1)}
		for _, cellsPerPixel := range []float64{0.3, 1, 2.5, 21, 150} {
			columns := cellSpans(0, 300, -3/cellsPerPixel+2, cellsPerPixel, g.Width)
			filter := newCellFilter(picture, columns)
			for _, row := range cellSpans(0, 70, 1, max(cellsPerPixel/2, 1.5), g.Height) {
				filter.look(row)
				for _, column := range columns {
					if row.count == 0 || column.count == 0 {
						continue
					}
					got, want := filter.pixel(row, column), plainPixel(picture, filter.rows, column)
					if math.Abs(float64(got.R)-want[0]) > 0.51 || math.Abs(float64(got.G)-want[1]) > 0.51 || math.Abs(float64(got.B)-want[2]) > 0.51 {
						t.Fatalf("%d states: the columns %+v of the rows %+v come to %v, want %v", states, column, row, got, want)
					}
				}
			}
		}
	}
}

// plainPixel returns the red, green and blue of a pixel, cell by cell.
func plainPixel(picture live.Picture, rows []int, column cellSpan) (levels [3]float64) {
	var states []uint8
	touched := 0.0
	for _, y := range rows {
		for x := range column.count {
			state := picture.Grid.At(column.first+x, y)
			states = append(states, state)
			if state != picture.Quiet {
				touched++
			}
		}
	}
	add := func(state uint8, weight float64) {
		c := picture.Colors[state]
		for i, level := range []uint8{c.R, c.G, c.B} {
			levels[i] += weight * float64(level)
		}
	}
	middleWeight := clamp((touched/float64(len(states))-0.25)/0.5, 0, 1)
	add(picture.Grid.At(column.first+column.count/2, rows[len(rows)/2]), middleWeight)
	for _, state := range states {
		add(state, (1-middleWeight)/float64(len(states)))
	}
	return levels
}

func TestPixelsOfCoversEveryPixelThatShowsACell(t *testing.T) {
	const pixels, cells = 300, 9000
	random := rand.New(rand.NewPCG(3, 4))
	for range 200 {
		zoom := math.Exp(8*random.Float64() - 5)
		view := View{Pane: image.Rect(0, 0, pixels, pixels), Corner: Point{-random.Float64() * 50, 0}, Zoom: zoom}
		for x, span := range cellSpans(0, pixels, view.Corner.X, 1/zoom, cells) {
			for cell := span.first; cell < span.first+span.count; cell++ {
				covered := view.PixelsOf(image.Rect(cell, 0, cell+1, cells))
				if x < covered.Min.X || x >= covered.Max.X {
					t.Fatalf("in %+v, pixel %d shows cell %d, which has only the pixels %v", view, x, cell, covered)
				}
			}
		}
	}
}

// outbreak starts a lattice on which two fronts grow, one of them across the wrap, and then a paint is made.
func outbreak(t *testing.T, backends int) *live.Simulation {
	t.Helper()
	p := plantest.Scenario(t, `model = "lattice"
		size = "1500x1100"
		source = ["700,500", "1490,20"]
		steps = 200
		beta = 0.9
		gamma = 0.2
		paint = [{ time = 50, compartment = "R", at = ["300,900"], radius = 9 }]`)
	setup := live.Setup{Plan: p}
	for range backends {
		setup.Backends = append(setup.Backends, public.Of(cpu.New(cpu.Options{Threads: 1})))
	}
	simulation, err := live.NewSimulation(t.Context(), setup)
	plantest.OK(t, err)
	t.Cleanup(simulation.Close)
	return simulation
}

func frameAt(t *testing.T, simulation *live.Simulation, time int) *live.Frame {
	t.Helper()
	for simulation.Time() < float64(time) {
		plantest.OK(t, simulation.AdvanceToward(t.Context(), float64(time)))
	}
	f, err := simulation.Frame()
	plantest.OK(t, err)
	return &f
}

func TestAKeptPictureEqualsOneDrawnFromScratch(t *testing.T) {
	for _, backends := range []int{1, 2} {
		simulation, s := outbreak(t, backends), newScene()
		check := func(time int) {
			t.Helper()
			f := frameAt(t, simulation, time)
			s.Draw(f)
			scratch := New()
			scratch.Camera = s.Camera
			scratch.Help = s.Help
			scratch.Resize(s.Picture.Rect.Size(), 1)
			// A run that is read once has nothing to bring up to date.
			fresh := frameAt(t, outbreak(t, 1), time).Pictures[0].Grid
			for i := range f.Pictures[:backends] {
				f.Pictures[i].Grid = fresh
			}
			scratch.Draw(f)
			if !bytes.Equal(s.Picture.Pix, scratch.Picture.Pix) {
				t.Fatalf("with %d back ends, the pictures differ at step %d", backends, time)
			}
		}
		check(0)
		check(9)
		// These frames are not drawn. The paint is in the first.
		frameAt(t, simulation, 52)
		frameAt(t, simulation, 60)
		s.Help = true
		check(70)
		s.Help = false
		check(71)
		s.Zoom(Point{240, 290}, 7)
		check(80)
		check(110)
		s.Resize(image.Pt(730, 560), 1)
		check(111)
		simulation = outbreak(t, backends)
		check(3)
	}
}

func TestOnlyThePixelsOfAnOutbreakAreDrawnAgain(t *testing.T) {
	simulation := outbreak(t, 1)
	view := View{Pane: image.Rect(0, 0, 750, 550), Zoom: 0.5}
	var kept Kept
	redrawn := func(picture live.Picture) (pixels int) {
		stale, _ := kept.Update(picture, view)
		for _, r := range stale {
			pixels += r.Dx() * r.Dy()
		}
		return pixels
	}
	const all = 750 * 550
	if got := redrawn(frameAt(t, simulation, 0).Pictures[0]); got != all {
		t.Errorf("the first frame draws %d pixels", got)
	}
	// After 20 steps, each front is within a square of 41 cells, and its tiles within 3 blocks of 32 pixels each way.
	picture := frameAt(t, simulation, 20).Pictures[0]
	if got := redrawn(picture); got == 0 || got > 2*110*110 {
		t.Errorf("20 steps draw %d pixels", got)
	}
	if got := redrawn(picture); got != 0 {
		t.Errorf("the same frame draws %d pixels again", got)
	}
	picture.Colors = []color.RGBA{black, red, green}
	if got := redrawn(picture); got != all {
		t.Errorf("other colors draw %d pixels", got)
	}
}
