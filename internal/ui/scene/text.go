package scene

import (
	"image"
	"image/color"
	"image/draw"
	"strings"

	"golang.org/x/image/font"
	"golang.org/x/image/font/gofont/gomedium"
	"golang.org/x/image/font/gofont/goregular"
	"golang.org/x/image/font/opentype"
	"golang.org/x/image/math/fixed"
)

// fonts are made for one scale, so that text is drawn at the display's own resolution.
type fonts struct {
	scale               float64
	small, body, strong font.Face
}

func newFonts(scale float64) *fonts {
	face := func(file []byte, size float64) font.Face {
		parsed, _ := opentype.Parse(file) // The fonts are built in, and the tests draw with them.
		face, _ := opentype.NewFace(parsed, &opentype.FaceOptions{Size: size * scale, DPI: 72, Hinting: font.HintingFull})
		return &cachedFace{Face: face, glyphs: map[rune]glyph{}}
	}
	return &fonts{scale: scale, small: face(goregular.TTF, 11), body: face(goregular.TTF, 13), strong: face(gomedium.TTF, 15)}
}

// A cachedFace rasterizes each glyph once, and places it at whole pixels, with no kerning.
type cachedFace struct {
	font.Face
	glyphs map[rune]glyph
}

type glyph struct {
	bounds  image.Rectangle
	mask    *image.Alpha
	advance fixed.Int26_6
}

func (f *cachedFace) Glyph(dot fixed.Point26_6, r rune) (image.Rectangle, image.Image, image.Point, fixed.Int26_6, bool) {
	g, known := f.glyphs[r]
	if !known {
		bounds, mask, corner, advance, _ := f.Face.Glyph(fixed.Point26_6{}, r)
		g = glyph{bounds: bounds, mask: image.NewAlpha(image.Rectangle{Max: bounds.Size()}), advance: advance}
		if mask != nil {
			draw.Draw(g.mask, g.mask.Rect, mask, corner, draw.Src)
		}
		f.glyphs[r] = g
	}
	return g.bounds.Add(image.Pt(dot.X.Round(), dot.Y.Round())), g.mask, image.Point{}, g.advance, true
}

func (f *cachedFace) GlyphAdvance(r rune) (fixed.Int26_6, bool) {
	_, _, _, advance, _ := f.Glyph(fixed.Point26_6{}, r)
	return advance, true
}

func (*cachedFace) Kern(_, _ rune) fixed.Int26_6 { return 0 }

func textWidth(face font.Face, s string) int { return font.MeasureString(face, s).Ceil() }

// An alignment is the part of a text's width that lies to the left of its x.
type alignment float64

const (
	alignLeft   alignment = 0
	alignCenter alignment = 0.5
	alignRight  alignment = 1
)

// text writes one line, with the middle of its capitals at the height y.
func (c canvas) text(face font.Face, x, y int, align alignment, with color.RGBA, s string) {
	left := x - int(float64(align)*float64(textWidth(face, s)))
	baseline := y + face.Metrics().CapHeight.Round()/2
	drawer := font.Drawer{Dst: c.RGBA, Src: image.NewUniform(with), Face: face, Dot: fixed.P(left, baseline)}
	drawer.DrawString(s)
}

// paragraph writes a text in a box with room for so many lines.
func (c canvas) paragraph(box image.Rectangle, face font.Face, lines int, with color.RGBA, s string) {
	for i, line := range wrap(face, s, box.Dx(), lines) {
		middle := box.Min.Y + (2*i+1)*box.Dy()/(2*lines)
		c.text(face, box.Min.X, middle, alignLeft, with, line)
	}
}

// wrap breaks a text into at most so many lines of a width, and shortens what is still too long.
func wrap(face font.Face, s string, width, maxLines int) (lines []string) {
	for _, word := range strings.Fields(s) {
		if len(lines) == 0 {
			lines = append(lines, word)
			continue
		}
		last := len(lines) - 1
		longer := lines[last] + " " + word
		if len(lines) == maxLines || textWidth(face, longer) <= width {
			lines[last] = longer
		} else {
			lines = append(lines, word)
		}
	}
	for i := range lines {
		lines[i] = shorten(face, lines[i], width)
	}
	return lines
}

// shorten cuts a text that is wider than a width, and ends it with an ellipsis.
func shorten(face font.Face, s string, width int) string {
	runes := []rune(s)
	for textWidth(face, s) > width && len(runes) > 0 {
		runes = runes[:len(runes)*29/30] // This drops one letter, or more from a long text.
		s = string(runes) + "…"
	}
	return s
}
