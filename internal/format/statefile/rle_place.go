package statefile

import (
	"cmp"
	"fmt"
	"io"

	"github.com/epigpu/epigpu/internal/format/text"
	"github.com/epigpu/epigpu/internal/state/planes"
)

// Size returns the size of the pattern's grid. An infinite side is as long as the pattern, with a margin at each end.
func (p *Pattern) Size(margin int) (width, height int, err error) {
	b := p.Bounds
	if b.Width != 0 && b.Height != 0 {
		return b.Width, b.Height, nil
	}
	extent, err := p.measure()
	width = cmp.Or(b.Width, max(extent.x+2*margin, 1))
	height = cmp.Or(b.Height, max(extent.y+2*margin, 1))
	return width, height, err
}

// measure returns the size of the header's box, widened to hold any cells that lie outside it.
func (p *Pattern) measure() (point, error) {
	if p.extent != nil {
		return *p.extent, nil
	}
	extent := p.box
	err := p.scan(func(s *scanner) error {
		_, err := s.runs(func(r run) error {
			extent = point{max(extent.x, r.x+r.length), max(extent.y, r.y+1)}
			return nil
		})
		return err
	})
	if err == nil {
		p.extent = &extent
	}
	return extent, err
}

// ownGrid reports whether a lattice has the size that the rule gives, on each side that is finite.
func (p *Pattern) ownGrid(size point) bool {
	b := p.Bounds
	return cmp.Or(b.Width, size.x) == size.x && cmp.Or(b.Height, size.y) == size.y
}

// corner returns where the pattern's top left cell lies in a lattice. In its own grid that is where Golly
// puts it. Along an infinite side, and in a lattice of another size unless it has a position, it is centered.
func (p *Pattern) corner(size point) (point, error) {
	b := p.Bounds
	middle := point{size.x / 2, size.y / 2} // Golly's origin lies there.
	boxFits := p.box.x > 0 && p.box.y > 0 && p.box.x <= cmp.Or(b.Width, p.box.x) && p.box.y <= cmp.Or(b.Height, p.box.y)
	var corner point
	switch {
	case p.position != nil:
		corner = point{middle.x + p.position.x, middle.y + p.position.y}
	case !p.ownGrid(size):
		b = Bounds{}
	case boxFits:
		corner = point{middle.x - p.box.x/2, middle.y - p.box.y/2}
	default:
		// Golly starts in the top left corner when the header is of no use.
	}
	if b.Width != 0 && b.Height != 0 {
		return corner, nil
	}
	extent, err := p.measure()
	if b.Width == 0 {
		corner.x = middle.x - extent.x/2
	}
	if b.Height == 0 {
		corner.y = middle.y - extent.y/2
	}
	return corner, err
}

// Cells reads the pattern into a lattice. If width is 0, that has the pattern's own Size.
func (p *Pattern) Cells(legend Legend, width, height int) (*planes.Grid, error) {
	var err error
	if width == 0 {
		width, height, err = p.Size(0)
		if err != nil {
			return nil, err
		}
	}
	layout, err := legend.layout(width, height)
	if err == nil {
		err = checkRoom(layout, 0)
	}
	if err != nil {
		return nil, explain(p.Path, err)
	}
	size := point{width, height}
	corner, err := p.corner(size)
	if err != nil {
		return nil, err
	}
	painter := runPainter{legend: legend, grid: planes.New(layout), corner: corner}
	if p.ownGrid(size) {
		painter.clip = point{p.Bounds.Width, p.Bounds.Height}
	}
	var ended bool
	err = p.scan(func(s *scanner) (err error) {
		ended, err = s.runs(painter.paint)
		if err == nil && !ended && p.ours {
			return io.EOF // epigpu never leaves the ! out, so the file is cut off.
		}
		return err
	})
	if err != nil {
		return nil, err
	}
	if !ended {
		p.note("no ! ends the pattern; it is read as far as it goes, as in Golly, but it may be cut off")
	}
	if painter.dropped > 0 {
		p.note(fmt.Sprintf("the pattern is larger than its grid, and loses %s, as in Golly; a larger --size keeps them",
			text.Count(painter.dropped, "cell")))
	}
	return painter.grid, nil
}

// A runPainter puts the runs of a pattern in a grid.
type runPainter struct {
	legend Legend
	grid   *planes.Grid
	corner point
	// Golly drops what lies past so many columns and rows of the pattern. 0 is no limit.
	clip    point
	dropped int
}

func (p *runPainter) paint(r run) error {
	kept := r.length
	if p.clip.x != 0 {
		kept = min(kept, max(p.clip.x-r.x, 0))
	}
	if p.clip.y != 0 && r.y >= p.clip.y {
		kept = 0
	}
	p.dropped += r.length - kept
	if kept == 0 {
		return nil
	}
	x, y := p.corner.x+r.x, p.corner.y+r.y
	end := x + kept
	if x < 0 || y < 0 || end > p.grid.Width || y >= p.grid.Height {
		return fmt.Errorf("the pattern, with its corner at %d,%d, does not fit a lattice of %dx%d; give a larger --size",
			p.corner.x, p.corner.y, p.grid.Width, p.grid.Height)
	}
	state, err := p.legend.state(float64(r.state), x, y)
	if err != nil {
		return err
	}
	for x < end {
		inWord := min(end-x, 64-x%64)
		mask := ^uint64(0) >> (64 - inWord) << (x % 64)
		p.grid.Paint(x/64, y, mask, state)
		x += inWord
	}
	return nil
}
