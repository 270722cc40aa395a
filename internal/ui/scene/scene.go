package scene

import (
	"image"

	"github.com/epigpu/epigpu/internal/plan"
	"github.com/epigpu/epigpu/internal/ui/live"
)

// A Scene is a picture of frames, and the state of its viewer: where they look, and which tool they hold.
type Scene struct {
	Picture *image.RGBA
	// Panes are where the last frame's pictures go.
	Panes []image.Rectangle
	// GPU says that the window draws cells itself. Draw then leaves their panes out of the Picture, and lists in
	// Overlays the rectangles that it did draw, for the window to put on top.
	GPU      bool
	Overlays []image.Rectangle
	// Interactive adds the controls.
	Interactive bool

	Camera
	Tool Tool
	// Brush is the radius of a stroke, in cells.
	Brush int
	Help  bool
	// Radial shows cities by their effective distance.
	Radial bool
	// HidesCloseUp leaves out that of a large lattice.
	HidesCloseUp bool
	// Log gives the charts over time a logarithmic scale, and Hidden has the names of the lines that they leave out.
	Log    bool
	Hidden map[string]bool
	// TextScale enlarges the text and the widgets, beyond what the window and the display call for.
	TextScale float64
	// Variant says which of a scenario's variants is shown, if it has any.
	Variant string
	// Hint explains the widget under the pointer.
	Hint string
	// Typing, if set, is the value that the viewer is typing.
	Typing *Typing
	// Dragged, if set, is the slider that the viewer holds, with the value that it has there.
	Dragged *plan.Slider

	canvas
	widgets []Widget
	edges   edgeLayer
	// cellLayers has one for each picture of a frame that has been drawn from a grid.
	cellLayers map[int]*CellLayer
	// mostTextScale is the greatest TextScale that has any effect at this size.
	mostTextScale float64
	// firstSlider is how far a long list of sliders is scrolled.
	firstSlider int
}

// New returns a scene with no size yet.
func New() *Scene {
	return &Scene{Brush: 4, TextScale: 1, Hidden: map[string]bool{}, cellLayers: map[int]*CellLayer{}}
}

// Resize sets the size in pixels, and the display's density in pixels to a point. A unit of layout is a point, but grows
// with a large window and with TextScale. It shrinks if the layout would not fit.
func (s *Scene) Resize(size image.Point, density float64) {
	if s.Picture == nil || s.Picture.Rect.Size() != size {
		s.Picture = image.NewRGBA(image.Rectangle{Max: size})
	}
	// fitting returns the scale at which so many units fill the window one way.
	fitting := func(width, height float64) float64 { return min(float64(size.X)/width, float64(size.Y)/height) }
	usual := min(max(density, fitting(1100, 720)), fitting(700, 520))
	largest := fitting(560, 440)
	s.mostTextScale = largest / usual
	scale := max(min(usual*s.TextScale, largest), 0.5)
	if s.fonts == nil || s.fonts.scale != scale {
		s.fonts = newFonts(scale)
	}
	s.RGBA = s.Picture
	s.scale = scale
}

// These are the limits of TextScale.
const (
	MinTextScale = 0.5
	MaxTextScale = 3
)

// ScaleText multiplies the size of the text by a factor, as far as the window allows. It takes effect at the next Resize.
func (s *Scene) ScaleText(factor float64) {
	s.TextScale = clamp(min(s.TextScale, s.mostTextScale)*factor, MinTextScale, min(s.mostTextScale, MaxTextScale))
}

// TextIsLimited reports whether the window is too small for its TextScale.
func (s *Scene) TextIsLimited() bool { return s.TextScale > s.mostTextScale }

// Forget drops what belongs to one scenario, before another is shown.
func (s *Scene) Forget() {
	s.Fit()
	s.Tool, s.Radial, s.Typing, s.Dragged, s.Hint = PanTool, false, nil, nil, ""
	s.Panes, s.edges, s.firstSlider = nil, edgeLayer{}, 0
	clear(s.Hidden)
}

// MainArea returns the area beside the panel. In a wide window, the panel takes what a square picture leaves.
func (s *Scene) MainArea() image.Rectangle {
	panel := min(max(s.Rect.Dx()-s.Rect.Dy(), s.units(leastPanelWidth)), s.units(mostPanelWidth))
	return image.Rect(0, 0, max(s.Rect.Dx()-panel, 1), s.Rect.Dy())
}

// Preview draws only the main area of a frame, at some scale. Of several charts it takes the one that tells most.
func Preview(f live.Frame, size image.Point, scale float64) *image.RGBA {
	s := New()
	s.Picture = image.NewRGBA(image.Rectangle{Max: size})
	s.canvas = canvas{RGBA: s.Picture, scale: scale, fonts: newFonts(scale)}
	switch {
	case len(f.Pictures) > 0:
		s.drawPictures(&f, s.Rect)
	case f.Plan.WatchedAsEnsemble:
		s.drawCharts(&f, f.Charts[len(f.Charts)-1:], s.Rect)
	default:
		s.drawCharts(&f, f.Charts[:1], s.Rect)
	}
	return s.Picture
}

// Draw draws a frame.
func (s *Scene) Draw(f *live.Frame) {
	main := s.MainArea()
	side := image.Rect(main.Max.X, 0, s.Rect.Max.X, s.Rect.Max.Y)
	s.Panes = nil
	s.Overlays = []image.Rectangle{side}
	s.widgets = nil
	if len(f.Pictures) > 0 {
		s.drawPictures(f, main)
	} else {
		s.drawCharts(f, f.Charts, main)
		s.Overlays = append(s.Overlays, main)
	}
	s.drawPanel(f, s.within(side))
	if s.Help {
		s.drawHelp(s.canvas)
	}
}

// DrawnByGPU reports whether Draw leaves a picture to the window.
func (s *Scene) DrawnByGPU(picture live.Picture) bool {
	return s.GPU && picture.Graph == nil && picture.Field == nil
}

func (s *Scene) drawPictures(f *live.Frame, main image.Rectangle) {
	s.World = s.worldSize(f.Pictures[0])
	if !s.GPU {
		s.fill(main, Backdrop)
	}
	for i, pane := range tiles(main, len(f.Pictures), s.World.X/s.World.Y) {
		picture := f.Pictures[i]
		if picture.Caption != "" {
			pane = s.drawCaption(picture.Caption, pane)
		}
		s.Panes = append(s.Panes, pane)
		if s.DrawnByGPU(picture) || pane.Empty() {
			continue
		}
		corner, zoom := s.Transform(pane)
		switch {
		case picture.Graph != nil:
			s.drawGraph(picture.Graph, pane)
		case picture.Field != nil:
			s.fill(pane, Backdrop)
			s.within(pane).shares(picture, corner, 1/zoom)
		default:
			s.drawCells(i, picture, pane)
		}
		s.Overlays = append(s.Overlays, pane)
	}
	if f.CloseUp != nil && len(f.Pictures) == 1 && !s.HidesCloseUp {
		s.drawCloseUp(f, main)
	}
}

// drawCloseUp draws it in a corner of an area, for as long as the lattice is too small there for its cells to be seen.
func (s *Scene) drawCloseUp(f *live.Frame, area image.Rectangle) {
	const visibleZoom = 0.7
	cellPixels := min(s.units(3.5), min(area.Dx(), area.Dy())/3/live.CloseUpSide)
	if _, zoom := s.Transform(area); zoom >= visibleZoom || cellPixels < 2 {
		return
	}
	side, margin := cellPixels*live.CloseUpSide, s.units(3)
	cells := image.Rect(0, -side, side, 0).Add(image.Pt(area.Min.X+margin, area.Max.Y-margin))
	frame := cells.Inset(-margin)
	frame.Min.Y -= s.units(16)
	s.fill(frame, paper)
	caption := "Close-up"
	if s.Interactive {
		caption += "; C hides it"
	}
	s.text(s.fonts.small, cells.Min.X, cells.Min.Y-s.units(9), alignLeft, ink, caption)
	picture := live.Picture{Grid: f.CloseUp, Colors: f.Pictures[0].Colors}
	s.within(cells).cells(picture, Point{float64(cells.Min.X), float64(cells.Min.Y)}, 1/float64(cellPixels))
	s.Overlays = append(s.Overlays, frame)
}

func (s *Scene) worldSize(picture live.Picture) Point {
	if picture.Graph != nil {
		size := s.page(picture.Graph).Size
		return Point{float64(size.X), float64(size.Y)}
	}
	return Point{float64(picture.Layout.Width), float64(picture.Layout.Height)}
}

// drawCaption takes a strip from the top of a tile, and returns the pane that is left for the picture.
func (s *Scene) drawCaption(caption string, tile image.Rectangle) (pane image.Rectangle) {
	strip := tile
	strip.Max.Y = tile.Min.Y + s.units(24)
	s.fill(strip, Backdrop)
	s.text(s.fonts.body, middleX(strip), middleY(strip), alignCenter, paper, shorten(s.fonts.body, caption, strip.Dx()))
	s.Overlays = append(s.Overlays, strip)
	tile.Min.Y = strip.Max.Y
	return tile.Inset(s.units(2))
}

// tiles divides an area into n tiles, in as many columns as make content of an aspect ratio (width over height) largest.
func tiles(area image.Rectangle, n int, aspect float64) []image.Rectangle {
	tileSize := func(columns int) image.Point {
		rows := max((n+columns-1)/columns, 1)
		return image.Pt(area.Dx()/columns, area.Dy()/rows)
	}
	columns, widest := 1, 0.0
	for tried := 1; tried <= n; tried++ {
		size := tileSize(tried)
		contentWidth := min(float64(size.X), aspect*float64(size.Y))
		if contentWidth > widest {
			columns, widest = tried, contentWidth
		}
	}
	size := tileSize(columns)
	var all []image.Rectangle
	for i := range n {
		corner := area.Min.Add(image.Pt(i%columns*size.X, i/columns*size.Y))
		all = append(all, image.Rectangle{Min: corner, Max: corner.Add(size)})
	}
	return all
}
