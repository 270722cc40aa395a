package scene

import (
	"image"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/epigpu/epigpu/internal/plan"
	"github.com/epigpu/epigpu/internal/report/chart"
	"github.com/epigpu/epigpu/internal/state/palette"
	"github.com/epigpu/epigpu/internal/ui/live"
)

// widgetsOf finds the keys of the buttons and the names of the sliders, as a pointer would, in reading order.
func widgetsOf(s *Scene) (keys string, sliders []string) {
	for y := 0; y < s.Rect.Dy(); y += 4 {
		for x := s.MainArea().Max.X; x < s.Rect.Dx(); x += 4 {
			w := s.WidgetAt(Point{float64(x), float64(y)})
			switch {
			case w == nil:
			case w.Kind == Track:
				sliders = append(sliders, w.Slider.Key)
			case w.Kind == Button && !strings.ContainsRune(keys, w.Key):
				keys += string(w.Key)
			}
		}
	}
	return keys, slices.Compact(sliders)
}

func TestOnlyAnInteractiveSceneHasControls(t *testing.T) {
	s, f := newScene(), frameOf(t, sir, blackLattice(10, 10))
	s.Draw(f)
	if keys, sliders := widgetsOf(s); keys != "" || sliders != nil {
		t.Errorf("a recording has the buttons %q and the sliders %v", keys, sliders)
	}
	s.Interactive = true
	s.Draw(f)
	if keys, sliders := widgetsOf(s); keys != " .-+rne0lh1234" || !slices.Equal(sliders, []string{"beta", "gamma"}) {
		t.Errorf("a window has the buttons %q and the sliders %v", keys, sliders)
	}
}

func TestTheToolsAreThoseThatTheModelCanPaint(t *testing.T) {
	charts := frameOf(t, "ode population=9 beta=1 gamma=1")
	charts.Charts = []chart.Panel{{}}
	for _, c := range []struct {
		frame  *live.Frame
		tools  []Tool
		labels string
	}{
		{frameOf(t, sir), []Tool{PanTool, "I", "R", "S"}, "Pan Infect Immunize Clear"},
		{frameOf(t, sir+" disease=sis"), []Tool{PanTool, "I", "S"}, "Pan Infect Clear"},
		{frameOf(t, sir+" disease=seir sigma=.5"), []Tool{PanTool, "I", "R", "S"}, "Pan Infect Immunize Clear"},
		{charts, []Tool{PanTool}, "Pan"},
	} {
		if tools, labels := Tools(c.frame); !slices.Equal(tools, c.tools) || strings.Join(labels, " ") != c.labels {
			t.Errorf("%s has the tools %q, labeled %v", c.frame.Plan.Title(), tools, labels)
		}
	}
}

func TestASliderIsQuadraticAndRounded(t *testing.T) {
	track := image.Rect(100, 0, 400, 10)
	rate := Widget{Box: track, Slider: plan.Slider{Most: 2}}
	for x, want := range map[float64]float64{0: 0, 200: 0.222, 250: 0.5, 999: 2} { // 2/9 is 0.2222.
		if got := rate.Value(x); got != want {
			t.Errorf("a rate at %v is %v, want %v", x, got, want)
		}
	}
	steps := Widget{Box: track, Slider: plan.Slider{Least: 1, Most: 64, Whole: true}}
	if got := steps.Value(250); got != 17 { // 1 + 63/4 is 16.75.
		t.Errorf("a whole number in the middle is %v, want 17", got)
	}
}

func TestAKnobIsDrawnAtItsValue(t *testing.T) {
	s, f := newScene(), frameOf(t, sir, blackLattice(10, 10))
	s.Interactive = true
	// knob returns the part of beta's track that lies left of the knob, which is wider than the track.
	knob := func() float64 {
		s.Draw(f)
		track := s.widgets[slices.IndexFunc(s.widgets, func(w Widget) bool { return w.Slider.Key == "beta" })].Box
		aboveTrack := image.Rect(track.Min.X-8, middleY(track)-5, track.Max.X+8, middleY(track)-3)
		_, bounds := find(s.Picture, aboveTrack, palette.Line(0))
		return float64(middleX(bounds)-track.Min.X) / float64(track.Dx())
	}
	if got := knob(); math.Abs(got-0.5) > 0.01 {
		t.Errorf("the knob of 0.25 is at %v of its track, want a half", got)
	}
	f.Sliders[0].Restarts = true
	s.Dragged = &plan.Slider{Key: "beta", Value: 0.81, Most: 1}
	if got := knob(); math.Abs(got-0.9) > 0.01 {
		t.Errorf("a knob that is held at 0.81 is at %v of its track, want 0.9", got)
	}
}

func TestManySlidersScroll(t *testing.T) {
	s, f := newScene(), frameOf(t, sir, blackLattice(10, 10))
	s.Interactive = true
	f.Sliders = nil
	for _, letter := range "abcdefghijklmnopqrstuvwxyz" {
		f.Sliders = append(f.Sliders, plan.Slider{Key: string(letter), Most: 1})
	}
	shownAfter := func(rows int) string {
		s.Scroll(rows)
		s.Draw(f)
		_, sliders := widgetsOf(s)
		return strings.Join(sliders, "")
	}
	top, next, bottom, back := shownAfter(-5), shownAfter(1), shownAfter(100), shownAfter(-1)
	if top[0] != 'a' || next[0] != 'b' || !strings.HasSuffix(bottom, "z") || !strings.HasSuffix(back, "y") || len(bottom) != len(top) {
		t.Errorf("scrolling shows %s, %s, %s and %s", top, next, bottom, back)
	}
}

func TestTheLegendHasTheColorOfEachCompartmentOrStage(t *testing.T) {
	const mseirs = "lattice size=10 disease=mseirs set=beta=.5,sigma=.3,gamma=.2,xi=.1,delta=.2,mu=.1"
	for _, keys := range []string{sir, mseirs, "gh size=10 infectious-steps=3 immune-steps=4"} {
		s, f := newScene(), frameOf(t, keys, blackLattice(10, 10))
		s.Draw(f)
		for state, want := range f.Plan.ShownColors() {
			if n, bounds := find(s.Picture, image.Rect(500, 0, 800, 200), want); bounds.Dy() != 10 || n != 10*bounds.Dx() {
				t.Errorf("%s: state %d has %d pixels in %v, and not a swatch", keys, state, n, bounds)
			}
		}
	}
}

func TestTheLabelsOfAFrame(t *testing.T) {
	for want, f := range map[string]live.Frame{
		"step 1,200; running":      {Unit: "step", Time: 1200},
		"time 2.5; 3 time units/s": {Unit: "time", Time: 2.5, Rate: 3},
		"1 run; paused":            {Unit: "run", Time: 1, Paused: true, Ended: true, Rate: 3},
		"7 runs; ended":            {Unit: "run", Time: 7, Ended: true, Rate: 3},
	} {
		if got := TimeLabel(&f) + "; " + StatusLabel(&f); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

func TestTextIsWrappedAndShortenedToFit(t *testing.T) {
	face := newFonts(1).body
	width := textWidth(face, "aaa aaa")
	if got := wrap(face, " aaa aaa\naaa aaa  aaa", width, 9); !slices.Equal(got, []string{"aaa aaa", "aaa aaa", "aaa"}) {
		t.Errorf("with lines to spare it is %q", got)
	}
	got := wrap(face, "aaa aaa aaa aaa aaa", width, 2)
	if len(got) != 2 || !strings.HasPrefix(got[1], "aaa") || !strings.HasSuffix(got[1], "…") || textWidth(face, got[1]) > width {
		t.Errorf("in 2 lines it is %q", got)
	}
}
