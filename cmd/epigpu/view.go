package main

import (
	"cmp"
	"context"
	"encoding/json"
	"slices"

	"github.com/spf13/pflag"

	"github.com/epigpu/epigpu/internal/backends"
	"github.com/epigpu/epigpu/internal/base/fault"
	"github.com/epigpu/epigpu/internal/engine"
	"github.com/epigpu/epigpu/internal/ensemble"
	"github.com/epigpu/epigpu/internal/format/arithmetic"
	"github.com/epigpu/epigpu/internal/models"
	"github.com/epigpu/epigpu/internal/store/job"
	"github.com/epigpu/epigpu/internal/ui/scene"
	"github.com/epigpu/epigpu/internal/ui/window"
	"github.com/epigpu/epigpu/model"
)

// showcases has, for each model that needs parameters, the example that it starts from if it is given none.
var showcases = []string{"waves", "outbreaks", "rings", "hubs", "endemic", "oscillations", "fronts", "flights"}

func viewVerb(ctx context.Context, c *command) error {
	options := window.Options{Width: 1280, Height: 800, Tell: c.warn}
	c.backendFlag()
	c.deviceFlag()
	c.threadsFlag()
	c.windowFlags(&options)
	c.outputFlags()
	variant := c.variantFlag()
	c.keyFlags()
	args, err := c.parse(0, 1)
	if err != nil {
		return err
	}
	if options.Compare && len(c.backend.Names) > 2 {
		return fault.At("--backend", "the window compares two back ends")
	}
	options.Backend = c.backend
	if options.Compare && len(c.backend.Names) == 0 {
		options.Backend.Names = []string{backends.GPU, backends.CPU}
	}

	shows := &repertoire{command: c, ctx: ctx}
	options.Open = shows.open
	if len(args) == 0 {
		err = c.checkGallery(options)
	} else {
		options.Show, err = shows.first(args[0], *variant, options.Backend)
	}
	if err != nil {
		return err
	}

	watched, err := window.Run(ctx, options)
	if engine.IsDeviceError(err) && options.Backend.IsLeftToAuto() {
		options.Backend.TellFallBack(err)
		options.Backend.Names = []string{backends.CPU}
		options.Show = *cmp.Or(shows.last, &options.Show)
		watched, err = window.Run(ctx, options)
	}
	if err == nil && c.outputs.Wanted() {
		err = c.writeWatched(ctx, watched)
	}
	if err == nil && c.outputs.Kept != nil && watched.Plan != nil { // A call gets the scenario that repeats what was watched.
		c.outputs.Kept.JSON, err = json.Marshal(watched.Plan.Scenario)
	}
	return err
}

func (c *command) windowFlags(options *window.Options) {
	c.flags.BoolVar(&options.Compare, "compare", false, "show gpu and cpu side by side, with their difference")
	c.flags.BoolVar(&options.Paused, "paused", false, "start paused")
	c.pixelSizeFlag("window", "size of the window (default 1280x800)", &options.Width, &options.Height)
	c.flags.BoolVar(&options.FullScreen, "full-screen", false, "fill the screen, as F11 does")
	c.valueFlag("text-scale", "X", "enlarge the text and the controls, as Ctrl + does (default 1)", func(s string) (err error) {
		options.TextScale, err = arithmetic.Float(s)
		if err != nil || options.TextScale < scene.MinTextScale || options.TextScale > scene.MaxTextScale {
			return fault.New("%q is not a number from %v to %v", s, scene.MinTextScale, scene.MaxTextScale)
		}
		return nil
	})
}

// checkGallery refuses the flags that need a scenario.
func (c *command) checkGallery(options window.Options) (err error) {
	ofWindow := []string{"backend", "device", "threads", "compare", "paused", "window", "full-screen", "text-scale"}
	c.flags.Visit(func(f *pflag.Flag) {
		if !slices.Contains(ofWindow, f.Name) {
			err = fault.At("--"+f.Name, "this would be ignored in the gallery; name a model, an example or a file")
		}
	})
	return cmp.Or(err, options.Backend.Check(model.Models()[0]))
}

// writeWatched writes the outputs. They come from a plain run of what was last watched, so the window cannot have changed them.
func (c *command) writeWatched(ctx context.Context, watched window.Result) error {
	c.backend = watched.Backend
	if len(c.backend.Names) > 0 {
		c.backend.Names = c.backend.Names[:1]
		if c.backend.Names[0] != backends.GPU && c.backend.Names[0] != backends.Auto {
			c.backend.Device = nil // It was that of the other back end of a comparison.
		}
	}
	j, err := job.ForRun(watched.Plan, c.outputs, false)
	if err != nil {
		return err
	}
	if ctx.Err() != nil {
		ctx = context.WithoutCancel(ctx) // That signal was meant for the window, and has closed it.
	}
	return c.runJob(ctx, j, nil)
}

// A repertoire makes the shows of a window: the examples, and the scenario of the command line under its flags.
type repertoire struct {
	*command
	ctx context.Context
	// own is that scenario, with its variants and without the flags.
	own *model.Scenario
	// last is the show that was made last, or nil.
	last *window.Show
}

// first makes the show of the command line, and checks the other flags against it.
func (r *repertoire) first(argument, variant string, backend backends.Choice) (show window.Show, err error) {
	if r.own, err = r.readBase(argument); err != nil {
		return show, err
	}
	if r.own.Model == argument {
		r.takeShowcase()
	}
	index, err := r.variantIndex(r.own, variant)
	if err != nil {
		return show, err
	}
	if show, err = r.open("", index); err != nil {
		return show, err
	}
	_, err = r.outputs.Schema(show.Plan)
	return show, cmp.Or(err, r.checkAlso(r.outputs.UsesSeries()), backend.Check(describe(r.own)))
}

// takeShowcase puts its example in the place of a model that needs parameters, and is given none.
func (r *repertoire) takeShowcase() {
	given := &model.Scenario{Model: r.own.Model}
	if err := r.applyKeys(given); err != nil || given.Disease != nil || given.Parameters != nil {
		return
	}
	for _, name := range showcases {
		example, _ := model.ReadExample(name) // It is built in.
		if example.Model != r.own.Model {
			continue
		}
		r.warn("note: no parameters are given, so this starts from the example " + name)
		// The example's first cases and size may not suit the user's own.
		if given.Graph != "" || given.Width != 0 || given.Load != "" || given.Sources != nil {
			example.Sources = nil
		}
		if given.Load != "" {
			example.Width, example.Height = 0, 0
		}
		if given.Load != "" || given.Sources != nil {
			example.Init = nil
		}
		r.own = example
	}
}

// open implements the window's Open.
func (r *repertoire) open(example string, variant int) (show window.Show, err error) {
	base := r.own
	if example != "" {
		if base, err = model.ReadExample(example); err != nil {
			return show, err
		}
	}
	show = window.Show{Example: example, Variants: variantNames(base), Variant: variant}
	s, err := inVariant(base, variant)
	if err == nil && example == "" {
		err = r.applyKeys(s)
	}
	if err != nil {
		return show, err
	}

	// Unless it is given a length, the simulation goes on until the window is closed.
	show.Endless = s.Steps == nil && s.Time == nil
	if models.Traits(s).WatchedAsEnsemble {
		show.Endless = s.Runs == 0
		s.Runs = cmp.Or(s.Runs, ensemble.MaxRuns)
	}
	if r.last == nil && example == "" {
		show.Plan, err = r.plan(r.ctx, s)
	} else { // A flag that suited the first variant need not suit this one.
		show.Plan, _, err = r.planner(r.ctx, new(r.newBar())).Lenient(s)
	}
	if err == nil {
		r.last = &show
	}
	return show, err
}
