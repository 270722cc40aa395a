package record

import (
	"context"
	"errors"
	"image"
	"math"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"time"

	"github.com/epigpu/epigpu/internal/engine"
	"github.com/epigpu/epigpu/internal/format/output"
	"github.com/epigpu/epigpu/internal/plan"
	"github.com/epigpu/epigpu/internal/ui/live"
	"github.com/epigpu/epigpu/internal/ui/scene"
)

// Options say how to film a run with no window.
type Options struct {
	Path string
	// Frames is the most pictures that the film has.
	Frames        int
	Width, Height int
	// Radial shows cities by their effective distance.
	Radial   bool
	Progress func(what string, done, total float64)
}

// pictureNumber finds the number at the end of the name of a PNG film's picture.
var pictureNumber = regexp.MustCompile(`-(\d{5})\.png$`)

// WritesPictureTo reports whether a path is one of the numbered PNG files that the film may write.
func (o *Options) WritesPictureTo(path string) bool {
	ending := filepath.Ext(o.Path)
	match := pictureNumber.FindStringSubmatch(path)
	if match == nil || !strings.EqualFold(ending, ".png") {
		return false
	}
	number, _ := strconv.Atoi(match[1]) // The pattern takes only digits.
	return number < o.Frames && output.Same(path, numberedPath(strings.TrimSuffix(o.Path, ending), number))
}

// frameDuration is how long a GIF shows each picture.
const frameDuration = 80 * time.Millisecond

// Run films a plan from its start to a time, in even stretches, or an ensemble up to its last run. It leaves out a
// picture that would be of the same time as the one before. If the context ends first, the film holds what there was.
func Run(ctx context.Context, b engine.Backend, p *plan.Plan, end float64, options Options) error {
	if p.WatchedAsEnsemble {
		end = float64(p.Runs)
	} else {
		p = p.Until(end)
	}
	simulation, err := live.NewSimulation(ctx, live.Setup{Plan: p, Backends: []engine.Backend{b}})
	if err != nil {
		return err
	}
	defer simulation.Close()
	film, err := Create(options.Path)
	if err != nil {
		return err
	}
	defer film.Discard()
	simulation.SettleLayout(ctx)
	view := scene.New()
	view.Radial = options.Radial
	view.Resize(image.Pt(options.Width, options.Height), 1)

	lastFilmed := -1.0
	for i := range options.Frames {
		if i > 0 && ctx.Err() != nil {
			break
		}
		options.Progress("recording", float64(i), float64(options.Frames))
		if err := advanceTo(ctx, simulation, frameTime(p, end, i, options.Frames)); err != nil {
			return err
		}
		if simulation.Time() == lastFilmed {
			continue
		}
		f, err := simulation.Frame()
		if err != nil {
			return err
		}
		view.Draw(&f)
		if err := film.Add(view.Picture, frameDuration); err != nil {
			return err
		}
		lastFilmed = simulation.Time()
	}
	return errors.Join(film.Close(), ctx.Err())
}

// advanceTo goes on to a time, unless the simulation or the context ends first.
func advanceTo(ctx context.Context, simulation *live.Simulation, time float64) error {
	for simulation.Time() < time && !simulation.Ended() && ctx.Err() == nil {
		if err := simulation.AdvanceToward(ctx, time); err != nil {
			return err
		}
	}
	return nil
}

// frameTime returns the time of the i-th of so many frames. The first is at the start and the last at the end, where a
// lone frame is too. An ensemble changes most in its first runs, so its frames are spaced geometrically.
func frameTime(p *plan.Plan, end float64, i, frames int) float64 {
	share := 1.0
	if frames > 1 {
		share = float64(i) / float64(frames-1)
	}
	switch {
	case p.WatchedAsEnsemble:
		return math.Round(math.Pow(end, share))
	case p.Stepped:
		return math.Round(end * share)
	}
	return float64(plan.ToFixed(end*share)) / plan.FixedScale
}

// Preview returns a small picture of a plan at a telling moment.
func Preview(ctx context.Context, b engine.Backend, p *plan.Plan) (*image.RGBA, error) {
	const width, height, density = 720, 480, 2
	simulation, err := live.NewSimulation(ctx, live.Setup{Plan: p, Backends: []engine.Backend{b}})
	if err != nil {
		return nil, err
	}
	defer simulation.Close()
	if err := simulation.AdvanceToPreview(ctx); err != nil {
		return nil, err
	}
	f, err := simulation.Frame()
	if err != nil {
		return nil, err
	}
	return scene.Preview(f, image.Pt(width, height), density), nil
}
