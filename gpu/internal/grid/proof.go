//go:build cgo

package grid

// This file tests each program on a miniature of its work, before the work itself.

import (
	"errors"
	"fmt"
	"math"
	"reflect"
	"slices"

	"github.com/epigpu/epigpu/gpu/internal/device"
	"github.com/epigpu/epigpu/gpu/internal/known"
	"github.com/epigpu/epigpu/internal/engine"
	"github.com/epigpu/epigpu/internal/engine/cells"
	"github.com/epigpu/epigpu/internal/numeric/random"
	"github.com/epigpu/epigpu/internal/plan"
	"github.com/epigpu/epigpu/internal/state/planes"
)

// miniaturePlan returns a regime's plan on a tiny lattice whose rows end as the grid's do, under that one phase. The lattice
// spans several work groups, and is a soup down to some row.
func (g *Grid) miniaturePlan(programs *programs, regime plan.Regime, steps, soupRows int) *plan.Plan {
	width, height := 128, 45
	switch {
	case programs.form.Batch && g.hasWholeRows(programs.shape):
		width = g.layout.Width
	case g.layout.Width%32 != 0:
		width = 107
	}
	p := regime.Plan.WithPhase(regime.Phase, g.kernel.TypicalProbability(), steps).WithCells(width, height, plan.Start{Soup: true})
	start := planes.New(p.Cells.Layout)
	p.Cells.Fill(start, p.Stream(0))
	if soupRows < height {
		start.Rows(soupRows, height).Fill(g.plan.Cells.Start.Background)
	}
	p.Cells.Start = plan.Start{Loaded: start}
	return p
}

// miniatureGrid returns a grid for a miniature of one run, which is in slabs if this one is.
func (g *Grid) miniatureGrid(objects *device.Objects, p *plan.Plan) (*Grid, error) {
	maxRows := planes.MaxTextureSide
	if len(g.slabs) > 1 {
		maxRows = 5 * planes.Halo
	}
	miniature := newGrid(objects, p, g.kernel, maxRows)
	return miniature, miniature.allocateRun()
}

// miniatureShape returns a shape with the same programs as another, and short strips.
func miniatureShape(shape device.Shape) device.Shape {
	shape.Rows = min(shape.Rows, 2)
	return shape
}

// describe names the kernel in a shape, for a message.
func (g *Grid) describe(p *programs) string {
	file, _ := g.source(p.form, p.shape)
	return fmt.Sprintf("%s with %d words and %d stages", file, p.shape.Words, p.shape.Stages)
}

// proveDense tests the programs that step the whole lattice.
func (g *Grid) proveDense() error {
	return g.ProveIn(plan.Regimes(g.plan), g.describe(&g.dense), func(objects *device.Objects, regime plan.Regime) error {
		miniature, err := g.miniatureGrid(objects, g.miniaturePlan(&g.dense, regime, g.dense.shape.Stages+2, math.MaxInt))
		if err != nil {
			return err
		}
		if err := miniature.reshape(miniatureShape(g.dense.shape)); err != nil {
			return err
		}
		return stepsLikeReference(miniature, miniature.plan)
	})
}

// proveTiles tests the programs that list the active tiles in a phase, and step them.
func (k *sparseKernel) proveTiles(phase *plan.Phase) error {
	regimes := []plan.Regime{{Plan: k.plan, Phase: phase}}
	return k.ProveIn(regimes, k.describe(&k.tiled)+", over active tiles,", func(objects *device.Objects, regime plan.Regime) error {
		// The outbreak spreads to quiet tiles, and lasts until the list has been made again.
		const soupRows = TileRows - 3
		g, err := k.miniatureGrid(objects, k.miniaturePlan(&k.tiled, regime, reach+2, soupRows))
		if err != nil {
			return err
		}
		miniature, err := withTiles(g, k.model, device.Tiling{MaxShare: 1, TilesPerDispatch: k.list.tilesPerDispatch}, k.list.shape)
		if err != nil {
			return err
		}
		return stepsLikeReference(miniature, g.plan)
	})
}

// stepsLikeReference holds the tallies and the cells of a miniature to those of the reference.
func stepsLikeReference(kernel cells.Kernel, p *plan.Plan) error {
	reference, err := cells.Open(known.Reference(), p, 0, engine.Keep{})
	if err != nil {
		return err
	}
	defer reference.Close()
	got, gotCells, err := stepMiniature(kernel, p)
	if err != nil {
		return err
	}
	want, wantCells, err := stepMiniature(reference.Kernel, p)
	if err != nil {
		return err
	}
	if x, y, differs := planes.FirstDifference(gotCells, wantCells); differs {
		return fmt.Errorf("cell %d,%d is in state %d, and not %d", x, y, gotCells.At(x, y), wantCells.At(x, y))
	}
	if !reflect.DeepEqual(got, want) {
		return errors.New("its cells are right, and its counts are not")
	}
	return nil
}

// stepMiniature makes the steps of a miniature, and before them a pass that skips counting if the plan has those. It
// returns the part of each tally that a run relies on.
func stepMiniature(kernel cells.Kernel, p *plan.Plan) (tallies []engine.Tally, final *planes.Grid, err error) {
	start := p.Cells.Start.Loaded
	if err := kernel.Load(func(g *planes.Grid) { copy(g.Words, start.Words) }); err != nil {
		return nil, nil, err
	}
	span := cells.Span{Stream: p.Stream(1), Counts: cells.Census(p, start), Fingerprint: start.Fingerprint(0)}
	span.Phase = p.FirstPhase()
	if p.SkipsCounting() {
		uncounted := span
		uncounted.SkipCounting = true
		tallies = engine.NewTallies(planes.Halo, len(p.Compartments))
		if err := kernel.Advance(uncounted, tallies); err != nil {
			return nil, nil, err
		}
		for i, tally := range tallies {
			tallies[i] = engine.Tally{Infected: tally.Infected}
		}
	}
	counted := engine.NewTallies(p.Steps, len(p.Compartments))
	if err := kernel.Advance(span, counted); err != nil {
		return nil, nil, err
	}
	for i := range counted {
		counted[i].Infected = false // Only the kernels that can skip counting fill this in.
		if !p.SearchesCycle() {
			counted[i].Fingerprint = planes.Fingerprint{}
		}
	}
	final = planes.New(start.Layout)
	return append(tallies, counted...), final, kernel.Read(0, final)
}

// proveBatch tests the program of a batch, on a few runs. In a joint batch they are of two plans.
func (b *batch) proveBatch(plans []*plan.Plan) error {
	return b.ProveIn(plan.Regimes(plans...), b.describe(&b.dense)+", for a batch,", func(objects *device.Objects, regime plan.Regime) error {
		p := b.miniaturePlan(&b.dense, regime, b.dense.shape.Stages+1, math.MaxInt)
		parts := []engine.Part{{Plan: p, From: 1, To: 3}}
		if b.dense.form.Joint {
			parts = []engine.Part{{Plan: p, To: 1}, {Plan: p.WithPhase(regime.Phase, b.kernel.TypicalProbability()/2, p.Steps), To: 1}}
		}
		schema := p.SummarySchema()
		schema.Columns = len(p.Columns)
		miniature := &batch{Grid: newGrid(objects, p, b.kernel, planes.MaxTextureSide), schema: schema, capacity: 2}
		if err := miniature.prepare(len(parts), b.dense.form, miniatureShape(b.dense.shape)); err != nil {
			return err
		}
		return known.Agree(miniature, schema, parts)
	})
}

// proveStart tests every operation of the starter.
func (g *Grid) proveStart() error {
	return g.Prove("start.comp", func(objects *device.Objects) error {
		const width, height, sampledRuns = 75, 40, 4
		sources := []planes.Cell{{X: 3, Y: 0, State: 1}, {X: 70, Y: 20, State: 1}}
		sampled := plan.Start{Sources: sources}.Scattering(1, 900)
		if last := g.plan.Cells.States() - 1; g.plan.Excitable && last > 1 {
			sampled.StageOffset = (last - 1) / 3
			sampled.Stages = last - 1 - sampled.StageOffset
			sampled = sampled.Scattering(uint8(last), 500)
		}
		soup := g.plan.WithCells(width, height, plan.Start{Soup: true})
		miniature := newGrid(objects, soup, g.kernel, planes.MaxTextureSide)
		miniature.arrange(1 + sampledRuns)
		if err := miniature.allocate(1, 1, 1); err != nil {
			return err
		}
		if err := miniature.prepareStarter(); err != nil {
			return err
		}
		// With this seed, the first pass takes too many cells in some of the runs, and too few in others.
		sites := []site{{plan: soup, stream: random.Stream{Seed: 1}}}
		for run := range sampledRuns {
			stream := random.Stream{Seed: 1, Run: uint32(run)}
			sites = append(sites, site{plan: g.plan.WithCells(width, height, sampled), stream: stream, origin: miniature.originOf(len(sites))})
		}
		return miniature.startsLikeHost(sites)
	})
}

// startsLikeHost holds the cells and the tallies that the starter gives some sites to those of plan.Cells.Fill.
func (g *Grid) startsLikeHost(sites []site) error {
	tallies, err := g.starter.draw(sites)
	if err != nil {
		return err
	}
	atlas, err := g.readAtlas(g.slabs[0].Current, len(sites))
	if err != nil {
		return err
	}
	decoder := slotDecoder{grid: g}
	got, want := planes.New(g.layout.Layout), planes.New(g.layout.Layout)
	for i, at := range sites {
		decoder.decode(atlas, i, got)
		tally := cells.Fill(at.plan, want, at.stream, true)
		if !slices.Equal(got.Words, want.Words) || !reflect.DeepEqual(tallies[i], tally) {
			return known.ErrOtherResult
		}
	}
	return nil
}
