package record

import (
	"context"
	"errors"
	"image"
	"path/filepath"
	"slices"
	"testing"

	"github.com/epigpu/epigpu/cpu"
	"github.com/epigpu/epigpu/internal/backends/public"
	"github.com/epigpu/epigpu/internal/models"
	"github.com/epigpu/epigpu/internal/plan"
	"github.com/epigpu/epigpu/internal/state/palette"
)

func parse(t *testing.T, keys string) *plan.Plan {
	t.Helper()
	p, err := models.Parse(keys)
	must(t, err)
	return p
}

// filmFront films an infection that moves one cell a step, from the left end of a row of 29 cells. In a picture of
// 500 by 364 the panel has 210 pixels.
func filmFront(ctx context.Context, t *testing.T, path string, end float64, frames int, progress func(done float64)) error {
	p := parse(t, "lattice size=29x1 boundary=closed source=0,0 beta=1 gamma=1")
	return Run(ctx, public.Of(cpu.New(cpu.Options{Threads: 1})), p, end, Options{
		Path: path, Frames: frames, Width: 500, Height: 364,
		Progress: func(_ string, done, _ float64) { progress(done) },
	})
}

// stepShown finds the infected cell in a picture of filmFront, where each cell has 10 pixels.
func stepShown(picture *image.RGBA) int {
	infected := palette.Compartments([]string{"S", "I", "R"})[1]
	for cell := range 29 {
		if picture.RGBAAt(10*cell+5, 182) == infected {
			return cell
		}
	}
	return -1
}

func TestAFilmGoesInEvenStretches(t *testing.T) {
	for _, c := range []struct {
		end       float64
		frames    int
		wantSteps []int
	}{
		{20, 4, []int{0, 7, 13, 20}},
		{2, 50, []int{0, 1, 2}}, // No step is shown twice.
		{9, 1, []int{9}},
	} {
		folder := t.TempDir()
		must(t, filmFront(t.Context(), t, filepath.Join(folder, "f.png"), c.end, c.frames, func(float64) {}))
		var steps []int
		for _, name := range namesIn(t, folder) {
			steps = append(steps, stepShown(readPNG(t, filepath.Join(folder, name))))
		}
		if !slices.Equal(steps, c.wantSteps) {
			t.Errorf("%d frames to step %v show the steps %v, want %v", c.frames, c.end, steps, c.wantSteps)
		}
	}
}

func TestAnInterruptedFilmHoldsWhatThereWas(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	path := filepath.Join(t.TempDir(), "f.gif")
	err := filmFront(ctx, t, path, 20, 21, func(done float64) {
		if done == 2 {
			cancel()
		}
	})
	if !errors.Is(err, context.Canceled) {
		t.Errorf("it ended with %v", err)
	}
	if delays := readGIF(t, path).Delay; !slices.Equal(delays, []int{8, 8}) {
		t.Errorf("the delays are %v, want two pictures of 80 ms", delays)
	}
}

func TestTheTimesOfFrames(t *testing.T) {
	for keys, want := range map[string][]float64{
		"reedfrost population=9 p=.1":     {1, 3, 10, 32, 100},
		"ode population=9 beta=1 gamma=1": {0, 25, 50, 75, 100},
	} {
		for i := range want {
			if got := frameTime(parse(t, keys), 100, i, len(want)); got != want[i] {
				t.Errorf("%s: frame %d is at %v, want %v", keys, i, got, want[i])
			}
		}
	}
}

func TestThePathsOfNumberedPictures(t *testing.T) {
	film := Options{Path: "f.PNG", Frames: 3}
	for path, want := range map[string]bool{"f-00000.png": true, "./f-00002.png": true, "f-00003.png": false, "g-00000.png": false, "f.png": false} {
		if got := film.WritesPictureTo(path); got != want {
			t.Errorf("it writes to %s: %v", path, got)
		}
	}
	film.Path = "f.gif"
	if film.WritesPictureTo("f-00000.png") {
		t.Error("a GIF has numbered pictures")
	}
}
