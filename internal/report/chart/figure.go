package chart

import (
	"image/color"
	"io"
	"path/filepath"
	"strings"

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

// FormatOf returns the format that a path's extension names. Standard output, "-", takes SVG.
func FormatOf(path string) (Format, error) {
	if path == "-" {
		return newSVG, nil
	}
	switch strings.ToLower(filepath.Ext(path)) {
	case ".png":
		return newPNG, nil
	case ".svg":
		return newSVG, nil
	case ".pdf":
		return newPDF, nil
	}
	return nil, fault.At(path, "the name of a plot must end in .png, .svg or .pdf")
}

func newPNG(width, height vg.Length) vg.CanvasWriterTo {
	canvas := vgimg.NewWith(vgimg.UseWH(width, height), vgimg.UseDPI(120))
	return vgimg.PngCanvas{Canvas: canvas}
}

func newSVG(width, height vg.Length) vg.CanvasWriterTo { return vgsvg.New(width, height) }

func newPDF(width, height vg.Length) vg.CanvasWriterTo { return vgpdf.New(width, height) }

// These are the measures of a page.
const (
	pageMargin    = 12
	headingHeight = 46
	panelWidth    = 380
	panelHeight   = 270
	maxColumns    = 3
	wideHeight    = 480
	// The panels get at least this much room in all, so that a single one is larger.
	minWidth  = 680
	minHeight = 360
)

// Write draws a figure. Its panels go row by row in a grid that is about square, up to three columns wide.
func (format Format) Write(w io.Writer, f Figure) error {
	columns := 1
	for columns*columns < len(f.Panels) && columns < maxColumns {
		columns++
	}
	rows := (len(f.Panels) + columns - 1) / columns
	width := vg.Length(max(panelWidth*columns, minWidth))
	height := vg.Length(max(panelHeight*rows, minHeight) + headingHeight)

	var below vg.Length
	if f.Wide != nil {
		below = wideHeight
	}
	height += below
	canvas := format(width, height)
	page := draw.New(canvas)
	page.FillPolygon(color.White, []vg.Point{{}, {X: width}, {X: width, Y: height}, {Y: height}})
	drawHeading(page, textStyle(13, ink), height-21, f.Title)
	drawHeading(page, textStyle(9.5, paleInk), height-36, f.Subtitle)

	tiles := draw.Tiles{
		Rows:      rows,
		Cols:      columns,
		PadTop:    headingHeight,
		PadLeft:   pageMargin,
		PadRight:  pageMargin,
		PadBottom: pageMargin + below,
		PadX:      18,
		PadY:      14,
	}
	for i, panel := range f.Panels {
		area := tiles.At(page, i%columns, i/columns)
		if err := panel.draw(area); err != nil {
			return err
		}
	}
	if f.Wide != nil {
		if err := f.Wide.draw(draw.Crop(page, pageMargin, -pageMargin, pageMargin, below-height)); err != nil {
			return err
		}
	}
	_, err := canvas.WriteTo(w)
	return err
}

// drawHeading draws one line of text across the page, at a height.
func drawHeading(page draw.Canvas, style text.Style, y vg.Length, heading string) {
	line := truncate(style, heading, page.Size().X-2*pageMargin)
	page.FillText(style, vg.Point{X: pageMargin, Y: y}, line)
}
