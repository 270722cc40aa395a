//go:build cgo && !egl && linux

package window

import (
	"bytes"
	"image"
	"testing"

	"github.com/epigpu/epigpu/internal/backends"
	"github.com/epigpu/epigpu/internal/testkit"
	"github.com/epigpu/epigpu/internal/ui/live"
	"github.com/epigpu/epigpu/internal/ui/scene"
	"github.com/epigpu/epigpu/model"
)

// fronts has two that grow, one of them across the wrap, and a paint between them.
const fronts = `model = "lattice"
	size = "2500x2100"
	source = ["1250,1050", "2490,20"]
	steps = 300
	beta = 0.9
	gamma = 0.2
	paint = [{ time = 50, compartment = "R", at = ["300,900"], radius = 30 }]`

// slabs is taller than a texture, and its front crosses from one slab to the other.
const slabs = `model = "gh"
	size = "300x16500"
	source = "150,8240"
	steps = 300`

// A watcher draws the frames of a simulation with one painter, which keeps its pictures.
type watcher struct {
	*testing.T
	*window
	setup      live.Setup
	simulation *live.Simulation
}

func (w *watcher) restart() {
	w.simulation = w.simulate()
}

func (w *watcher) simulate() *live.Simulation {
	simulation, err := live.NewSimulation(w.Context(), w.setup)
	testkit.OK(w, err)
	w.Cleanup(simulation.Close)
	return simulation
}

func (w *watcher) frameAt(simulation *live.Simulation, time float64) *live.Frame {
	for simulation.Time() < time {
		testkit.OK(w, simulation.AdvanceToward(w.Context(), time))
	}
	f, err := simulation.Frame()
	testkit.OK(w, err)
	return &f
}

// panesOf paints a frame, and returns the pixels of its panes.
func (w *watcher) panesOf(p *painter, f *live.Frame) (pixels []byte) {
	w.scene.Draw(f)
	testkit.OK(w, p.paint(w.scene, f.Pictures))
	picture := readPixels(w.scene.Picture.Rect)
	for _, pane := range w.scene.Panes {
		for y := pane.Min.Y; y < pane.Max.Y; y++ {
			pixels = append(pixels, picture.Pix[picture.PixOffset(pane.Min.X, y):picture.PixOffset(pane.Max.X, y)]...)
		}
	}
	return pixels
}

// check holds the frame at a time to the first that a new painter draws of a new run.
func (w *watcher) check(time float64) {
	w.Helper()
	got := w.panesOf(w.painter, w.frameAt(w.simulation, time))
	scratch, err := newPainter()
	testkit.OK(w, err)
	scratch.drawsGridsOnCPU = w.painter.drawsGridsOnCPU
	if want := w.panesOf(scratch, w.frameAt(w.simulate(), time)); !bytes.Equal(got, want) {
		w.Fatalf("at step %v the kept picture differs from a new one", time)
	}
}

func TestAKeptPictureEqualsOneDrawnFromScratch(t *testing.T) {
	for _, c := range []struct {
		name, scenario string
		backends       []string
		onCPU          bool
	}{
		{name: "textures", scenario: fronts, backends: []string{"gpu"}},
		{name: "uploads", scenario: fronts, backends: []string{"cpu"}},
		{name: "drawn on the CPU", scenario: fronts, backends: []string{"cpu"}, onCPU: true},
		{name: "side by side", scenario: fronts, backends: []string{"gpu", "cpu"}},
		{name: "slabs of textures", scenario: slabs, backends: []string{"gpu"}},
		{name: "slabs of uploads", scenario: slabs, backends: []string{"cpu"}},
	} {
		t.Run(c.name, func(t *testing.T) {
			needDisplay(t)
			w := &watcher{T: t, window: openWindow(t, "gh size=8", "cpu")}
			w.painter.drawsGridsOnCPU = c.onCPU
			w.setup = live.Setup{Plan: testkit.Scenario(t, c.scenario), Textures: true}
			for _, name := range c.backends {
				s := &stage{Show: w.Options.Show, choice: backends.Choice{Names: []string{name}}}
				opened, err := w.openBackends(s, model.Models()[0], false)
				testkit.OK(t, err)
				t.Cleanup(func() { backends.Close(opened...) })
				w.setup.Backends = append(w.setup.Backends, opened...)
			}
			w.MakeContextCurrent()
			w.scene.Resize(image.Pt(800, 600), 1)
			w.restart()

			w.check(0)
			w.check(9)
			// These frames are not drawn. The paint is in the first.
			w.frameAt(w.simulation, 52)
			w.frameAt(w.simulation, 60)
			w.scene.Help = true
			w.check(70)
			w.scene.Help = false
			w.check(131)
			first := w.scene.Panes[0]
			w.scene.Zoom(scene.Point{X: float64(first.Min.X+first.Max.X) / 2, Y: float64(first.Min.Y+first.Max.Y) / 2}, 7)
			w.check(140)
			w.check(203)
			w.scene.Resize(image.Pt(730, 560), 1)
			w.check(204)
			w.restart()
			w.check(3)
		})
	}
}
