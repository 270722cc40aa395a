package scene

import (
	"fmt"
	"image"
	"math"

	"github.com/epigpu/epigpu/internal/state/palette"
	"github.com/epigpu/epigpu/internal/ui/live"
)

// A Tool is what the left button does in the main area. It is the compartment to paint, or PanTool.
type Tool string

// PanTool paints nothing, and moves the picture.
const PanTool Tool = ""

// Tools returns those that a frame offers, by the keys 1, 2 and so on, and their labels.
func Tools(f *live.Frame) (tools []Tool, labels []string) {
	tools = []Tool{PanTool}
	labels = []string{"Pan"}
	if len(f.Charts) > 0 { // There is nothing to paint on.
		return tools, labels
	}
	brushLabels := [3]string{"Infect", "Immunize", "Clear"}
	for i, compartment := range f.Plan.Brushes() {
		if compartment != "" {
			tools = append(tools, Tool(compartment))
			labels = append(labels, brushLabels[i])
		}
	}
	return tools, labels
}

type button struct {
	key      rune
	label    string
	selected bool
}

// drawButtons draws the player's buttons, those of the tools, and a line on the speed and the brush.
func (s *Scene) drawButtons(f *live.Frame, col *column) {
	toggle := "Pause"
	if f.WantsPause {
		toggle = "Run"
	}
	s.drawButtonRow(col.row(28), []button{
		{key: ' ', label: toggle},
		{key: '.', label: "Step"},
		{key: '-', label: "Slower"},
		{key: '+', label: "Faster"},
		{key: 'r', label: "Restart"},
		{key: 'n', label: "Reseed"},
	})
	s.drawButtonRow(col.row(28), []button{
		{key: 'e', label: "Examples"},
		{key: '0', label: "Reset"},
		{key: 'l', label: "Log scale", selected: s.Log},
		{key: 'h', label: "Help"},
	})
	if s.Variant != "" {
		s.drawVariants(col.row(28))
	}
	settings := speedLabel(f)
	tools, labels := Tools(f)
	if len(tools) > 1 {
		var buttons []button
		for i, tool := range tools {
			buttons = append(buttons, button{key: '1' + rune(i), label: labels[i], selected: tool == s.Tool})
		}
		s.drawButtonRow(col.row(28), buttons)
		if s.Tool != PanTool && !f.Plan.OnGraph() {
			settings += fmt.Sprintf("; brush radius %d", s.Brush)
		}
	}
	if !col.cramped {
		col.paragraph(col.row(20), s.fonts.small, 1, paleInk, settings)
	}
}

// speedLabel gives the limit on the speed, and says so if the run falls short of it.
func speedLabel(f *live.Frame) string {
	if math.IsInf(f.Speed, 1) {
		return "No speed limit"
	}
	label := "Speed limit " + live.FormatRate(f.Unit, f.Speed)
	if f.Rate > 0 && f.IsBehind() {
		label += ", not reached"
	}
	return label
}

// drawVariants names the variant, between the buttons for the one before and the next.
func (s *Scene) drawVariants(row image.Rectangle) {
	before, next := row, row
	before.Max.X = row.Min.X + s.units(28)
	next.Min.X = row.Max.X - s.units(28)
	s.drawButtonRow(before, []button{{key: '<', label: "◄"}})
	s.drawButtonRow(next, []button{{key: '>', label: "►"}})
	name := shorten(s.fonts.body, s.Variant, next.Min.X-before.Max.X-s.units(8))
	s.text(s.fonts.body, middleX(row), middleY(row)+s.units(2), alignCenter, ink, name)
}

func (s *Scene) drawButtonRow(row image.Rectangle, buttons []button) {
	gap := s.units(4)
	leftOf := func(i int) int { return row.Min.X + i*(row.Dx()+gap)/len(buttons) }
	for i, b := range buttons {
		box := image.Rect(leftOf(i), row.Min.Y+gap, leftOf(i+1)-gap, row.Max.Y)
		background, foreground := paper, ink
		if b.selected {
			background, foreground = palette.Line(0), paper
		}
		s.fill(box, gridColor)
		s.fill(box.Inset(s.units(1)), background)
		s.text(s.fonts.small, middleX(box), middleY(box), alignCenter, foreground, b.label)
		s.addWidget(Widget{Box: box, Key: b.key})
	}
}
