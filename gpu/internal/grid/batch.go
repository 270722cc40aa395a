//go:build cgo

package grid

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"sync/atomic"
	"time"

	"github.com/epigpu/epigpu/gpu/internal/device"
	"github.com/epigpu/epigpu/internal/base/cores"
	"github.com/epigpu/epigpu/internal/engine"
	"github.com/epigpu/epigpu/internal/engine/cells"
	"github.com/epigpu/epigpu/internal/ensemble"
	"github.com/epigpu/epigpu/internal/plan"
	"github.com/epigpu/epigpu/internal/state/planes"
)

// A batch is the engine.JointBatch of a small lattice. Each of its runs has a slot in the textures, and a column of the
// tallies. The device stops a run that has ended, and the host drops it from the dispatches once it has read so.
type batch struct {
	*Grid
	schema ensemble.Schema
	// The textures have so many slots, and grain of them keep the device busy.
	capacity, grain int

	entries device.Buffer
	// The tallies of one span are read while the next is made.
	readbacks [2]*device.Readback

	slots   []slot
	painter engine.Painter
	pacer   engine.Pacer
	budget  plan.SampleBudget
}

// A slot holds one run.
type slot struct {
	site
	track engine.Track
}

// These bound the groups of a batch. The fewest fill a GPU a few times over, and more than the most would gain nothing.
const (
	leastBatchGroups = 4 * device.BusyInvocations
	mostBatchGroups  = 8 * leastBatchGroups
)

// Family implements engine.Joiner for the kernel of a plan on a lattice.
func Family(d *device.Device, p *plan.Plan, kernel Kernel) string {
	g := newGrid(d.NewObjects(), p, kernel, d.MaxTexture)
	// A checkpoint can hold only a run that goes by itself. So a very long one does, if that leaves a GPU fairly busy. On a
	// GPU a batch of smaller ones takes little longer than one of them would, but on a software driver it could take hours.
	const longRun = 1 << 16
	isLong := !p.UntilEnd && p.Steps >= longRun
	goesAlone := isLong && (d.Software || p.Cells.AllGroups() >= maxWholeGroups(d)/2)
	if !isSmall(d, p) || goesAlone || len(g.slabs) > 1 {
		return ""
	}
	file, defines := g.source(Form{Batch: true}, kernel.Shapes()[0])
	return fmt.Sprint(file, defines, g.layout, p.CompartmentOf, p.Scenario.Load, p.Schedule())
}

// NewBatch returns the engine for the runs of some plans of one Family. It returns nil for a plan that has none.
func NewBatch(d *device.Device, plans []*plan.Plan, schema ensemble.Schema, kernel Kernel) (engine.JointBatch, error) {
	if Family(d, plans[0], kernel) == "" {
		return nil, nil
	}
	return device.Build(d, func(objects *device.Objects) (engine.JointBatch, error) {
		g := newGrid(objects, plans[0], kernel, d.MaxTexture)
		b := &batch{Grid: g, schema: schema}
		b.chooseSize(plans)
		if err := b.prepare(len(plans), Form{Batch: true, Joint: len(plans) > 1}, b.chooseShape()); err != nil {
			return nil, err
		}
		if err := b.proveBatch(plans); err != nil {
			return nil, err
		}
		err := g.warmUp(b.bindRuns, g.dense.counting)
		if err != nil || g.plan.Cells.Start.Loaded != nil {
			return b, err
		}
		return b, g.prepareStarter()
	})
}

// chooseSize sets the capacity and the grain.
func (b *batch) chooseSize(plans []*plan.Plan) {
	const (
		mostSlots = 1 << 14
		// The tallies of a span of so many steps must fit their buffer.
		leastSpan = 2 * planes.Halo
		// The time series of the runs under way may have so many numbers.
		mostSamples = 1 << 24
	)
	runs := 0
	for _, p := range plans {
		runs += p.Runs
	}
	p := b.plan
	// A run takes at least a work group, however small it is.
	groups := max(b.layout.AllGroups(), device.WorkGroupSize)
	mostGroups := mostBatchGroups
	if b.Device.Software {
		mostGroups = leastBatchGroups // The cells then stay in the processor's cache.
	}
	b.capacity = min(runs, mostGroups/groups, mostSlots, device.MaxStorageWords/(leastSpan+spareRows)/b.kernel.Tallies())
	if len(plans) > 1 {
		// Each slot may have thresholds of its own.
		phase := p.FirstPhase()
		b.capacity = min(b.capacity, device.MaxStorageWords/wordsPerThreshold/max(len(b.kernel.Thresholds(phase)), 1))
	}
	if b.schema.Columns != 0 {
		const likelySamples = 1000
		samples := p.Steps/p.Every + 1
		if p.UntilEnd {
			samples = likelySamples
		}
		b.capacity = max(min(b.capacity, mostSamples/samples/b.schema.Columns), 1)
	}
	b.grain = min(b.capacity, max(leastBatchGroups/groups, 1))
}

// chooseShape returns the kernel's first choice, with strips that cut a lattice among at least a whole work group. Short
// strips get few stages, since each needs more rows of halo.
func (b *batch) chooseShape() device.Shape {
	if b.Device.ForcedShape != nil {
		return b.kernel.Nearest(*b.Device.ForcedShape)
	}
	const tallest = 32
	shape := b.kernel.Shapes()[0]
	shape.Rows = b.stripsAcross(shape) * b.layout.Height / device.WorkGroupSize
	if b.Device.Software {
		// Even a few runs must have strips for all cores.
		shape = b.guesses()[0]
		shape.Rows = b.capacity * b.stripsAcross(shape) * b.layout.Height / (32 * vectorLanes)
	}
	shape.Rows = max(min(shape.Rows, tallest, b.layout.Height), 1)
	rows := b.stripRows(shape, b.capacity*b.layout.Height)
	for shape.Stages > rows {
		shape.Stages /= 2
	}
	return b.kernel.Nearest(shape)
}

// prepare makes the buffers and the program, for so many plans.
func (b *batch) prepare(plans int, form Form, shape device.Shape) (err error) {
	const longestSpan = 256
	b.arrange(b.capacity)
	if err := b.allocate(b.capacity, longestSpan, min(plans, b.capacity)); err != nil {
		return err
	}
	err = b.Allocate(func() error {
		b.entries = b.NewBuffer(b.capacity * len(device.WordsOf(&entry{})))
		b.readbacks = [2]*device.Readback{b.NewReadback(), b.NewReadback()}
		return nil
	})
	if err != nil {
		return err
	}
	b.dense, err = b.compile(form, shape)
	return err
}

// Grain implements engine.JointBatch.
func (b *batch) Grain() int { return b.grain }

// RunParts implements engine.JointBatch.
func (b *batch) RunParts(ctx context.Context, parts []engine.Part) (overhead time.Duration, err error) {
	for len(parts) > 0 && err == nil {
		var together []engine.Part
		together, parts = engine.CutParts(parts, b.capacity)
		began := time.Now()
		if err := b.start(together); err != nil {
			return overhead, err
		}
		overhead += time.Since(began)
		steps, stepErr := b.step(ctx)
		if stepErr != nil {
			return overhead, stepErr
		}
		began = time.Now()
		err = cmp.Or(b.finish(together, steps), ctx.Err())
		overhead += time.Since(began)
	}
	return overhead, err
}

// start sets the runs of some parts up, one in each of the first slots.
func (b *batch) start(parts []engine.Part) error {
	b.slots = b.slots[:0]
	for _, part := range parts {
		for run := part.From; run < part.To; run++ {
			b.slots = append(b.slots, slot{site: site{plan: part.Plan, stream: part.Plan.Stream(run), origin: b.originOf(len(b.slots))}})
		}
	}
	b.tallies.columns = len(b.slots)
	first, err := b.load()
	if err != nil {
		return err
	}
	b.painter = engine.Painter{}
	if err := b.paint(0, first); err != nil {
		return err
	}
	for i := range b.slots {
		s := &b.slots[i]
		s.track = engine.StartTrack(s.plan, int(s.stream.Run), engine.KeepFor(s.plan, b.schema), first[i])
	}
	return nil
}

// load gives the slots their starting states, and returns the tallies of those.
func (b *batch) load() ([]engine.Tally, error) {
	loaded := b.plan.Cells.Start.Loaded
	if loaded == nil {
		sites := make([]site, len(b.slots))
		for i := range sites {
			sites[i] = b.slots[i].site
		}
		return b.starter.draw(sites)
	}
	tallies := engine.NewTallies(len(b.slots), len(b.plan.Compartments))
	counts, fingerprint := cells.Census(b.plan, loaded), loaded.Fingerprint(0)
	for i := range tallies {
		copy(tallies[i].Counts, counts)
		tallies[i].Fingerprint = fingerprint
	}
	if err := b.Device.Do(b.turnTextures); err != nil {
		return nil, err
	}
	return tallies, b.writeSlots(slices.Repeat([]*planes.Grid{loaded}, len(b.slots)))
}

// isPaintDue reports whether a paint that has not been applied is due by a step.
func (b *batch) isPaintDue(step int) bool { return b.painter.NextPaint(b.plan) <= float64(step) }

// paint applies the paints that are due at a step, on the host, and corrects each slot's tally of that step. All runs must
// have made that step, and no more.
func (b *batch) paint(step int, tallies []engine.Tally) error {
	if !b.isPaintDue(step) {
		return nil
	}
	atlas, err := b.readAtlas(b.slabs[0].Current, len(b.slots))
	if err != nil {
		return err
	}
	paints := b.plan.Paints[b.painter.Painted:b.plan.PaintsBy(float64(step))]
	b.painter.SkipPaints(b.plan, float64(step))
	lattices := make([]*planes.Grid, len(b.slots))
	cores.Split(len(b.slots), 1, func(_, from, to int) {
		decoder := slotDecoder{grid: b.Grid}
		for i := from; i < to; i++ {
			lattices[i] = planes.New(b.layout.Layout)
			decoder.decode(atlas, i, lattices[i])
			for _, paint := range paints {
				cells.PaintBand(b.slots[i].plan, paint, 0, lattices[i], &tallies[i])
			}
		}
	})
	return b.writeSlots(lattices)
}

// finish adds the runs to the totals of their parts, after the device has made so many steps.
func (b *batch) finish(parts []engine.Part, steps int) error {
	hashes, err := b.hash(steps)
	if err != nil {
		return err
	}
	first := 0
	for _, part := range parts {
		slots := b.slots[first:][:part.To-part.From]
		own := hashes[first:]
		first += len(slots)
		engine.AddInParallel(part.Into, len(slots), sitesPerCore, func(from, to int, into *ensemble.Totals) {
			var record ensemble.Record
			for i := from; i < to; i++ {
				slots[i].track.Record(part.Plan, own[i], &record)
				into.Add(&record)
			}
		})
	}
	return nil
}

// hash returns that of each slot's cells, once it has found that they come to the run's counts. A run that has ended stays
// in the texture that its last step wrote.
func (b *batch) hash(steps int) ([]uint64, error) {
	var atlases [2][]uint32
	for i, texture := range []func() uint32{b.slabs[0].Current, b.slabs[0].Next} {
		if i > 0 && !b.plan.UntilEnd {
			break
		}
		var err error
		atlases[i], err = b.readAtlas(texture, len(b.slots))
		if err != nil {
			return nil, err
		}
	}
	hashes := make([]uint64, len(b.slots))
	var isMiscounted atomic.Bool
	cores.Split(len(b.slots), sitesPerCore*device.WorkGroupSize/b.layout.AllGroups(), func(_, from, to int) {
		decoder := slotDecoder{grid: b.Grid}
		lattice := planes.New(b.layout.Layout)
		for i := from; i < to; i++ {
			track := &b.slots[i].track
			decoder.decode(atlases[(steps-track.Step)%2], i, lattice)
			hashes[i] = cells.HashOf(lattice)
			if !slices.Equal(cells.Census(b.plan, lattice), track.Counts) {
				isMiscounted.Store(true)
			}
		}
	})
	if isMiscounted.Load() {
		return nil, b.Miscounted(steps)
	}
	return hashes, nil
}
