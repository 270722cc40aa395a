//go:build cgo

package grid_test

import (
	"reflect"
	"testing"

	"github.com/epigpu/epigpu/cpu"
	"github.com/epigpu/epigpu/gpu/internal/device"
	"github.com/epigpu/epigpu/gpu/internal/gputest"
	"github.com/epigpu/epigpu/gpu/internal/grid"
	"github.com/epigpu/epigpu/internal/engine"
	"github.com/epigpu/epigpu/internal/engine/cells"
	"github.com/epigpu/epigpu/internal/plan"
	"github.com/epigpu/epigpu/internal/state/planes"
	"github.com/epigpu/epigpu/internal/testkit"
)

// Under these limits a run is dense once 40% of its tiles are active.
var switching = &device.Tiling{MaxShare: 0.4, TilesPerDispatch: 40}

// In this disease a case infects all its neighbors at once, so its front moves as fast as any can.
const fastestFront = " beta=1 gamma=.6 "

// agreeSparsely holds some plans to the reference, of which those with some indices are run under -short.
func agreeSparsely(t *testing.T, plans []*plan.Plan, short []int, setUp func(i int, d *device.Device)) {
	t.Helper()
	backend, d := gputest.Open(t)
	for i, p := range gputest.Cases(plans, short...) {
		setUp(i, d)
		gputest.AgreeOverTiles(t, p, backend, d)
	}
}

func plansOf(t *testing.T, keys ...string) (plans []*plan.Plan) {
	for _, words := range keys {
		plans = append(plans, testkit.Plan(t, words))
	}
	return plans
}

// tileShapes has those that hardware takes, and others that do not divide a tile. With nil, the kernel chooses.
var tileShapes = []*device.Shape{
	nil,
	{Words: 1, Rows: 2, Stages: 4},
	{Words: 1, Rows: 8, Stages: 4},
	nil,
	{Words: 1, Rows: 5, Stages: 3},
}

func forceTileShape(i int, d *device.Device) { d.ForcedShape = tileShapes[i%len(tileShapes)] }

func TestTilesOnAwkwardLattices(t *testing.T) {
	agreeSparsely(t, testkit.LatticePlans(t), nil, forceTileShape)
}

func TestPortableFronts(t *testing.T) {
	// A tile is 32 by 16 cells. At 97x49 the last tiles are one cell wide and tall, so the wrap reaches past them.
	plans := plansOf(t,
		"lattice size=97x49 source=6,5 neighborhood=moore steps=27"+fastestFront,
		"gh size=97x49 source=6,5 neighborhood=moore infectious-steps=1 immune-steps=2 steps=30",
		"lattice size=160x80 source=55,23 boundary=closed neighborhood=moore steps=40"+fastestFront,
		"lattice size=2x150 source=1,140 steps=41"+fastestFront,
		"gh size=200x1 source=190,0 infectious-steps=2 immune-steps=30 steps=90 every=32",
		// Only the susceptible ahead of this front can move, and after 8 steps that is the first cell of another tile.
		"lattice size=1x100 source=0,7 disease=si beta=1 steps=30",
		"gh size=128x64 source=120,60 stage=1 steps=64 every=32",
	)
	agreeSparsely(t, plans, []int{0, 1}, forceTileShape)
}

func TestPortableFrontsAcrossSlabs(t *testing.T) {
	// The slabs have 14 or 15 rows, so that most tiles lie in two.
	plans := plansOf(t,
		"lattice size=70x101 source=66,97 neighborhood=moore steps=35"+fastestFront,
		"gh size=70x101 source=3,4 neighborhood=moore infectious-steps=1 immune-steps=2 steps=43",
		"gh size=40x101 source=20,50 boundary=closed stage=1 steps=70 every=32",
	)
	agreeSparsely(t, plans, nil, func(i int, d *device.Device) {
		forceTileShape(i, d)
		d.MaxTexture = 4 * planes.Halo
	})
}

// waking is an outbreak that dies out, after which changes and paints wake its quiet tiles. The recovered wane from
// step 30 on. At step 50 a case is painted, which cannot move or infect until step 60.
const waking = `model = "lattice"
	disease = "sirs"
	size = "150x96"
	steps = 85
	beta = 0.9
	gamma = 0.5
	xi = 0
	change = [
		{ time = 14, beta = 0, gamma = 1 },
		{ time = 30, xi = 0.3 },
		{ time = 35, xi = 0, gamma = 0 },
		{ time = 60, beta = 1 },
	]
	paint = [
		{ time = 50, compartment = "I", at = ["10,0"] },
		{ time = 70, compartment = "I", at = ["128,32", "100,79"] },
		{ time = 77, compartment = "S", at = ["10,0"], radius = 2 },
	]`

func TestPortableChangesAndPaintsWakeTiles(t *testing.T) {
	plans := []*plan.Plan{
		testkit.Scenario(t, waking),
		// The painted case never moves, and the only neighbor that it can infect is in the tile above.
		testkit.Scenario(t, `model = "lattice"
			size = "1x100"
			steps = 20
			beta = 1
			gamma = 0
			source = "0,70"
			paint = [{ time = 2, compartment = "R", at = ["0,17"] }, { time = 3, compartment = "I", at = ["0,16"] }]`),
		testkit.Scenario(t, `model = "gh"
			size = "150x96"
			steps = 40
			boundary = "closed"
			paint = [{ time = 5, compartment = "I", at = ["0,15"] }, { time = 19, compartment = "I", at = ["140,80"] }]`),
	}
	agreeSparsely(t, plans, []int{0}, func(int, *device.Device) {})
}

func TestRunsSwitchBothWays(t *testing.T) {
	backend, d := gputest.Open(t)
	cases := []string{
		"lattice size=256x128 steps=260" + fastestFront,
		"gh size=256x128 boundary=closed infectious-steps=1 immune-steps=20 steps=700",
		"gh size=256x128 boundary=closed infectious-steps=1 immune-steps=20 steps=700 every=100",
	}
	for i, keys := range gputest.Cases(cases) {
		p := testkit.Plan(t, keys)
		d.ForcedTiling = switching
		forceTileShape(i, d)
		d.DenseSteps = 0
		d.TileSteps = 0
		testkit.Agree(t, p, backend, cpu.Reference())
		// The run starts sparse, so it is dense at the end only if it never turned back.
		r := open(t, backend, p)
		d.DenseSteps = 0
		advance(t, r, p.Steps-1)
		denseSteps := d.DenseSteps
		advance(t, r, p.Steps)
		if d.TileSteps == 0 || denseSteps == 0 || d.DenseSteps != denseSteps {
			t.Errorf("%s took %d steps of tiles and %d dense ones, and %d at its end", keys, d.TileSteps, denseSteps, d.DenseSteps-denseSteps)
		}
	}
}

// advanceKernel makes one span of a run's kernel, however long, and returns its tallies.
func advanceKernel(t *testing.T, r *cells.Run, steps int, skipCounting bool) []engine.Tally {
	t.Helper()
	span := cells.Span{Stream: r.Plan.Stream(0), Step: r.Step, Counts: r.Track.Counts, SkipCounting: skipCounting}
	if r.Plan.HasDisease() {
		span.Phase = &r.Plan.Disease.Phases[0]
	}
	tallies := engine.NewTallies(steps, len(r.Plan.Compartments))
	testkit.OK(t, r.Kernel.Advance(span, tallies))
	return tallies
}

// The list of a front grows more than tenfold in this span, which stops the device several times.
func TestPortableListsOutgrowTheirDispatches(t *testing.T) {
	testkit.Slow(t)
	backend, d := gputest.Open(t)
	d.ForcedTiling = gputest.AlwaysSparse
	p := testkit.Plan(t, "lattice size=160x80 source=48,24 boundary=closed neighborhood=moore steps=99"+fastestFront)
	const steps = 48
	r, reference := open(t, backend, p), open(t, cpu.Reference(), p)
	got, want := advanceKernel(t, r, steps, false), advanceKernel(t, reference, steps, false)
	if !reflect.DeepEqual(got, want) {
		t.Errorf("got the tallies %v, want %v", got, want)
	}
	wantCells(t, "the lattice", steps, cellsOf(t, r), cellsOf(t, reference))
}

// The tiles make 4 steps in a pass, and leave the dense kernel a number of steps that its passes of 8 do not divide.
func TestSwitchingWithinAPassThatSkipsCounting(t *testing.T) {
	testkit.Slow(t)
	backend, d := gputest.Open(t)
	d.ForcedTiling = switching
	d.ForcedShape = &device.Shape{Words: 1, Rows: 8, Stages: 4}
	p := testkit.Plan(t, "gh size=256x128 boundary=closed infectious-steps=1 immune-steps=20 steps=700 every=100")
	r, reference := open(t, backend, p), open(t, cpu.Reference(), p)
	d.ForcedShape = &device.Shape{Words: 3, Rows: 16, Stages: 8}
	for _, run := range []*cells.Run{r, reference} {
		advance(t, run, 4)
		advanceKernel(t, run, 96, true)
	}
	wantCells(t, "the lattice", 100, cellsOf(t, r), cellsOf(t, reference))
	if d.DenseSteps%8 != 4 {
		t.Errorf("%d steps were dense", d.DenseSteps)
	}
}

func TestARunThatIsForcedDense(t *testing.T) {
	testkit.Slow(t)
	backend, d := gputest.Open(t)
	d.ForcedTiling = &device.Tiling{MaxShare: 0, TilesPerDispatch: 1}
	testkit.Agree(t, testkit.Scenario(t, waking), backend, cpu.Reference())
	if d.TileSteps != 0 || d.DenseSteps == 0 {
		t.Errorf("it took %d dense steps, and %d of tiles", d.DenseSteps, d.TileSteps)
	}
}

func TestQuietTilesAreSkipped(t *testing.T) {
	testkit.Slow(t)
	backend, d := gputest.Open(t)
	// After t steps, each of these can move only on the edge of a square of side 2t+3, within 4 cells of it. The tiles
	// within 8 cells of that edge, as it was up to 8 steps ago, lie in a frame that is at most 2 tiles wide and 3 tall.
	// The infectious cells of si inside the frame have nobody left to infect.
	const side, steps = 2048, 400
	var allowed int64
	for step := range steps {
		cells := 2*step + 3 + 2*8
		allowed += int64(2*2*(cells/grid.TileRows+2) + 2*3*(cells/32+2))
	}
	for _, keys := range []string{"lattice beta=1 gamma=1", "lattice disease=si beta=1", "gh infectious-steps=1 immune-steps=2"} {
		d.TileSteps = 0
		p := testkit.Plan(t, keys+" size=2048 steps=400 neighborhood=moore")
		testkit.Agree(t, p, backend, cpu.New(cpu.Options{}))
		if d.DenseSteps != 0 || d.TileSteps > allowed {
			const all = side / 32 * side / grid.TileRows * steps
			t.Errorf("%s took %d dense steps, and %d of %d steps of tiles, where %d are enough", keys, d.DenseSteps, d.TileSteps, all, allowed)
		}
	}
}

func TestOnlyDenseCellsAreTuned(t *testing.T) {
	testkit.Slow(t)
	backend, d := gputest.Open(t)
	testkit.Run(t, backend, testkit.Plan(t, "lattice size=2048 beta=.1 gamma=.9"))
	if len(d.TunedShapes) != 0 {
		t.Errorf("a small outbreak waited for the tuning of %v", d.TunedShapes)
	}
	// These fronts fill the lattice with waning cells, and the shapes are timed in the middle of the run.
	p := testkit.Plan(t, "lattice size=2048 init=I=100 steps=520 "+testkit.SIRS)
	testkit.Agree(t, p, backend, cpu.New(cpu.Options{}))
	if len(d.TunedShapes) != 1 || d.TileSteps == 0 {
		t.Errorf("after %d steps of tiles, the tuned shapes are %v", d.TileSteps, d.TunedShapes)
	}
}

func TestLargeSparseLattices(t *testing.T) {
	testkit.Slow(t)
	backend, _ := gputest.Open(t)
	for _, keys := range []string{
		"lattice size=40x40000 init=I=20 steps=300 runs=2" + fastestFront, // It is in slabs, and is loaded twice.
		"gh size=262144x40 init=I=30 steps=30 infectious-steps=90",        // It is as wide as a texture.
	} {
		testkit.Agree(t, testkit.Plan(t, keys), backend, cpu.New(cpu.Options{}))
	}
}
