package plan_test

import (
	"errors"
	"slices"
	"strings"
	"testing"

	"github.com/epigpu/epigpu/internal/models"
	"github.com/epigpu/epigpu/internal/plan"
	"github.com/epigpu/epigpu/internal/state/planes"
	"github.com/epigpu/epigpu/internal/testkit"
	"github.com/epigpu/epigpu/model"
)

func start(p *plan.Plan, run int) *planes.Grid {
	g := planes.New(p.Cells.Layout)
	p.Cells.Fill(g, p.Stream(run))
	return g
}

func TestStartingCountsAreExact(t *testing.T) {
	for keys, want := range map[string][]int64{
		"size=100 init=I=1%,R=10%":        {8900, 100, 1000},
		"size=100 init=R=10%":             {8999, 1, 1000},
		"size=100 init=I=0":               {10000, 0, 0},
		"size=10x100 init=I=0.35%":        {996, 4, 0},
		"size=3 init=I=50%,R=50%":         {0, 5, 4},
		"size=100 init=I=9999 source=3,4": {0, 10000, 0},
		"size=999 init=I=7,R=99.9%":       {991, 7, 997003},
		"size=10 init=S=90,I=10":          {90, 10, 0},
	} {
		p := testkit.Plan(t, "lattice beta=.1 gamma=.1 "+keys)
		for run := range 5 {
			if got := start(p, run).Histogram(3); !slices.Equal(got, want) {
				t.Errorf("%s: %v, want %v", keys, got, want)
			}
		}
	}
}

func TestEveryPlacementIsEquallyLikely(t *testing.T) {
	p := testkit.Plan(t, "lattice beta=.1 gamma=.1 size=3x2 source=0,0 init=I=2,R=1")
	seen := map[[4]uint64]float64{}
	for run := range 30000 {
		g := start(p, run)
		if g.At(0, 0) != 1 {
			t.Fatal("the source was moved")
		}
		seen[[4]uint64(g.Words)]++
	}
	var counts []float64
	for _, n := range seen {
		counts = append(counts, n)
	}
	if p := testkit.ChiSquare(counts, slices.Repeat([]float64{1.0 / 30}, 30)); len(seen) != 30 || p < 1e-4 {
		t.Errorf("%d placements of 30, p = %v", len(seen), p)
	}
}

func TestSoupsAndRandomStagesAreEven(t *testing.T) {
	for keys, states := range map[string][2]int{
		"soup=true": {0, 9}, "soup=true immune-steps=124": {0, 130}, "init=I=100% stage=random infectious-steps=6": {1, 7},
	} {
		p := testkit.Plan(t, "gh size=301 "+keys)
		var counts, law []float64
		total := 0.0
		for _, n := range start(p, 0).Histogram(p.Cells.States())[states[0]:states[1]] {
			counts = append(counts, float64(n))
			law = append(law, 1/float64(states[1]-states[0]))
			total += float64(n)
		}
		if p := testkit.ChiSquare(counts, law); p < 1e-4 || total != 301*301 {
			t.Errorf("%s: p = %v over %v cells", keys, p, total)
		}
	}
}

func TestRolesOfThePresets(t *testing.T) {
	type roles struct {
		transmitting, infected string
		burnsOut               bool
	}
	wants := map[string]roles{
		"si": {"I", "I", false}, "sis": {"I", "I", false}, "sir": {"I", "I", true}, "sirs": {"I", "I", false}, "siri": {"I", "I R", false},
		"sei": {"I", "E I", false}, "seis": {"I", "E I", false}, "seir": {"I", "E I", true}, "seirs": {"I", "E I", false},
		"mseir": {"I", "E I", false}, "mseirs": {"I", "E I", false},
		"seqijr": {"E Q I J", "E Q I J", true}, "sars": {"I HR HD", "L I HR HD", true},
	}
	if len(wants) != len(model.Presets()) {
		t.Errorf("the presets are %v", model.Presets())
	}
	for name, want := range wants {
		d, err := model.ReadDisease(name)
		testkit.OK(t, err)
		p := testkit.Plan(t, "lattice disease="+name, "set="+strings.Join(d.Parameters, "=0.1,")+"=0.1")
		names := func(compartments []int) string {
			var all []string
			for _, c := range compartments {
				all = append(all, p.Compartments[c])
			}
			return strings.Join(all, " ")
		}
		got := roles{names(p.Transmitting), names(p.Infected), p.UntilEnd}
		if got != want || names([]int{p.Susceptible, p.FirstCase}) != "S I" {
			t.Errorf("%s: %+v, want %+v", name, got, want)
		}
	}
	if testkit.Plan(t, "lattice beta=.1 gamma=0").UntilEnd {
		t.Error("with no recovery, sir would run for ever")
	}
}

func TestExitsMayAddUpToOneButNoMore(t *testing.T) {
	const keys = "lattice disease=seqijr set=beta=.1,q=0,epsilon=0,l=0,u1=0,k=.1,sigma=.1,gamma2=0,u2=.1,gamma1=.2,delta="
	testkit.Plan(t, keys+".7")
	if _, err := models.Parse(keys + ".7001"); !errors.Is(err, model.ErrInput) || !strings.Contains(err.Error(), "leaving I add up to 1.0001") {
		t.Errorf("got %v", err)
	}
}
