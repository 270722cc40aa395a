package chart_test

import (
	"bytes"
	"encoding/xml"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/epigpu/epigpu/internal/report/chart"
)

// This file reads a figure back from its SVG, as a reader would from the page.

type point struct{ x, y float64 }

// A page holds the paths and texts of an SVG file, with y running up.
type page struct {
	Paths []path `xml:"g>path"`
	Texts []text `xml:"g>text"`
	// Rotated has the texts that run up the page.
	Rotated []text `xml:"g>g>text"`
}

type path struct {
	Commands string `xml:"d,attr"`
	Style    string `xml:"style,attr"`
}

type text struct {
	X       float64 `xml:"x,attr"`
	MinusY  float64 `xml:"y,attr"`
	Content string  `xml:",chardata"`
}

func render(t *testing.T, name string, figure chart.Figure) []byte {
	t.Helper()
	format, err := chart.FormatOf(name)
	if err != nil {
		t.Fatal(err)
	}
	var file bytes.Buffer
	if err := format.Write(&file, figure); err != nil {
		t.Fatal(err)
	}
	return file.Bytes()
}

func drawFigure(t *testing.T, figure chart.Figure) (p page) {
	t.Helper()
	if err := xml.Unmarshal(render(t, "figure.svg", figure), &p); err != nil {
		t.Fatalf("the SVG is not well formed: %v", err)
	}
	return p
}

func drawPanel(t *testing.T, panel chart.Panel) page {
	t.Helper()
	return drawFigure(t, chart.Figure{Panels: []chart.Panel{panel}})
}

// contents returns all the texts.
func (p page) contents() (all []string) {
	for _, text := range slices.Concat(p.Texts, p.Rotated) {
		all = append(all, text.Content)
	}
	return all
}

// positionOf returns where a text starts.
func (p page) positionOf(t *testing.T, content string) point {
	t.Helper()
	for _, text := range p.Texts {
		if text.Content == content {
			return point{text.X, -text.MinusY}
		}
	}
	t.Fatalf("%q is not among %q", content, p.contents())
	return point{}
}

var vertexPattern = regexp.MustCompile(`[ML]([-+.\de]+),([-+.\de]+)`)

// shapes returns the vertices of each path whose style holds some words.
func (p page) shapes(t *testing.T, style string) (all [][]point) {
	t.Helper()
	for _, path := range p.Paths {
		if !strings.Contains(path.Style, style) {
			continue
		}
		var vertices []point
		for _, match := range vertexPattern.FindAllStringSubmatch(path.Commands, -1) {
			x, errX := strconv.ParseFloat(match[1], 64)
			y, errY := strconv.ParseFloat(match[2], 64)
			if errX != nil || errY != nil {
				t.Fatalf("the path %q has a bad number", path.Commands)
			}
			vertices = append(vertices, point{x, y})
		}
		all = append(all, vertices)
	}
	return all
}

// data is shapes in the units of the axes, given the values at their first and their last grid lines.
func (p page) data(t *testing.T, style string, first, last point) [][]point {
	t.Helper()
	var gridX, gridY []float64
	for _, line := range p.shapes(t, "stroke:#E6E6E6") {
		if line[0].x == line[1].x {
			gridX = append(gridX, line[0].x)
		} else {
			gridY = append(gridY, line[0].y)
		}
	}
	read := func(position float64, grid []float64, first, last float64) float64 {
		share := (position - grid[0]) / (grid[len(grid)-1] - grid[0])
		return first + share*(last-first)
	}
	shapes := p.shapes(t, style)
	for _, shape := range shapes {
		for i, vertex := range shape {
			shape[i] = point{read(vertex.x, gridX, first.x, last.x), read(vertex.y, gridY, first.y, last.y)}
		}
	}
	return shapes
}

// checkShapes allows for the five digits to which SVG gives positions.
func checkShapes(t *testing.T, got [][]point, want ...[]point) {
	t.Helper()
	samePoint := func(a, b point) bool { return math.Hypot(a.x-b.x, a.y-b.y) < 0.002 }
	sameShape := func(a, b []point) bool { return slices.EqualFunc(a, b, samePoint) }
	if !slices.EqualFunc(got, want, sameShape) {
		t.Errorf("drew %.3f, want %v", got, want)
	}
}
