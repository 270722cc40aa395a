package scene

import (
	"image"

	"github.com/epigpu/epigpu/internal/plan"
	"github.com/epigpu/epigpu/internal/ui/live"
)

// A Scene is a picture of frames, and the state of its viewer: where they look, and what they hold.
type Scene struct {
	Picture *image.RGBA
	// Panes are where the last frame's pictures go. With GPU set, Draw leaves those areas to the window.
	Panes []image.Rectangle
	// GPU says that the window draws cells itself, and puts the rectangles of Over on top.
	GPU      bool
	Overlays []image.Rectangle
	// Interactive adds the controls.
	Interactive bool

	Camera
	Tool  Tool
	Brush int // radius, in cells
	Help  bool
	// Radial shows cities by their effective distance.
	Radial    bool
	Recording bool
	// Dragged, if set, is the slider in the viewer's hand, with the value that it has there.
	Dragged *plan.Slider

	canvas
	widgets []Widget
	web     web
	// firstSlider is how far a long list of sliders is scrolled.
	firstSlider int
}

// New returns a scene with no size yet.
func New() *Scene { return &Scene{Brush: 4} }

// Resize sets the size in pixels, and the pixels in a unit of layout. In a small window the units shrink.
func (s *Scene) Resize(size image.Point, scale float64) {
	if s.Picture == nil || s.Picture.Rect.Size() != size {
		s.Picture = image.NewRGBA(image.Rectangle{Max: size})
	}
	scale = max(min(scale, float64(size.X)/700, float64(size.Y)/520), 0.5)
	if s.fonts == nil || s.fonts.scale != scale {
		s.fonts = newFonts(scale)
	}
	s.RGBA, s.scale = s.Picture, scale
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
	layout := f.Pictures[0].Layout
	s.World = Point{float64(layout.Width), float64(layout.Height)}
	if g := f.Pictures[0].Graph; g != nil {
		s.World = Point{float64(s.page(g).Size.X), float64(s.page(g).Size.Y)}
	}
	if !s.GPU {
		s.fill(main, Backdrop)
	}
	for i, pane := range tiles(main, len(f.Pictures), s.World.X/s.World.Y) {
		picture := f.Pictures[i]
		if picture.Caption != "" {
			strip := image.Rect(pane.Min.X, pane.Min.Y, pane.Max.X, pane.Min.Y+s.units(24))
			s.fill(strip, Backdrop)
			s.text(s.fonts.body, (strip.Min.X+strip.Max.X)/2, (strip.Min.Y+strip.Max.Y)/2, centered, paper,
				shorten(s.fonts.body, picture.Caption, strip.Dx()))
			s.Overlays, pane.Min.Y = append(s.Overlays, strip), strip.Max.Y
			pane = pane.Inset(s.units(2))
		}
		s.Panes = append(s.Panes, pane)
		switch corner, zoom := s.Transform(pane); {
		case s.DrawnByGPU(picture) || pane.Empty():
			continue
		case picture.Graph != nil:
			s.drawGraph(picture.Graph, pane)
		case picture.Field != nil:
			s.fill(pane, Backdrop)
			s.within(pane).shares(picture, corner, 1/zoom)
		default:
			s.within(pane).cells(picture, corner, 1/zoom)
		}
		s.Overlays = append(s.Overlays, pane)
	}
}
