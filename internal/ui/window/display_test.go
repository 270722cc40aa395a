//go:build cgo && !egl && linux

package window

import (
	"bytes"
	"errors"
	"image"
	"image/draw"
	"image/gif"
	"image/png"
	"io"
	"os"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/go-gl/glfw/v3.3/glfw"

	"github.com/epigpu/epigpu/internal/backends"
	"github.com/epigpu/epigpu/internal/engine"
	"github.com/epigpu/epigpu/internal/gl/glcontext"
	"github.com/epigpu/epigpu/internal/testkit"
	"github.com/epigpu/epigpu/internal/ui/live"
	"github.com/epigpu/epigpu/internal/ui/scene"
)

// needDisplay gives a test an X server, and keeps it on one thread, which X11 takes in place of the main one.
func needDisplay(t *testing.T) {
	t.Helper()
	testkit.Slow(t)
	t.Setenv("DISPLAY", testkit.Display(t))
	runtime.LockOSThread()
	t.Cleanup(runtime.UnlockOSThread)
}

// openWindow opens a window of 800 by 600 on the start of a scenario. Its player does not play.
func openWindow(t *testing.T, keys, backend string) *window {
	t.Helper()
	testkit.OK(t, glcontext.StartGLFW())
	t.Cleanup(glfw.Terminate)
	options := Options{Show: Show{Plan: testkit.Plan(t, keys)}, Backend: backends.Choice{Names: []string{backend}}, Paused: true, Tell: func(string) {}}
	w := &window{Options: options, ctx: t.Context(), scene: scene.New()}
	w.scene.GPU = true
	var err error
	w.Window, err = glcontext.NewWindow(800, 600, 3, 3, nil)
	testkit.OK(t, err)
	w.stage, err = w.newStage(options.Show)
	testkit.OK(t, err)
	w.player = w.stage.player
	t.Cleanup(func() {
		_, err := w.stage.close()
		testkit.OK(t, err)
	})
	w.MakeContextCurrent()
	w.painter, err = newPainter()
	testkit.OK(t, err)
	return w
}

// drawnOnCPU returns what a recording would show of a window's main area, at the window's camera.
func drawnOnCPU(t *testing.T, w *window) *image.RGBA {
	t.Helper()
	backend, err := backends.Choice{}.Named("cpu")
	testkit.OK(t, err)
	simulation, err := live.NewSimulation(t.Context(), live.Setup{Plan: w.Plan, Backends: []engine.Backend{backend}})
	testkit.OK(t, err)
	defer simulation.Close()
	f, err := simulation.Frame()
	testkit.OK(t, err)
	s := scene.New()
	s.Camera = w.scene.Camera
	s.Resize(image.Pt(800, 600), 1)
	s.Draw(&f)
	return s.Picture
}

// unlikePixels counts the pixels of the main area in which a channel differs by more than rounding.
func unlikePixels(a, b *image.RGBA) (n int) {
	differ := func(a, b uint8) bool { return max(a, b)-min(a, b) > 1 }
	for y := range 600 {
		for x := range 500 {
			p, q := a.RGBAAt(x, y), b.RGBAAt(x, y)
			if differ(p.R, q.R) || differ(p.G, q.G) || differ(p.B, q.B) {
				n++
			}
		}
	}
	return n
}

// The shaders and package scene share no code, and the tests of scene hold it to the camera's arithmetic.
func TestTheShadersDrawWhatTheSceneDoes(t *testing.T) {
	// The lattices have 1, 2, 4 and 8 bit planes, and so every layout of texels.
	for _, keys := range []string{
		"lattice size=100x60 disease=sis beta=.5 gamma=.5 init=I=30%",
		"lattice size=100x60 beta=.5 gamma=.5 init=I=30%,R=30%",
		"gh size=100x60 soup=true",
		"gh size=100x60 soup=true infectious-steps=100 immune-steps=100",
		"diffusion size=100x60 beta=1 gamma=1 diffusion=I=1 init=I=30%",
	} {
		for _, backend := range []string{"gpu", "cpu"} {
			t.Run(strings.Fields(keys)[0]+" on "+backend, func(t *testing.T) {
				needDisplay(t)
				w := openWindow(t, keys, backend)
				w.painter.drawsGridsOnCPU = false
				for range 2 { // The second time, the cells have grid lines, and the top left is out of sight.
					w.player.View(w.draw)
					if n := unlikePixels(readPixels(w.scene.Picture.Rect), drawnOnCPU(t, w)); n > 0 {
						t.Errorf("%s: %d pixels differ", keys, n)
					}
					w.scene.Zoom(scene.Point{X: 400, Y: 400}, 4)
				}
			})
		}
	}
}

func TestAScreenshotAndARecordingHoldWhatWasDrawn(t *testing.T) {
	needDisplay(t)
	t.Chdir(t.TempDir())
	w := openWindow(t, "lattice size=100x60 beta=.5 gamma=.5 init=I=30%", "cpu")
	var told []string
	w.Tell = func(message string) { told = append(told, message) }
	w.onCharacter('p')
	w.onCharacter('g')
	w.player.View(w.draw)
	if readPixels(w.scene.Picture.Rect).RGBAAt(1, 1) == scene.Backdrop {
		t.Error("the window does not say that it records") // The film, which is compared below, must not.
	}
	w.onCharacter('g')
	if !slices.Equal(told, []string{"saved epigpu-1.png", "saved epigpu-1.gif"}) || w.capture.film != nil {
		t.Fatalf("the user was told %q", told)
	}
	for name, decode := range map[string]func(io.Reader) (image.Image, error){"epigpu-1.png": png.Decode, "epigpu-1.gif": gif.Decode} {
		content, err := os.ReadFile(name)
		testkit.OK(t, err)
		decoded, err := decode(bytes.NewReader(content))
		testkit.OK(t, err)
		saved := image.NewRGBA(decoded.Bounds())
		draw.Draw(saved, saved.Rect, decoded, image.Point{}, draw.Src)
		if n := unlikePixels(saved, drawnOnCPU(t, w)); n > 0 {
			t.Errorf("%s differs in %d pixels", name, n)
		}
	}
	w.onKey(glfw.KeyEscape)
	if !w.ShouldClose() {
		t.Error("the escape key does not close the window")
	}
}

func TestRunPlaysToTheEndOnTwoBackEnds(t *testing.T) {
	needDisplay(t)
	result, err := Run(t.Context(), Options{
		Show:    Show{Plan: testkit.Plan(t, "gh size=64 soup=true steps=40")},
		Backend: backends.Choice{Names: []string{"gpu", "cpu"}},
		Compare: true, Fastest: true, CloseAtEnd: true,
		Width: 480, Height: 360,
		Tell: func(message string) { t.Error(message) },
	})
	testkit.OK(t, err)
	if !result.Ended || result.Plan.Steps != 40 {
		t.Errorf("the result is %+v", result)
	}
}

func TestWithNoDisplayRunNamesOtherOutputs(t *testing.T) {
	t.Setenv("DISPLAY", "")
	_, err := Run(t.Context(), Options{})
	if !errors.Is(err, glcontext.ErrNoDisplay) || !strings.Contains(err.Error(), "--record") {
		t.Errorf("got %v", err)
	}
}
