package record

import (
	"context"
	"errors"
	"image"
	"math"
	"time"

	"github.com/epigpu/epigpu/internal/engine"
	"github.com/epigpu/epigpu/internal/plan"
	"github.com/epigpu/epigpu/internal/ui/live"
	"github.com/epigpu/epigpu/internal/ui/scene"
)

// Options say how to film a run with no window.
type Options struct {
	Path          string
	Frames        int
	Width, Height int
	// Radial shows cities by their effective distance.
	Radial   bool
	Progress func(what string, done, total float64)
}

// Run films a plan from its start to a time, or an ensemble up to its last run, in even stretches. If the
// context ends first, the film holds what there was.
func Run(ctx context.Context, b engine.Backend, p *plan.Plan, end float64, options Options) error {
	if p.WatchedAsEnsemble {
		end = float64(p.Runs)
	} else {
		p = p.Until(end)
	}
	show, err := live.NewSimulation(ctx, live.Setup{Plan: p, Backends: []engine.Backend{b}})
	if err != nil {
		return err
	}
	defer show.Close()
	film, err := Create(options.Path)
	if err != nil {
		return err
	}
	defer film.Discard()
	show.SettleLayout(ctx)
	view, shot := scene.New(), -1.0
	view.Radial = options.Radial
	view.Resize(image.Pt(options.Width, options.Height), max(float64(options.Height)/720, 1))
	for i := 0; i < options.Frames && (i == 0 || ctx.Err() == nil); i++ {
		options.Progress("recording", float64(i), float64(options.Frames))
		due := dueAt(p, end, float64(i+1-min(options.Frames-1, 1))/float64(max(options.Frames-1, 1)))
		for show.Time() < due && !show.Ended() && ctx.Err() == nil {
			if err := show.AdvanceToward(ctx, due); err != nil {
				return err
			}
		}
		if show.Time() == shot {
			continue
		}
		f, err := show.Frame()
		if err != nil {
			return err
		}
		view.Draw(&f)
		if err := film.Add(view.Picture, 80*time.Millisecond); err != nil {
			return err
		}
		shot = show.Time()
	}
	return errors.Join(film.Close(), ctx.Err())
}

// dueAt returns the time at some share of a film. An ensemble changes most in its first runs.
func dueAt(p *plan.Plan, end, share float64) float64 {
	switch {
	case p.WatchedAsEnsemble:
		return math.Round(math.Pow(end, share))
	case p.Stepped:
		return math.Round(end * share)
	}
	return float64(plan.ToFixed(end*share)) / plan.FixedScale
}
