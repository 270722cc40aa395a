//go:build cgo && !egl

package window

import (
	"context"
	"image"
	"os"
	"slices"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/go-gl/glfw/v3.3/glfw"

	"github.com/epigpu/epigpu/cpu"
	"github.com/epigpu/epigpu/internal/backends/public"
	"github.com/epigpu/epigpu/internal/engine"
	"github.com/epigpu/epigpu/internal/testkit"
	"github.com/epigpu/epigpu/internal/ui/live"
	"github.com/epigpu/epigpu/internal/ui/scene"
	"github.com/epigpu/epigpu/model"
)

// healthy is a lattice with no cases. In a window of 800 by 600 it has 5 pixels a cell, from y = 50.
const healthy = "lattice size=100 init=I=0 beta=.04 gamma=.5 steps=99"

// A user gives events to a window of 800 by 600 that has a paused player and a scene, but no display.
type user struct {
	*window
	t    *testing.T
	told []string
}

func withUser(t *testing.T, keys string, test func(u *user)) {
	t.Helper()
	synctest.Test(t, func(t *testing.T) {
		ctx, cancel := context.WithCancel(t.Context())
		backend := public.Of(cpu.New(cpu.Options{Threads: 1}))
		player, err := live.NewPlayer(ctx, live.Setup{Plan: testkit.Plan(t, keys), Backends: []engine.Backend{backend}}, true, func() {})
		testkit.OK(t, err)
		go func() {
			defer player.Close()
			if _, err := player.Play(); err != nil {
				t.Error(err)
			}
		}()
		defer cancel()
		u := &user{t: t, window: &window{player: player, scene: scene.New()}}
		u.Tell = func(message string) { u.told = append(u.told, message) }
		u.scene.GPU = true
		u.scene.Interactive = true
		u.scene.Resize(image.Pt(800, 600), 1)
		u.look()
		test(u)
	})
}

// look lets the player catch up, lays its frame out, and returns it.
func (u *user) look() (latest live.Frame) {
	synctest.Wait()
	u.player.RequestFrame()
	synctest.Wait()
	u.player.View(func(f *live.Frame) {
		latest = *f
		u.tools, _ = scene.Tools(f)
		u.sliders = f.Sliders
		u.scene.Draw(f)
	})
	return latest
}

func (u *user) types(characters string) live.Frame {
	for _, char := range characters {
		u.onCharacter(char)
	}
	return u.look()
}

func (u *user) moveTo(x, y int) { u.onPointerMove(scene.Point{X: float64(x), Y: float64(y)}) }

// drag presses a button at the first of some points, and lets it go at the last.
func (u *user) drag(button glfw.MouseButton, points ...image.Point) live.Frame {
	u.moveTo(points[0].X, points[0].Y)
	u.onButtonDown(button)
	for _, p := range points[1:] {
		u.moveTo(p.X, p.Y)
	}
	u.onButtonUp()
	return u.look()
}

// widget searches the panel for the button of a key, or for the track of a slider.
func (u *user) widget(name string) image.Rectangle {
	u.t.Helper()
	for y := 0.0; y < 600; y += 5 {
		for x := 500.0; x < 800; x += 10 {
			w := u.scene.WidgetAt(scene.Point{X: x, Y: y})
			if w != nil && (string(w.Key) == name || w.Slider.Key == name) {
				return w.Box
			}
		}
	}
	u.t.Fatalf("the panel has no %q", name)
	return image.Rectangle{}
}

func (u *user) expectCamera(wantCorner scene.Point, wantZoom float64) {
	u.t.Helper()
	corner, zoom := u.scene.Transform(u.scene.Panes[0])
	testkit.Near(u.t, "the zoom", zoom, wantZoom, 1e-9)
	testkit.Near(u.t, "the left edge", corner.X, wantCorner.X, 1e-9)
	testkit.Near(u.t, "the top edge", corner.Y, wantCorner.Y, 1e-9)
}

func TestKeysSteerThePlayer(t *testing.T) {
	withUser(t, healthy, func(u *user) {
		u.onKey(glfw.KeyEnter)
		if title := titleOf(new(u.types(".."))); title != "epigpu lattice: step 3, S 10,000, I 0, R 0 (paused)" {
			u.t.Errorf("after three steps the title is %q", title)
		}
		if f := u.types("R"); f.Time != 0 || *f.Plan.Scenario.Seed != 1 {
			u.t.Errorf("after R it is at step %v of seed %d", f.Time, *f.Plan.Scenario.Seed)
		}
		if f := u.types(".n"); f.Time != 0 || *f.Plan.Scenario.Seed == 1 {
			u.t.Errorf("after N it is at step %v of seed %d", f.Time, *f.Plan.Scenario.Seed)
		}
		// The speeds about 60 are 30, 150 and 500.
		if faster, slower := u.types("+=").Speed, u.types("---").Speed; faster != 500 || slower != 30 {
			u.t.Errorf("the speed went to %v, and then to %v", faster, slower)
		}
		u.types(" ")
		time.Sleep(time.Minute)
		if title := titleOf(new(u.look())); title != "epigpu lattice: step 99, S 10,000, I 0, R 0 (ended)" {
			u.t.Errorf("a minute after the space bar, the title is %q", title)
		}
	})
}

func TestKeysSetTheStateOfTheScene(t *testing.T) {
	withUser(t, healthy+" disease=sis", func(u *user) {
		s := u.scene
		u.types("hv34") // With no immunity, there is no fourth tool.
		if !s.Help || !s.Radial || s.Tool != "S" {
			u.t.Errorf("the help is %v, the radial view is %v, and the tool is %q", s.Help, s.Radial, s.Tool)
		}
		for _, c := range []struct {
			keys   string
			radius int
		}{{"]", 8}, {"[[[[[", 0}, {"]", 1}, {strings.Repeat("]", 20), 1024}} {
			u.types(c.keys)
			if s.Brush != c.radius {
				u.t.Errorf("after %s the brush has a radius of %d, want %d", c.keys, s.Brush, c.radius)
			}
		}
	})
}

func TestTheWheelTheArrowsAndADragMoveTheCamera(t *testing.T) {
	withUser(t, healthy, func(u *user) {
		u.moveTo(100, 150)
		u.onWheel(3) // This doubles the distance from the pointer to the lattice's corner.
		u.expectCamera(scene.Point{X: -100, Y: -50}, 10)
		u.types("zzzxxx")
		u.expectCamera(scene.Point{X: -100, Y: -50}, 10)
		u.onKey(glfw.KeyLeft)
		u.onKey(glfw.KeyDown)
		u.expectCamera(scene.Point{X: -40, Y: -110}, 10)
		u.types("f")
		u.drag(glfw.MouseButtonLeft, image.Pt(100, 100), image.Pt(110, 90), image.Pt(130, 80))
		u.expectCamera(scene.Point{X: 30, Y: 30}, 5)

		// The right button pans even with a brush in hand.
		u.types("2")
		if f := u.drag(glfw.MouseButtonRight, image.Pt(100, 100), image.Pt(90, 100)); f.Counts[1] != 0 {
			u.t.Errorf("the right button infected %v cells", f.Counts[1])
		}
		// Neither a move with no button, nor the wheel or a drag in the panel, moves anything.
		u.moveTo(700, 590)
		u.onWheel(3)
		u.drag(glfw.MouseButtonRight, image.Pt(700, 590), image.Pt(300, 300))
		u.expectCamera(scene.Point{X: 20, Y: 30}, 5)
	})
}

func TestThePointerNamesItsCell(t *testing.T) {
	withUser(t, healthy, func(u *user) {
		u.moveTo(52, 152)
		if got := u.look().Pointed; got != "cell 10,20: S" {
			u.t.Errorf("the text is %q", got)
		}
		u.moveTo(52, 20)
		if got := u.look().Pointed; got != "" {
			u.t.Errorf("above the lattice the text is %q", got)
		}
	})
}

func TestADragPaintsAnUnbrokenStroke(t *testing.T) {
	withUser(t, healthy, func(u *user) {
		u.drag(glfw.MouseButtonLeft, u.widget("3").Min)
		u.types("[[[") // The brush is then one cell.
		// The second point is in the cell of the first, and so adds no paint.
		f := u.drag(glfw.MouseButtonLeft, image.Pt(52, 152), image.Pt(53, 153), image.Pt(152, 152))
		var strokes []string
		for _, paint := range f.Plan.Scenario.Paints {
			strokes = append(strokes, strings.Join(paint.At, " to "))
		}
		if !slices.Equal(strokes, []string{"10,20", "10,20 to 30,20"}) || f.Counts[2] != 21 {
			u.t.Errorf("the strokes %q have immunized %v cells, want 21", strokes, f.Counts[2])
		}
		u.moveTo(252, 152)
		if immune := u.look().Counts[2]; immune != 21 {
			u.t.Errorf("after the button was let go, %v cells are immune", immune)
		}
	})
}

func TestASliderActsAsItIsDragged(t *testing.T) {
	withUser(t, healthy, func(u *user) {
		u.types("..")
		track := u.widget("beta")
		u.moveTo(track.Min.X, track.Min.Y)
		u.onButtonDown(glfw.MouseButtonLeft)
		if value := u.look().Sliders[0].Value; value != 0 {
			u.t.Errorf("a press at the left of the track gives %v", value)
		}
		u.moveTo(799, 10) // A drag may leave the track.
		f := u.look()
		isOne := func(c model.Change) bool { return c.Time == 2 && c.Parameters["beta"] == 1 }
		if changes := f.Plan.Scenario.Changes; len(changes) != 1 || !isOne(changes[0]) || f.Time != 2 {
			u.t.Errorf("at step %v the changes are %v, want beta 1 from step 2", f.Time, changes)
		}
	})
}

func TestASliderThatRestartsWaitsToBeLetGo(t *testing.T) {
	withUser(t, "gh size=20 infectious-steps=3", func(u *user) {
		u.types("..")
		track := u.widget("infectious-steps")
		u.moveTo(track.Min.X, track.Min.Y)
		u.onButtonDown(glfw.MouseButtonLeft)
		u.moveTo(799, 10)
		if f := u.look(); f.Time != 2 || f.Sliders[0].Value != 3 || u.scene.Dragged.Value != 64 {
			u.t.Errorf("during the drag it is at step %v, with the sliders %v", f.Time, f.Sliders)
		}
		u.onButtonUp()
		if f := u.look(); f.Time != 0 || f.Sliders[0].Value != 64 || u.scene.Dragged != nil {
			u.t.Errorf("after the drag it is at step %v, with the sliders %v", f.Time, f.Sliders)
		}
	})
}

func TestSavedFilesTakeTheFirstUnusedNumber(t *testing.T) {
	t.Chdir(t.TempDir())
	testkit.OK(t, os.WriteFile("epigpu-1.toml", []byte("mine"), 0o600))
	withUser(t, healthy, func(u *user) {
		u.types("...")
		u.types("s")
		s, err := model.ReadScenario("epigpu-2.toml")
		testkit.OK(u.t, err)
		if *s.Steps != 3 || len(u.told) != 1 || !strings.HasPrefix(u.told[0], "saved epigpu-2.toml") {
			u.t.Errorf("the file has %d steps, and the user was told %q", *s.Steps, u.told)
		}
	})
	if content, _ := os.ReadFile("epigpu-1.toml"); string(content) != "mine" {
		t.Errorf("the user's own file holds %q", content)
	}
}

func TestDrawingYieldsToARunThatIsBehind(t *testing.T) {
	const drawing, shortest = 100 * time.Millisecond, time.Second / 70
	for _, c := range []struct {
		frame live.Frame
		held  bool
		want  time.Duration
	}{
		{frame: live.Frame{Speed: 60, Rate: 50}, want: 5 * drawing},
		{frame: live.Frame{Speed: 60, Rate: 59}, want: shortest},
		{frame: live.Frame{Speed: 60, Rate: 50}, held: true, want: shortest},
		{frame: live.Frame{Speed: 60, Paused: true}, want: shortest},
	} {
		w := &window{pointer: pointer{held: c.held}}
		if got := w.frameInterval(&c.frame, drawing); got != c.want {
			t.Errorf("at %v of %v steps a second, the interval is %v, want %v", c.frame.Rate, c.frame.Speed, got, c.want)
		}
	}
}
