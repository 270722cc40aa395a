package tiles_test

import (
	"fmt"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/epigpu/epigpu/cpu/internal/cputest"
	"github.com/epigpu/epigpu/internal/testkit"
)

// A rule is the start of a scenario file, with what may be painted and changed in it.
type rule struct {
	keys    string
	paints  []string
	changes []string
}

// In the last three diseases, those who are not infected move on their own, at least after some changes.
var rules = []rule{
	{keys: "model = 'gh'\ninfectious-steps = 1\nimmune-steps = 3\nstage = 1", paints: []string{"S", "I", "R"}},
	{keys: "model = 'gh'\ninfectious-steps = 5\nimmune-steps = 3", paints: []string{"S", "I", "R"}},
	{keys: "model = 'gh'\ninfectious-steps = 3\nimmune-steps = 17\nstage = 2\nevery = 19", paints: []string{"S", "I"}},
	{
		keys:    "model = 'lattice'\ndisease = 'si'\nbeta = 1",
		paints:  []string{"S", "I"},
		changes: []string{"beta = 0", "beta = 0.7"},
	},
	{
		keys:    "model = 'lattice'\nbeta = 0.8\ngamma = 0.6",
		paints:  []string{"S", "I", "R"},
		changes: []string{"beta = 0, gamma = 0", "beta = 1, gamma = 1", "gamma = 0"},
	},
	{
		keys: `model = 'lattice'
			disease = 'sars'
			set = { beta = 0.9, sigma = 0.8, mu = 0.4, d = 0.2, mu_r = 0.1, mu_d = 0.2 }`,
		paints:  []string{"S", "HR", "L"},
		changes: []string{"sigma = 0", "sigma = 1"},
	},
	{
		keys:    "model = 'lattice'\ndisease = 'sirs'\nbeta = 0.9\ngamma = 0.7\nxi = 0",
		paints:  []string{"S", "I", "R"},
		changes: []string{"xi = 0.2", "xi = 0"},
	},
	{
		keys: `model = 'lattice'
			disease = 'mseirs'
			set = { beta = 0.9, sigma = 0.9, gamma = 0.5, xi = 0, delta = 0.3, mu = 0 }`,
		paints:  []string{"M", "S", "I"},
		changes: []string{"mu = 0.1", "delta = 0"},
	},
	{
		keys:    "model = 'lattice'\ndisease = 'IMPORTED'\nset = { beta = 0.7, gamma = 0.9, imported = 0 }",
		paints:  []string{"S", "I"},
		changes: []string{"imported = 0.001", "imported = 0"},
	},
}

// drawCoordinate favors the borders of tiles and of the lattice.
func drawCoordinate(r *rapid.T, size int) int {
	borders := rapid.SampledFrom([]int{0, 7, 8, 15, 16, 31, 32, 63, 64, size - 1})
	return min(rapid.OneOf(borders, rapid.IntRange(0, size-1)).Draw(r, "coordinate"), size-1)
}

func drawScenario(r *rapid.T) string {
	const steps = 45
	rule := rapid.SampledFrom(rules).Draw(r, "rule")
	width := drawCoordinate(r, 110) + 1
	height := drawCoordinate(r, 50) + 1
	cell := func() string { return fmt.Sprintf("'%d,%d'", drawCoordinate(r, width), drawCoordinate(r, height)) }

	var paints, changes []string
	for range rapid.IntRange(0, 2).Draw(r, "paints") {
		paints = append(paints, fmt.Sprintf("{ time = %d, compartment = '%s', at = [%s], radius = %d }",
			rapid.IntRange(0, steps).Draw(r, "time"), rapid.SampledFrom(rule.paints).Draw(r, "paint"), cell(), rapid.IntRange(0, 3).Draw(r, "radius")))
	}
	for time := 9; time < steps && rule.changes != nil; time += 11 {
		if rapid.Bool().Draw(r, "changes") {
			changes = append(changes, fmt.Sprintf("{ time = %d, %s }", time, rapid.SampledFrom(rule.changes).Draw(r, "change")))
		}
	}
	keys := rule.keys
	if paints != nil {
		keys += "\npaint = [" + strings.Join(paints, ", ") + "]"
	}
	if changes != nil {
		keys += "\nchange = [" + strings.Join(changes, ", ") + "]"
	}
	return fmt.Sprintf("%s\nsize = '%dx%d'\nsource = [%s]\nneighborhood = '%s'\nboundary = '%s'\nsteps = %d\nruns = %d\n",
		keys, width, height, cell(),
		rapid.SampledFrom([]string{"moore", "von-neumann"}).Draw(r, "neighborhood"),
		rapid.SampledFrom([]string{"wrap", "closed"}).Draw(r, "boundary"),
		steps, rapid.SampledFrom([]int{1, 1, 3}).Draw(r, "runs"))
}

func TestAnyOutbreakFromOneCaseAgreesWithReference(t *testing.T) {
	testkit.Seeded(t)
	imported := strings.TrimPrefix(testkit.Imported(t), "disease=")
	rapid.Check(t, func(r *rapid.T) {
		scenario := strings.Replace(drawScenario(r), "IMPORTED", imported, 1)
		testkit.Agree(t, testkit.Scenario(t, scenario), cputest.WithReference()...)
		if t.Failed() {
			t.Fatal(scenario)
		}
	})
}

func TestLargeOutbreaksAgreeWithReference(t *testing.T) {
	testkit.Slow(t)
	for _, words := range []string{
		// So many tiles are active at first that all are visited, and then ever fewer.
		"lattice size=512 beta=.6 gamma=.5 init=I=5% steps=100",
		// Several threads share the active tiles for so long that they are cut anew.
		"lattice size=1030x1333 beta=.9 gamma=.9 init=I=8 neighborhood=moore steps=130",
		// The cases are scattered anew in each run.
		"lattice size=900x700 disease=seir beta=.4 sigma=.5 gamma=.6 init=E=150 steps=25 runs=2 boundary=closed",
		// Each run starts in tiles, and ends in rows.
		"gh size=600x200 init=I=20 steps=80 runs=3",
	} {
		testkit.Agree(t, testkit.Plan(t, words), cputest.WithReference()...)
	}
}

// Those in the background infect each other, so no tile is quiet at the start.
func TestAnInfectiousBackgroundAgreesWithReference(t *testing.T) {
	testkit.Agree(t, testkit.Scenario(t, `model = "lattice"
		size = "140x70"
		steps = 6
		[disease]
		compartments = ["S", "I", "R"]
		transition = [{ from = "S", to = "I", rate = 0.01, by = ["S", "I"] }, { from = "I", to = "R", rate = 0.5 }]`), cputest.WithReference()...)
}

func TestAnOutbreakGoesOnAfterBeingStored(t *testing.T) {
	for _, words := range []string{
		"lattice size=131x70 beta=.7 gamma=.4 source=127,63",
		"gh size=131x70 infectious-steps=2 immune-steps=3 stage=1 source=0,0 steps=120 neighborhood=moore",
	} {
		testkit.Relay(t, testkit.Plan(t, words), cputest.WithReference()...)
	}
}
