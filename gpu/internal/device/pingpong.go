//go:build cgo

package device

import (
	"github.com/go-gl/gl/v4.3-core/gl"

	"github.com/epigpu/epigpu/internal/state/planes"
)

// A PingPong is a pair of textures that hold a state in turn. A kernel reads the current one and writes the next, and
// then they swap. While a window draws one of them, a third texture takes its turn. Each is made when first needed.
type PingPong struct {
	objects       *Objects
	create        func() uint32
	current, next uint32
	shown         uint32 // A window is drawing this texture, so no kernel may write it.
	spare         uint32
}

// NewPingPong returns a pair whose textures create makes, among the same objects. It has no current texture yet.
func (o *Objects) NewPingPong(create func() uint32) *PingPong {
	return &PingPong{objects: o, create: create}
}

// Current returns the texture that holds the state, or 0 if there is none.
func (p *PingPong) Current() uint32 { return p.current }

// Next returns the texture for the next state.
func (p *PingPong) Next() uint32 {
	if p.next == p.shown && p.shown != 0 {
		p.next, p.spare = p.spare, p.next
	}
	if p.next == 0 {
		p.next = p.create()
	}
	return p.next
}

// Allocate makes both textures of a new pair at once.
func (p *PingPong) Allocate() {
	p.current = p.create()
	p.next = p.create()
}

// FreeCurrent gives up the current texture to make room, unless a window is drawing it.
func (p *PingPong) FreeCurrent() {
	if p.current != p.shown {
		p.objects.freeTexture(p.current)
		p.current = 0
	}
}

// Swap ends a step. The next step reads what this one stored, and stores where this one read. With no pair,
// it is only the barrier between two steps.
func Swap(pairs ...*PingPong) {
	gl.MemoryBarrier(gl.TEXTURE_FETCH_BARRIER_BIT | gl.SHADER_IMAGE_ACCESS_BARRIER_BIT | gl.SHADER_STORAGE_BARRIER_BIT)
	for _, p := range pairs {
		p.current, p.next = p.next, p.current
	}
}

// Show hands the current textures to another context, and keeps them unchanged until the next Show. That context may
// use them only once the commands that wrote them are complete, so Show waits for those. It calls Do itself.
func (d *Device) Show(pairs ...*PingPong) (textures []uint32, err error) {
	err = d.Do(func() error {
		waitForCommands()
		for _, p := range pairs {
			p.shown = p.current
			textures = append(textures, p.current)
		}
		return nil
	})
	return textures, err
}

// SetShownAside takes the texture that a window is drawing, if any, out of the pair. It reports whether that was the
// current one. The caller must then copy the state to the new current texture, from Next.
func (p *PingPong) SetShownAside() (wasCurrent bool) {
	wasCurrent = p.current == p.shown && p.shown != 0
	if wasCurrent {
		if p.spare == 0 {
			p.spare = p.create()
		}
		p.current, p.spare = p.spare, p.current
	}
	p.Next()
	return wasCurrent
}

// ShowCopies is Show for pairs whose kernels write only a part of a texture, and so need the same two textures at every
// step. It shows the third ones, after SetShownAside. They hold what was shown last, and update must bring them up to
// date.
func (d *Device) ShowCopies(update func(copies []uint32), pairs ...*PingPong) (textures []uint32, err error) {
	err = d.Do(func() error {
		for _, p := range pairs {
			if p.spare == 0 {
				p.spare = p.create()
			}
			p.shown = p.spare
			textures = append(textures, p.shown)
		}
		update(textures)
		waitForCommands()
		return nil
	})
	return textures, err
}

// AwaitKernels puts the copies between textures that follow after the kernels so far. The specification names no
// barrier bit for those copies.
func AwaitKernels() { gl.MemoryBarrier(gl.ALL_BARRIER_BITS) }

// ExchangeHalos copies so many of each slab's outer rows to the margins of its neighbors, by calling copyRows. The last
// slab and the first are neighbors too, though past a closed boundary their margins go unread.
func ExchangeHalos(slabs []*PingPong, layout planes.Texture, rows int, copyRows func(from uint32, fromY int, to uint32, toY, rows int)) {
	margin := layout.Margin
	if margin == 0 {
		return
	}
	AwaitKernels()
	for i := range slabs {
		above := slabs[i].Current()
		below := slabs[(i+1)%len(slabs)].Current()
		lowerMargin := margin + layout.Top(i+1) - layout.Top(i)
		copyRows(above, lowerMargin-rows, below, margin-rows, rows)
		copyRows(below, margin, above, lowerMargin, rows)
	}
}
