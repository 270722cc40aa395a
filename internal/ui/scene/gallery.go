package scene

import (
	"image"
	"image/draw"

	xdraw "golang.org/x/image/draw"

	"github.com/epigpu/epigpu/internal/state/palette"
)

// A Gallery is the examples, as cards to choose from.
type Gallery struct {
	Cards []ExampleCard
	// Chosen is the card that Enter would open.
	Chosen int
	// Message says what is being opened, or why it could not be.
	Message string
	// columns is the number of cards across, as they were last drawn.
	columns int
}

// An ExampleCard describes one example.
type ExampleCard struct {
	Name, Model, Description string
	// Preview is nil until it has been made.
	Preview *image.RGBA
	// scaled is the preview at the size at which it was last drawn.
	scaled *image.RGBA
}

// Move chooses a card so many places to the right and down, if there is one.
func (g *Gallery) Move(right, down int) {
	if next := g.Chosen + right + down*g.columns; next >= 0 && next < len(g.Cards) {
		g.Chosen = next
	}
}

// DrawGallery draws a gallery over the whole picture.
func (s *Scene) DrawGallery(g *Gallery) {
	s.Panes, s.widgets = nil, nil
	s.Overlays = []image.Rectangle{s.Rect}
	s.fill(s.Rect, panelColor)
	col := &column{canvas: s.canvas, free: s.Rect.Inset(s.units(10))}
	heading := col.row(28).Inset(s.units(4))
	const title = "Examples"
	s.text(s.fonts.strong, heading.Min.X, middleY(heading), alignLeft, ink, title)
	heading.Min.X += textWidth(s.fonts.strong, title) + s.units(16)
	if g.Message != "" {
		s.paragraph(heading, s.fonts.body, 1, warningInk, g.Message)
	} else {
		s.paragraph(heading, s.fonts.body, 1, paleInk, "Click on one, or use the arrows and Enter. The key E brings you back here.")
	}

	boxes := tiles(col.free, len(g.Cards), 1.1)
	g.columns = 0
	for i, box := range boxes {
		if box.Min.Y == boxes[0].Min.Y {
			g.columns++
		}
		box = box.Inset(s.units(4))
		s.drawCard(&g.Cards[i], box, i == g.Chosen)
		s.addWidget(Widget{Box: box, Kind: Card, Name: g.Cards[i].Name})
	}
}

func (s *Scene) drawCard(card *ExampleCard, box image.Rectangle, chosen bool) {
	const lineHeight, mostLines = 14, 4
	s.fill(box, gridColor)
	if chosen {
		s.fill(box.Inset(-s.units(2)), palette.Line(0))
	}
	box = box.Inset(s.units(1))
	s.fill(box, paper)

	col := &column{canvas: s.within(box), free: box.Inset(s.units(6))}
	lines := min(max(int(col.freeHeight()/2.5/lineHeight), 1), mostLines)
	description := col.lastRow(float64(lines * lineHeight))
	col.paragraph(description, s.fonts.small, lines, ink, card.Description)
	name := col.lastRow(24)
	label := shorten(s.fonts.strong, card.Name, name.Dx())
	col.text(s.fonts.strong, name.Min.X, middleY(name), alignLeft, ink, label)
	if textWidth(s.fonts.strong, label)+textWidth(s.fonts.small, card.Model) < name.Dx()-s.units(6) {
		col.text(s.fonts.small, name.Max.X, middleY(name), alignRight, paleInk, card.Model)
	}

	area := image.Rectangle{Min: box.Min, Max: image.Pt(box.Max.X, name.Min.Y)}
	s.fill(area, Backdrop)
	if card.Preview != nil && area.Dy() > 0 {
		draw.Draw(s.Picture, area, card.fitted(area.Size()), image.Point{}, draw.Src)
	}
}

// fitted returns the preview in the middle of a picture of some size, whose margins have the color of its corner.
func (card *ExampleCard) fitted(size image.Point) *image.RGBA {
	if card.scaled != nil && card.scaled.Rect.Size() == size {
		return card.scaled
	}
	whole := card.Preview.Rect
	card.scaled = image.NewRGBA(image.Rectangle{Max: size})
	canvas{RGBA: card.scaled}.fill(card.scaled.Rect, card.Preview.RGBAAt(0, 0))
	factor := min(float64(size.X)/float64(whole.Dx()), float64(size.Y)/float64(whole.Dy()))
	inner := image.Pt(int(factor*float64(whole.Dx())), int(factor*float64(whole.Dy())))
	target := image.Rectangle{Max: inner}.Add(size.Sub(inner).Div(2))
	xdraw.BiLinear.Scale(card.scaled, target, card.Preview, whole, draw.Src, nil)
	return card.scaled
}
