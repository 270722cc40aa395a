package scene

import (
	"fmt"
	"image"
	"math"
	"slices"
	"strconv"

	"github.com/epigpu/epigpu/internal/format/text"
	"github.com/epigpu/epigpu/internal/plan"
	"github.com/epigpu/epigpu/internal/state/palette"
	"github.com/epigpu/epigpu/internal/ui/live"
)

// A Tool is what the left button does in the main area: it paints that compartment, or if empty it pans.
type Tool string

// Tools returns those that a frame offers, by the keys 1, 2 and so on, and their labels.
func Tools(f *live.Frame) (tools []Tool, labels []string) {
	tools, labels = []Tool{""}, []string{"Pan"}
	for i, name := range f.Plan.Brushes() {
		if name != "" && len(f.Charts) == 0 {
			tools = append(tools, Tool(name))
			labels = append(labels, []string{"Infect", "Immunize", "Clear"}[i])
		}
	}
	return tools, labels
}

// A Widget is a button, which stands for a key, or else a slider.
type Widget struct {
	Box    image.Rectangle
	Key    rune
	Slider plan.Slider
}

// WidgetAt returns the widget under a pixel, or nil.
func (s *Scene) WidgetAt(at Point) *Widget {
	for _, w := range s.widgets {
		if image.Pt(int(at.X), int(at.Y)).In(w.Box.Inset(-s.units(1))) {
			return &w
		}
	}
	return nil
}

// Value returns what a slider stands at with its knob at x. The scale is quadratic, which leaves room for
// small values, and values are rounded to what the label shows.
func (w *Widget) Value(x float64) float64 {
	t := min(max((x-float64(w.Box.Min.X))/float64(w.Box.Dx()), 0), 1)
	v := w.Slider.Least + t*t*(w.Slider.Most-w.Slider.Least)
	if w.Slider.Whole {
		return math.Round(v)
	}
	v, _ = strconv.ParseFloat(strconv.FormatFloat(v, 'g', 3, 64), 64)
	return v
}

// Scroll moves a list of sliders that is too long for the panel.
func (s *Scene) Scroll(rows int) { s.firstSlider = max(s.firstSlider+rows, 0) }

func (s *Scene) buttonRow(col *column, keys string, labels []string, held int) {
	row := col.row(28)
	for i, key := range keys {
		gap := s.units(4)
		box := image.Rect(row.Min.X+i*(row.Dx()+gap)/len(keys), row.Min.Y+gap, row.Min.X+(i+1)*(row.Dx()+gap)/len(keys)-gap, row.Max.Y)
		face, with := paper, ink
		if i == held {
			face, with = palette.Line(0), paper
		}
		s.fill(box, rule)
		s.fill(box.Inset(s.units(1)), face)
		s.text(s.fonts.small, (box.Min.X+box.Max.X)/2, middle(box), centered, with, labels[i])
		s.widgets = append(s.widgets, Widget{Box: box, Key: key})
	}
}

func (s *Scene) drawButtons(f *live.Frame, col *column) {
	toggle := "Pause"
	if f.Paused {
		toggle = "Run"
	}
	s.buttonRow(col, " .-+rn", []string{toggle, "Step", "Slower", "Faster", "Restart", "Reseed"}, -1)
	speed := "as fast as can be"
	if !math.IsInf(f.Speed, 1) {
		speed = "up to " + text.Rounded(f.Speed) + " a second"
	}
	if tools, labels := Tools(f); len(tools) > 1 {
		s.buttonRow(col, "1234"[:len(tools)], labels, slices.Index(tools, s.Tool))
		if s.Tool != "" && !f.Plan.OnGraph() {
			speed += fmt.Sprintf("; brush radius %d", s.Brush)
		}
	}
	col.paragraph(col.row(20), s.fonts.small, 1, paleInk, "Speed: "+speed)
}

func (s *Scene) drawSliders(f *live.Frame, col *column) {
	const rowHeight, curvesHeight = 21, 120
	room := float64(col.free.Dy()) / s.scale
	if len(f.Curves.Lines) > 0 {
		room -= curvesHeight
	}
	shown := len(f.Sliders)
	if float64(shown*rowHeight) > room && shown > 2 {
		shown = max(int(room-14)/rowHeight, 2)
		defer func() {
			col.paragraph(col.row(14), s.fonts.small, 1, paleInk, fmt.Sprintf("%d of %d parameters; scroll for the others", shown, len(f.Sliders)))
		}()
	}
	s.firstSlider = min(s.firstSlider, len(f.Sliders)-shown)
	labels := 0
	for _, slider := range f.Sliders {
		labels = min(max(labels, width(s.fonts.body, slider.Key)), s.units(110))
	}
	for _, slider := range f.Sliders[s.firstSlider:][:shown] {
		row := col.row(rowHeight)
		if s.Dragged != nil && s.Dragged.Key == slider.Key && slider.Restarts {
			slider = *s.Dragged
		}
		s.text(s.fonts.body, row.Min.X, middle(row), rightOf, ink, shorten(s.fonts.body, slider.Key, labels))
		s.text(s.fonts.body, row.Max.X, middle(row), leftOf, ink, strconv.FormatFloat(slider.Value, 'g', 3, 64))
		track := image.Rect(row.Min.X+labels+s.units(14), row.Min.Y+s.units(1), row.Max.X-s.units(62), row.Max.Y-s.units(1))
		t := math.Sqrt(min(max((slider.Value-slider.Least)/(slider.Most-slider.Least), 0), 1))
		left, y := float64(track.Min.X), float64(middle(row))
		knob := Point{left + t*float64(track.Dx()), y}
		s.line(Point{left, y}, Point{float64(track.Max.X), y}, 4*s.scale, rule, 1)
		s.line(Point{left, y}, knob, 4*s.scale, palette.Line(0), 1)
		s.ring(knob, 0, 6*s.scale, palette.Line(0))
		s.widgets = append(s.widgets, Widget{Box: track, Slider: slider})
	}
}

var keyHelp = [][2]string{
	{"Space", "pause, or go on"},
	{". or Enter", "one step"},
	{"+  -", "faster, slower"},
	{"R,  N", "restart; with a new seed"},
	{"wheel, Z, X", "zoom about the pointer"},
	{"drag, arrows", "pan; the right button always does"},
	{"F", "fit it all in"},
	{"1  2  3  4", "pan, infect, immunize, clear"},
	{"[  ]", "smaller, larger brush"},
	{"V", "cities: map, or effective distance"},
	{"S", "save what happened as a scenario"},
	{"P", "save a screenshot"},
	{"G", "start or stop a GIF recording"},
	{"H", "show or hide this"},
	{"Q or Esc", "close"},
}

func (s *Scene) drawHelp(c canvas) {
	size := image.Pt(c.units(350), c.units(float64(21*len(keyHelp)+28)))
	corner := c.Rect.Min.Add(c.Rect.Size().Sub(size).Div(2))
	box := image.Rectangle{corner, corner.Add(size)}
	c.fill(box, paleInk)
	c.fill(box.Inset(c.units(1)), paper)
	col := &column{c, box.Inset(c.units(14))}
	for _, entry := range keyHelp {
		row := col.row(21)
		c.text(c.fonts.body, row.Min.X, middle(row), rightOf, palette.Line(0), entry[0])
		c.text(c.fonts.body, row.Min.X+c.units(100), middle(row), rightOf, ink, entry[1])
	}
	s.Overlays = append(s.Overlays, box.Intersect(c.Rect))
}
