//go:build cgo

package grid_test

import (
	"slices"
	"testing"
	"unsafe"

	"github.com/go-gl/gl/v4.3-core/gl"

	"github.com/epigpu/epigpu/cpu"
	"github.com/epigpu/epigpu/gpu/internal/device"
	"github.com/epigpu/epigpu/gpu/internal/gputest"
	"github.com/epigpu/epigpu/internal/backends/public"
	"github.com/epigpu/epigpu/internal/engine"
	"github.com/epigpu/epigpu/internal/engine/cells"
	"github.com/epigpu/epigpu/internal/plan"
	"github.com/epigpu/epigpu/internal/state/planes"
	"github.com/epigpu/epigpu/internal/testkit"
	"github.com/epigpu/epigpu/model"
)

func open(t *testing.T, b model.Backend, p *plan.Plan) *cells.Run {
	t.Helper()
	r, err := cells.Open(public.Of(b), p, 0, engine.Keep{Samples: true, Cycle: p.SearchesCycle()})
	testkit.OK(t, err)
	t.Cleanup(r.Close)
	return r
}

func advance(t *testing.T, r *cells.Run, step int) {
	t.Helper()
	for r.Step < step {
		testkit.OK(t, r.Advance(float64(step), false))
	}
}

func cellsOf(t *testing.T, r *cells.Run) *planes.Grid {
	t.Helper()
	g := planes.New(r.Plan.Cells.Layout)
	testkit.OK(t, r.Kernel.Read(0, g))
	return g
}

func wantCells(t *testing.T, what string, step int, got, want *planes.Grid) {
	t.Helper()
	if x, y, differs := planes.FirstDifference(got, want); differs {
		t.Fatalf("at step %d, cell %d,%d of %s is %d, want %d", step, x, y, what, got.At(x, y), want.At(x, y))
	}
}

// cellsIn reads the textures of a lattice of two planes, as a window would.
func cellsIn(t *testing.T, d *device.Device, textures []uint32, layout planes.Texture) *planes.Grid {
	t.Helper()
	g := planes.New(layout.Layout)
	texels := make([]uint32, layout.Columns()*layout.Rows()*layout.Channels)
	testkit.OK(t, d.Do(func() error {
		gl.MemoryBarrier(gl.TEXTURE_UPDATE_BARRIER_BIT)
		for _, patch := range layout.Patches(0, layout.Height) {
			gl.BindTexture(gl.TEXTURE_2D, textures[patch.Slab])
			gl.GetTexImage(gl.TEXTURE_2D, 0, gl.RG_INTEGER, gl.UNSIGNED_INT, unsafe.Pointer(&texels[0]))
			layout.Decode(patch, texels[int(patch.Y)*layout.Columns()*layout.Channels:], g, 0)
		}
		return nil
	}))
	return g
}

// A viewer keeps a copy by TakeChanges, and holds textures while the run goes on, which turns dense and sparse again.
// At step 165 it turns sparse while its current textures are shown.
func TestAViewerSeesEveryChange(t *testing.T) {
	testkit.Slow(t)
	backend, d := gputest.Open(t)
	d.ForcedTiling = switching
	d.MaxTexture = 100
	p := testkit.Scenario(t, `model = "lattice"
		size = "400x270"
		source = "390,260"
		steps = 420
		beta = 1
		gamma = 0.15
		change = [{ time = 165, beta = 0, gamma = 0 }, { time = 180, beta = 1, gamma = 0.15 }]
		paint = [{ time = 31, compartment = "R", at = ["200,130"] }, { time = 390, compartment = "I", at = ["200,130"], radius = 3 }]`)
	r, reference := open(t, backend, p), open(t, cpu.Reference(), p)
	kernel := r.Kernel.(cells.SparseKernel)
	kept := planes.New(p.Cells.Layout)
	var textures []uint32
	var layout planes.Texture
	var shown *planes.Grid
	partial := 0
	for step := 0; step <= p.Steps; step += 1 + step%11 {
		advance(t, r, step)
		advance(t, reference, step)
		want := cellsOf(t, reference)
		if shown != nil {
			wantCells(t, "the textures shown before", step, cellsIn(t, d, textures, layout), shown)
		}

		changed := planes.NewRegion(p.Cells.Layout)
		testkit.OK(t, kernel.TakeChanges(changed, kept))
		wantCells(t, "the copy", step, kept, want)
		if shown != nil && !changed.IsAll() {
			partial++
			wantCells(t, "the last copy with the changed region", step, patched(shown, want, changed), want)
		}

		var err error
		textures, layout, err = kernel.(engine.TextureSource).Textures()
		testkit.OK(t, err)
		wantCells(t, "the textures", step, cellsIn(t, d, textures, layout), want)
		shown = want
	}
	if partial < 10 || d.DenseSteps == 0 {
		t.Errorf("%d regions were a part of the lattice, and %d steps were dense", partial, d.DenseSteps)
	}
}

// patched returns an old grid, after giving it the cells of a new one within a region.
func patched(old, fresh *planes.Grid, region *planes.Region) *planes.Grid {
	for rectangle := range region.Rectangles() {
		for y := rectangle.Min.Y; y < rectangle.Max.Y; y++ {
			for x := rectangle.Min.X; x < rectangle.Max.X; x++ {
				old.Set(x, y, fresh.At(x, y))
			}
		}
	}
	return old
}

func TestResumingInMidOutbreak(t *testing.T) {
	backend, d := gputest.Open(t)
	d.ForcedTiling = gputest.AlwaysSparse
	plans := []*plan.Plan{
		testkit.Scenario(t, waking),
		testkit.Plan(t, "gh size=97x49 source=6,5 neighborhood=moore infectious-steps=1 immune-steps=2 steps=90"),
	}
	for _, p := range gputest.Cases(plans, 0) {
		whole := open(t, cpu.Reference(), p)
		advance(t, whole, p.Steps)
		// One run takes up the stored states in turn, so each must replace the list of another outbreak.
		resumed := open(t, backend, p)
		for _, step := range []int{65, 9, 32} {
			stored := open(t, cpu.Reference(), p)
			advance(t, stored, step)
			saved := cellsOf(t, stored)
			testkit.OK(t, resumed.Rewind(stored.Track.Clone(), func(g *planes.Grid) { copy(g.Words, saved.Words) }))
			advance(t, resumed, p.Steps)
			wantCells(t, "the resumed run", step, cellsOf(t, resumed), cellsOf(t, whole))
			if !slices.Equal(resumed.Samples, whole.Samples) || !slices.Equal(resumed.Search.History, whole.Search.History) {
				t.Errorf("%s has other counts or fingerprints if it is resumed at step %d", p.Title(), step)
			}
		}
	}
}
