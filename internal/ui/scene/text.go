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
		parsed, _ := opentype.Parse(file) // the fonts are built in, and a test draws with them
		face, _ := opentype.NewFace(parsed, &opentype.FaceOptions{Size: size * scale, DPI: 72, Hinting: font.HintingFull})
		return &cachedFace{Face: face, glyphs: map[rune]glyph{}}
	}
	return &fonts{scale, face(goregular.TTF, 11), face(goregular.TTF, 13), face(gomedium.TTF, 15)}
}

// A cachedFace draws each glyph once, at a whole pixel.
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
		g = glyph{bounds, image.NewAlpha(image.Rectangle{Max: bounds.Size()}), advance}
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

func width(face font.Face, s string) int { return font.MeasureString(face, s).Ceil() }

// Where a text stands in relation to its x.
const (
	leftOf, centered, rightOf = 1.0, 0.5, 0.0
)

// text writes one line, its middle at height y.
func (c canvas) text(face font.Face, x, y int, side float64, with color.RGBA, s string) {
	dot := fixed.P(x-int(side*float64(width(face, s))), y+face.Metrics().CapHeight.Round()/2)
	(&font.Drawer{Dst: c.RGBA, Src: image.NewUniform(with), Face: face, Dot: dot}).DrawString(s)
}

// wrap breaks a text into at most so many lines of a width, and shortens what is still too long.
func wrap(face font.Face, s string, room, most int) (lines []string) {
	for _, word := range strings.Fields(s) {
		if n := len(lines); n > 0 && (n == most || width(face, lines[n-1]+" "+word) <= room) {
			lines[n-1] += " " + word
		} else {
			lines = append(lines, word)
		}
	}
	for i := range lines {
		lines[i] = shorten(face, lines[i], room)
	}
	return lines
}

func shorten(face font.Face, s string, room int) string {
	for runes := []rune(s); width(face, s) > room && len(runes) > 0; s = string(runes) + "…" {
		runes = runes[:len(runes)*29/30]
	}
	return s
}
