package scene

import (
	"image"
	"image/color"
	"math"
	"slices"
	"testing"

	"github.com/epigpu/epigpu/cpu"
	"github.com/epigpu/epigpu/internal/backends/public"
	"github.com/epigpu/epigpu/internal/engine"
	"github.com/epigpu/epigpu/internal/models"
	"github.com/epigpu/epigpu/internal/state/field"
	"github.com/epigpu/epigpu/internal/state/planes"
	"github.com/epigpu/epigpu/internal/testkit"
	"github.com/epigpu/epigpu/internal/ui/live"
)

var (
	black = color.RGBA{A: 255}
	red   = color.RGBA{R: 200, A: 255}
	green = color.RGBA{G: 200, A: 255}
)

// newScene returns a scene of 800 by 600 pixels, whose main area is 500 wide.
func newScene() *Scene {
	s := New()
	s.Resize(image.Pt(800, 600), 1)
	return s
}

// frameOf returns a frame of a scenario, with some pictures.
func frameOf(t *testing.T, keys string, pictures ...live.Picture) *live.Frame {
	t.Helper()
	p, err := models.Parse(keys)
	if err != nil {
		t.Fatal(err)
	}
	return &live.Frame{Plan: p, Unit: "step", Counts: make([]float64, len(p.Compartments)), Pictures: pictures, Sliders: p.Rule.Sliders(p, 0)}
}

const sir = "lattice size=10 beta=.25 gamma=.5"

// blackLattice returns a picture whose states 0, 1 and 2 are black, red and green.
func blackLattice(width, height int) live.Picture {
	grid := planes.New(planes.LayoutFor(width, height, 3))
	return live.Picture{Layout: grid.Texture(planes.MaxTextureSide), Grid: grid, Colors: []color.RGBA{black, red, green}}
}

// find returns the number of pixels of a color in an area, and the rectangle around them.
func find(picture *image.RGBA, area image.Rectangle, want color.RGBA) (n int, bounds image.Rectangle) {
	for y := area.Min.Y; y < area.Max.Y; y++ {
		for x := area.Min.X; x < area.Max.X; x++ {
			if picture.RGBAAt(x, y) == want {
				n++
				bounds = bounds.Union(image.Rect(x, y, x+1, y+1))
			}
		}
	}
	return n, bounds
}

// expectBlock checks that a color fills a rectangle, and is nowhere else in the main area.
func expectBlock(t *testing.T, s *Scene, c color.RGBA, want image.Rectangle) {
	t.Helper()
	if n, bounds := find(s.Picture, s.MainArea(), c); bounds != want || n != want.Dx()*want.Dy() {
		t.Errorf("%v has %d pixels within %v, want all of %v", c, n, bounds, want)
	}
}

func expectSite(t *testing.T, s *Scene, at Point, want *live.Site) {
	t.Helper()
	got := s.SiteAt(at)
	if (got == nil) != (want == nil) || got != nil && *got != *want {
		t.Errorf("the site at %v is %v, want %v", at, got, want)
	}
}

// A lattice of 100 by 50 fits the main area at 5 pixels a cell, and so starts at y = (600 - 250) / 2 = 175.
func TestACellLandsWhereTheCameraSays(t *testing.T) {
	picture := blackLattice(100, 50)
	picture.Grid.Set(70, 10, 1)
	s, f := newScene(), frameOf(t, sir, picture)
	s.Draw(f)
	expectBlock(t, s, red, image.Rect(350, 225, 355, 230))
	if n, bounds := find(s.Picture, s.MainArea(), black); bounds != image.Rect(0, 175, 500, 425) || n != 500*250-25 {
		t.Errorf("the lattice has %d black pixels, within %v", n, bounds)
	}
	expectSite(t, s, Point{354.9, 225}, &live.Site{X: 70, Y: 10})
	expectSite(t, s, Point{355, 224.9}, &live.Site{X: 71, Y: 9})
	expectSite(t, s, Point{354, 174}, nil)
	expectSite(t, s, Point{354, 425}, nil)

	s.Zoom(Point{350, 225}, 2) // The cell's top left corner stays where it is.
	s.Draw(f)
	expectBlock(t, s, red, image.Rect(350, 225, 360, 235))
	expectSite(t, s, Point{600, 225}, nil) // The panel hides the cells here.

	s.Pan(Point{-30, 40})
	s.Draw(f)
	expectBlock(t, s, red, image.Rect(320, 265, 330, 275))
	expectSite(t, s, Point{329, 274}, &live.Site{X: 70, Y: 10})

	s.Fit()
	s.Draw(f)
	expectBlock(t, s, red, image.Rect(350, 225, 355, 230))
}

func TestTheCameraHasLimits(t *testing.T) {
	s := newScene()
	s.Zoom(Point{}, 2) // There is nothing to move before the first frame.
	s.Pan(Point{5, 5})
	s.Draw(frameOf(t, sir, blackLattice(100, 50)))
	middle := Point{250, 300}
	for _, c := range []struct{ factor, wantZoom float64 }{{1e9, 128}, {1e-9, 5.0 / 4}} {
		s.Zoom(middle, c.factor)
		if _, zoom := s.Transform(s.Panes[0]); math.Abs(zoom-c.wantZoom) > 1e-9 {
			t.Errorf("a factor of %v gives %v pixels a cell, want %v", c.factor, zoom, c.wantZoom)
		}
	}
	s.Pan(Point{1e6, 1e6})
	if corner, _ := s.Transform(s.Panes[0]); corner != middle {
		t.Errorf("the lattice's corner can be dragged to %v", corner)
	}
}

func TestAPixelHasTheMeanColorOfAFewCasesAndTheMiddleOneOfMany(t *testing.T) {
	// Each pixel has 2 by 2 cells. Pixel 5,7 has one red cell, and pixel 9,7 has one red and two green ones.
	picture := blackLattice(1000, 1200)
	picture.Grid.Set(10, 14, 1)
	picture.Grid.Set(18, 14, 1)
	picture.Grid.Set(19, 14, 2)
	picture.Grid.Set(19, 15, 2)
	s := newScene()
	s.Draw(frameOf(t, sir, picture))
	expectBlock(t, s, color.RGBA{R: 50, A: 255}, image.Rect(5, 7, 6, 8))
	expectBlock(t, s, green, image.Rect(9, 7, 10, 8))
}

func TestAZoomedOutSoupKeepsItsColorsAndHasACloseUp(t *testing.T) {
	p := testkit.Plan(t, "gh size=3000x3600 soup=true")
	simulation, err := live.NewSimulation(t.Context(), live.Setup{Plan: p, Backends: []engine.Backend{public.Of(cpu.New(cpu.Options{}))}})
	testkit.OK(t, err)
	defer simulation.Close()
	f := frameAt(t, simulation, 0)
	for y := range live.CloseUpSide {
		for x := range live.CloseUpSide {
			if f.CloseUp.At(x, y) != f.Pictures[0].Grid.At(1472+x, 1792+y) {
				t.Fatalf("the close-up differs from the middle of the lattice at %d,%d", x, y)
			}
		}
	}
	s := newScene()
	s.Draw(f)
	above := image.Rect(0, 0, 500, 400)
	for state, shade := range p.ShownColors() {
		if n, _ := find(s.Picture, above, shade); n < 500*400/11 {
			t.Errorf("only %d pixels have the color of state %d", n, state)
		}
	}
	if s.Picture.RGBAAt(0, 599) != paper {
		t.Error("the close-up is not drawn")
	}
	s.Zoom(Point{250, 300}, 8)
	s.Draw(f)
	if s.Picture.RGBAAt(0, 599) == paper {
		t.Error("the close-up covers a picture whose cells can be seen")
	}
}

func TestTheLayoutGrowsWithTheWindowAndTheTextScale(t *testing.T) {
	for _, c := range []struct {
		size                     image.Point
		density, textScale, want float64
	}{
		{image.Pt(800, 600), 1, 1, 1},
		{image.Pt(1920, 1080), 1, 1, 1.5},
		{image.Pt(3840, 2160), 2, 1, 3},
		{image.Pt(1600, 1200), 2, 1, 2},
		{image.Pt(1920, 1080), 1, 1.5, 2.25},
		{image.Pt(1920, 880), 1, 3, 2},
	} {
		s := New()
		s.TextScale = c.textScale
		s.Resize(c.size, c.density)
		if s.scale != c.want || s.TextIsLimited() != (c.textScale == 3) {
			t.Errorf("%+v has the scale %v", c, s.scale)
		}
	}
}

func TestLargeCellsHaveAGridLineAtTheirTopAndLeft(t *testing.T) {
	picture := blackLattice(25, 30) // A cell has 20 pixels a side.
	picture.Grid.Set(2, 3, 1)
	s := newScene()
	s.Draw(frameOf(t, sir, picture))
	expectBlock(t, s, red, image.Rect(41, 61, 60, 80))
	if n, bounds := find(s.Picture, s.MainArea(), color.RGBA{R: 140, A: 255}); n != 39 || bounds != image.Rect(40, 60, 60, 80) {
		t.Errorf("the line at 70%% of the color has %d pixels, within %v", n, bounds)
	}
}

func TestSharesMixTheColorsOfTheirCompartments(t *testing.T) {
	// At a height of 600 a cell is a pixel. At 4800, a pixel has 8 by 8 cells.
	for _, side := range []int{1, 8} {
		shares := field.New(field.Shape{Width: 10 * side, Height: 600 * side, Layers: 3})
		for y := 7 * side; y < 8*side; y++ {
			for x := 2 * side; x < 3*side; x++ {
				shares.Row(1, y)[x] = 0.25
				shares.Row(2, y)[x] = 0.75
			}
		}
		layout := planes.Texture{Layout: planes.Layout{Width: shares.Width, Height: shares.Height}}
		s := newScene()
		s.Draw(frameOf(t, sir, live.Picture{Layout: layout, Shares: true, Field: shares, Colors: []color.RGBA{black, red, green}}))
		expectBlock(t, s, color.RGBA{R: 50, G: 150, A: 255}, image.Rect(247, 7, 248, 8))
	}
}

func TestSeveralPicturesShareOneCamera(t *testing.T) {
	picture := blackLattice(100, 25)
	picture.Caption = "caption"
	s := newScene()
	s.Draw(frameOf(t, sir, picture, picture, picture))
	// Wide pictures go one above the other, in tiles of 200, less a caption of 24 and a margin of 2.
	want := []image.Rectangle{image.Rect(2, 26, 498, 198), image.Rect(2, 226, 498, 398), image.Rect(2, 426, 498, 598)}
	if !slices.Equal(s.Panes, want) {
		t.Fatalf("the panes are %v, want %v", s.Panes, want)
	}
	for _, pane := range want {
		expectSite(t, s, Point{251, float64(middleY(pane))}, &live.Site{X: 50, Y: 12})
	}
	// Tall ones go side by side.
	if got := tiles(image.Rect(0, 0, 90, 60), 3, 0.5); got[2] != image.Rect(60, 0, 90, 60) {
		t.Errorf("the tiles are %v", got)
	}
}

func TestCellsAreLeftToAWindowThatDrawsThem(t *testing.T) {
	s := newScene()
	s.GPU = true
	s.Draw(frameOf(t, sir, blackLattice(10, 10)))
	expectBlock(t, s, color.RGBA{}, s.MainArea())
	if panel := image.Rect(500, 0, 800, 600); !slices.Equal(s.Overlays, []image.Rectangle{panel}) {
		t.Errorf("the overlays are %v, want only the panel", s.Overlays)
	}
	s.Help = true
	s.Draw(frameOf(t, sir, blackLattice(10, 10)))
	if len(s.Overlays) != 2 || !(Point{250, 300}).in(s.Overlays[1]) {
		t.Errorf("with the help, the overlays are %v", s.Overlays)
	}
}

func TestThePanelFollowsTheScaleOfTheDisplay(t *testing.T) {
	for _, c := range []struct {
		size      image.Point
		scale     float64
		wantPanel int
	}{
		{image.Pt(1400, 1040), 2, 600},
		{image.Pt(1000, 700), 1, 300},
		{image.Pt(1080, 700), 1, 380}, // The panel takes what a square leaves,
		{image.Pt(1900, 700), 1, 460}, // up to a limit.
		{image.Pt(490, 1040), 1, 210}, // The units shrink to 490 / 700.
		{image.Pt(200, 100), 1, 150},  // They shrink no further than to a half.
	} {
		s := New()
		s.Resize(c.size, c.scale)
		if got := c.size.X - s.MainArea().Dx(); got != c.wantPanel {
			t.Errorf("at %v and a scale of %v the panel has %d pixels, want %d", c.size, c.scale, got, c.wantPanel)
		}
	}
}
