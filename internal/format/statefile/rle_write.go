package statefile

import (
	"bufio"
	"fmt"
	"strconv"
	"strings"

	"github.com/epigpu/epigpu/internal/state/planes"
)

const notInGolly = "Golly can show these cells, but will not run them as epigpu does: its Generations rules are gh with one infectious step"

// Caveat returns what a user must be told of a file that is saved under a legend, or nothing.
func Caveat(path string, legend Legend) string {
	if !IsPattern(path) || !isPlaceholder(legend.Rule) {
		return ""
	}
	return path + ": " + notInGolly + " (--infectious-steps 1)"
}

// writeDynamics says that the rule is a placeholder, and gives the keys that stand in its place.
func writeDynamics(w *bufio.Writer, d Dynamics) {
	fmt.Fprintf(w, "#C %s.\n", notInGolly)
	fmt.Fprint(w, "#C epigpu:")
	if d.Infectious != 0 {
		fmt.Fprintf(w, " infectious-steps=%d immune-steps=%d", d.Infectious, d.Immune)
	}
	if d.Neighborhood != "" {
		fmt.Fprintf(w, " neighborhood=%s", d.Neighborhood)
	}
	fmt.Fprintln(w)
}

func writeRLE(w *bufio.Writer, g *planes.Grid, legend Legend) error {
	topology := 'T'
	if legend.Closed {
		topology = 'P'
	}
	fmt.Fprintf(w, "#CXRLE Pos=%d,%d\n", -(g.Width / 2), -(g.Height / 2))
	if legend.Comment != "" {
		fmt.Fprintf(w, "#C %s\n", strings.Join(strings.Fields(legend.Comment), " "))
	}
	if isPlaceholder(legend.Rule) {
		writeDynamics(w, legend.Dynamics)
	}
	fmt.Fprintf(w, "x = %d, y = %d, rule = %s:%c%d,%d\n", g.Width, g.Height, legend.Rule, topology, g.Width, g.Height)
	out := rleWriter{w: w}
	cells := make([]uint8, g.Width)
	rowEnds := 0
	for y := range g.Height {
		g.Unpack(y, cells)
		x := 0
		for x < g.Width {
			end := x + 1
			for end < g.Width && cells[end] == cells[x] {
				end++
			}
			// Zeros at the end of a row are left out, and so the ends of empty rows add up to one run.
			if cells[x] != 0 || end < g.Width {
				out.run(rowEnds, '$')
				out.state(end-x, int(cells[x]))
				rowEnds = 0
			}
			x = end
		}
		rowEnds++
	}
	out.run(1, '!')
	return w.WriteByte('\n')
}

type rleWriter struct {
	w      *bufio.Writer
	column int
	item   []byte
}

func (r *rleWriter) state(count, state int) {
	prefix := (state - 1) / lettersPerPrefix
	letter := byte('A' + (state-1)%lettersPerPrefix)
	switch {
	case state == 0:
		r.run(count, '.')
	case prefix == 0:
		r.run(count, letter)
	default:
		r.run(count, byte('p'+prefix-1), letter)
	}
}

func (r *rleWriter) run(count int, symbol ...byte) {
	const lineLength = 70
	if count == 0 {
		return
	}
	r.item = r.item[:0]
	if count > 1 {
		r.item = strconv.AppendInt(r.item, int64(count), 10)
	}
	r.item = append(r.item, symbol...)
	r.column += len(r.item)
	if r.column > lineLength {
		r.column = len(r.item)
		_ = r.w.WriteByte('\n') // The writer keeps its error for Flush.
	}
	_, _ = r.w.Write(r.item)
}
