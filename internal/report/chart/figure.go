package chart

import (
	"image/color"
	"io"
	"path/filepath"
	"strings"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgimg"
	"gonum.org/v1/plot/vg/vgpdf"
	"gonum.org/v1/plot/vg/vgsvg"

	"github.com/epigpu/epigpu/internal/base/fault"
)

// A Format makes the canvas of one kind of file.
type Format func(width, height vg.Length) vg.CanvasWriterTo

// FormatOf returns the format that a path's ending names. Standard output, "-", takes SVG.
func FormatOf(path string) (Format, error) {
	switch ending := strings.ToLower(filepath.Ext(path)); {
	case ending == ".png":
		return func(w, h vg.Length) vg.CanvasWriterTo {
			return vgimg.PngCanvas{Canvas: vgimg.NewWith(vgimg.UseWH(w, h), vgimg.UseDPI(120))}
		}, nil
	case ending == ".svg" || path == "-":
		return func(w, h vg.Length) vg.CanvasWriterTo { return vgsvg.New(w, h) }, nil
	case ending == ".pdf":
		return func(w, h vg.Length) vg.CanvasWriterTo { return vgpdf.New(w, h) }, nil
	}
	return nil, fault.At(path, "the name of a plot must end in .png, .svg or .pdf")
}

var (
	ink       = color.Gray{0x22}
	paleInk   = color.Gray{0x60}
	gridColor = color.Gray{0xE6}
)

func lettering(size vg.Length, c color.Color) text.Style {
	return text.Style{Color: c, Font: font.Font{Typeface: "Liberation", Variant: "Sans", Size: size}, Handler: plot.DefaultTextHandler}
}

// printable replaces what would break a line or an XML file.
func printable(s string) string {
	return strings.Map(func(r rune) rune {
		if r < ' ' || r == 0xFFFE || r == 0xFFFF {
			return ' '
		}
		return r
	}, s)
}

// fit shortens a text until it is no wider than width.
func fit(style text.Style, s string, width vg.Length) string {
	runes := []rune(printable(s))
	for s = string(runes); style.Width(s) > width && len(runes) > 0; s = string(runes) + "..." {
		runes = runes[:len(runes)*19/20]
	}
	return s
}

// Write draws a figure.
func (format Format) Write(w io.Writer, f Figure) error {
	const margin, heading = 12, 46
	columns := 1
	for columns*columns < len(f.Panels) && columns < 3 {
		columns++
	}
	rows := (len(f.Panels) + columns - 1) / columns
	width := vg.Length(max(380*columns, 680))
	height := vg.Length(max(270*rows, 360) + heading)
	canvas := format(width, height)
	page := draw.New(canvas)
	page.FillPolygon(color.White, []vg.Point{{}, {X: width}, {X: width, Y: height}, {Y: height}})
	for i, style := range []text.Style{lettering(13, ink), lettering(9.5, paleInk)} {
		line := fit(style, []string{f.Title, f.Subtitle}[i], width-2*margin)
		page.FillText(style, vg.Point{X: margin, Y: height - 21 - 15*vg.Length(i)}, line)
	}
	tiles := draw.Tiles{Rows: rows, Cols: columns, PadTop: heading, PadLeft: margin, PadRight: margin, PadBottom: margin, PadX: 18, PadY: 14}
	for i, panel := range f.Panels {
		if err := panel.draw(tiles.At(page, i%columns, i/columns)); err != nil {
			return err
		}
	}
	_, err := canvas.WriteTo(w)
	return err
}
