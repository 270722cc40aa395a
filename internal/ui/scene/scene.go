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
	Radial    bool
	Recording bool
	// Dragged, if set, is the slider that the viewer holds, with the value that it has there.
	Dragged *plan.Slider

	canvas
	widgets []Widget
	edges   edgeLayer
	// cellLayers has one for each picture of a frame that has been drawn from a grid.
	cellLayers map[int]*CellLayer
	// firstSlider is how far a long list of sliders is scrolled.
	firstSlider int
}

// New returns a scene with no size yet.
func New() *Scene { return &Scene{Brush: 4, cellLayers: map[int]*CellLayer{}} }

// Resize sets the size in pixels, and the number of pixels in a unit of layout. In a small window the units shrink.
func (s *Scene) Resize(size image.Point, scale float64) {
	if s.Picture == nil || s.Picture.Rect.Size() != size {
		s.Picture = image.NewRGBA(image.Rectangle{Max: size})
	}
	const leastWidth, leastHeight = 700, 520 // The layout needs so many units.
	scale = min(scale, float64(size.X)/leastWidth, float64(size.Y)/leastHeight)
	scale = max(scale, 0.5)
	if s.fonts == nil || s.fonts.scale != scale {
		s.fonts = newFonts(scale)
	}
	s.RGBA = s.Picture
	s.scale = scale
}

// MainArea returns the area beside the panel.
func (s *Scene) MainArea() image.Rectangle {
	return image.Rect(0, 0, max(s.Rect.Dx()-s.units(panelWidth), 1), s.Rect.Dy())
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
		s.within(main).charts(f.Charts)
		s.Overlays = append(s.Overlays, main)
	}
	s.drawPanel(f, s.within(side))
	if s.Help {
		s.drawHelp(s.within(main))
	}
}

// DrawnByGPU reports whether Draw leaves a picture to the window.
func (s *Scene) DrawnByGPU(p live.Picture) bool { return s.GPU && p.Graph == nil && p.Field == nil }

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
