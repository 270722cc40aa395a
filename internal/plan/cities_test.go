package plan_test

import (
	"math"
	"strings"
	"testing"

	"github.com/epigpu/epigpu/internal/ensemble"
	"github.com/epigpu/epigpu/internal/numeric/random"
	"github.com/epigpu/epigpu/model"
)

const equationsOfCities = "metapop deterministic=true "

// populations gives the cities their people, from the rows of a table of nodes with spaces between them.
func populations(t *testing.T, rows string) edit {
	t.Helper()
	path := file(t, "nodes.csv", "id,population\n"+strings.ReplaceAll(rows, " ", "\n")+"\n")
	return func(s *model.Scenario) { s.NodeTable = path }
}

// threeCities is a chain of cities, with 100, 300 and 600 people.
func threeCities(t *testing.T) edit {
	t.Helper()
	graph, people := edges(t, "A,B,3 B,C,6"), populations(t, "A,100 B,299.5 C,600.4")
	return func(s *model.Scenario) {
		graph(s)
		people(s)
	}
}

func TestTravelRatesArePerPerson(t *testing.T) {
	chain := threeCities(t)
	p := planOf(t, "metapop "+sir, chain)
	equal(t, "the people", p.Cities.People, []float64{100, 300, 600})
	equal(t, "the setting", p.Setting, "on edges.csv (3 nodes, 1,000 people)")
	equal(t, "the population", p.Population, 1000)
	near(t, "the rates", p.Cities.Rates, 3.0/100, 3.0/300, 6.0/300, 6.0/600)
	near(t, "the rates of leaving", p.Cities.Leaving, 0.03, 0.03, 0.01)

	// The links carry 18 people, and 9% of everyone are five times as many.
	near(t, "rescaled", planOf(t, "metapop travel-share=.09 "+sir, chain).Cities.Leaving, 0.15, 0.15, 0.05)
	near(t, "with no travel", planOf(t, "metapop travel-share=0 "+sir, chain).Cities.Leaving, 0, 0, 0)

	idle, people := edges(t, "A,B,0"), populations(t, "A,1 B,1")
	near(t, "with no traffic", planOf(t, "metapop travel-share=0 "+sir, idle, people).Cities.Leaving, 0, 0)
	refused(t, "there is no traffic to rescale", "metapop travel-share=.1 "+sir, idle, people)

	sars := planOf(t, "metapop disease=sars set=beta=.1,sigma=.1,mu=.1,d=.1,mu_r=.1,mu_d=.1", chain)
	equal(t, "who travels, of S L I HR HD R D", sars.Cities.Travels, []bool{true, true, true, false, false, true, false})
}

func TestPeopleGoByTraffic(t *testing.T) {
	// The traffic in and out is 1, 4 and 3. Of 10 people the running sums are 1.25, 6.25 and 10, and of 12 they are
	// 1.5, 7.5 and 12.
	const keys = equationsOfCities + sir + "time=0 "
	chain := edges(t, "A,B,1 B,C,3")
	p := planOf(t, keys+"population=10 directed=true", chain)
	equal(t, "10 people", p.Cities.People, []float64{1, 5, 4})
	notes(t, p)
	equal(t, "12 people", planOf(t, keys+"population=12", chain).Cities.People, []float64{2, 6, 4})

	// Of 100 people the running sums are 49.96, 99.93, 99.98 and 100.
	p = planOf(t, keys+"population=100", edges(t, "A,B,2000 B,C,1 C,D,1"))
	equal(t, "small airports", p.Cities.People, []float64{48, 50, 1, 1})
	notes(t, p, "2 nodes with next to no traffic got one person each")

	// The largest city keeps its own last person.
	refused(t, "--population: the city C has no people, as they go by traffic", keys+"population=2", edges(t, "A,B,2000 B,C,1"))
	refused(t, "the city A has no people", keys+"population=2", edges(t, "A,B,0"))
	refused(t, "the city 2 has no people", keys+"population=100", func(s *model.Scenario) {
		s.Graph = file(t, "isolated.gml", "graph [ node [ id 0 ] node [ id 1 ] node [ id 2 ] edge [ source 0 target 1 ] ]")
	})
}

func TestPopulationsThatCannotBe(t *testing.T) {
	const keys = equationsOfCities + sir
	pair := edges(t, "A,B,1")
	refused(t, "--population: missing", keys, pair)
	refused(t, "populations of their own, in the attribute population", keys+"population=5", pair, populations(t, "A,1 B,1"))
	refused(t, "size", keys+"population-attr=size", pair, populations(t, "A,1 B,1"))
	refused(t, `nodes.csv: the city B has no people: its population is "0.4"`, keys, pair, populations(t, "A,1 B,0.4"))
	refused(t, "the city C has no people: ", keys, edges(t, "A,B,1 B,C,1"), populations(t, "A,1 B,1"))
	refused(t, "50000000001 people are past the limit of 50000000000", keys, pair, populations(t, "A,1 B,50000000000"))
	planOf(t, keys, pair, populations(t, "A,1 B,49999999999"))
	refused(t, "negative", keys+"population=5", edges(t, "A,B,-1"))
	refused(t, "--weights: the graph has no weights", keys+"population=5 weights=file", edges(t, "A,B"))
	planOf(t, keys+"population=5 weights=file", pair)
}

func TestEquationsShareTheStartExactly(t *testing.T) {
	const keys = equationsOfCities + sir
	chain := threeCities(t)
	// A row has a spare column after S, I and R.
	near(t, "with no source", planOf(t, keys+"init=I=5,R=100", chain).StartCities(0, 4),
		89.5, 0.5, 10, 0,
		268.5, 1.5, 30, 0,
		537, 3, 60, 0)
	// The immune are a tenth of those whom the cases leave.
	near(t, "with sources", planOf(t, keys+"init=I=200,R=80", chain, sources("C", "A")).StartCities(0, 3),
		0, 100, 0,
		270, 0, 30,
		450, 100, 50)
	near(t, "with a case for each source", planOf(t, keys, chain, sources("A", "B")).StartCities(0, 3),
		99, 1, 0,
		299, 1, 0,
		600, 0, 0)
	near(t, "with nobody left", planOf(t, keys+"init=I=100%", chain).StartCities(0, 3),
		0, 100, 0,
		0, 300, 0,
		0, 600, 0)
	near(t, "with S in another place", planOf(t, equationsOfCities+"source=A", chain, disease("R S 1", "S I 1 I")).StartCities(0, 3),
		0, 99, 1,
		0, 300, 0,
		0, 600, 0)

	refused(t, "101 first cases are more than the 100 people of A", keys+"init=I=201", chain, sources("C", "A"))
	refused(t, "110 first cases", equationsOfCities+seir+"init=E=60,I=50 source=A", chain)
	refused(t, "--source: A is given twice", keys, chain, sources("A", "A"))
	refused(t, "--source: ", keys+"source=Z", chain)
	refused(t, "1001 is more than", keys+"init=I=1001", chain)
}

func TestCasesAreSharedBySystematicSampling(t *testing.T) {
	p := planOf(t, "metapop init=I=5 "+sir, threeCities(t))
	for run := range 50 {
		// The exact shares are 0.5, 1.5 and 3, so one uniform number decides between the first two cities.
		draws := p.Stream(run).Sequence(0, random.Seeding)
		want := []float64{100, 0, 0, 298, 2, 0, 597, 3, 0}
		if draws.Float() >= 0.5 {
			want = []float64{99, 1, 0, 299, 1, 0, 597, 3, 0}
		}
		equal(t, "the counts", p.StartCities(run, 3), want)
	}
	full := planOf(t, "metapop init=I=100% "+sir, threeCities(t))
	equal(t, "with nobody left", full.StartCities(0, 3), []float64{0, 100, 0, 0, 300, 0, 0, 600, 0})
}

func TestTheDefaultCaseIsInARandomCity(t *testing.T) {
	p := planOf(t, "metapop "+sir, threeCities(t))
	seen := map[[3]float64]int{}
	for run := range 300 {
		counts := p.StartCities(run, 3)
		cases := [3]float64{counts[1], counts[4], counts[7]}
		equal(t, "the cases", cases[0]+cases[1]+cases[2], 1)
		seen[cases]++
	}
	uniform(t, "the city", seen, 3)
}

func TestEffectiveDistancesAndArrivals(t *testing.T) {
	p := planOf(t, "metapop source=A "+sir, threeCities(t))
	// A link that takes the share P of a city's traffic has the length 1 - ln P.
	near(t, "the distances", p.EffectiveTree().Distances, 0, 1, 2-math.Log(6.0/9))
	if planOf(t, cities).EffectiveTree() != nil || planOf(t, network+"source=0").EffectiveTree() != nil {
		t.Error("there is a tree without a city as its source")
	}
	totals := ensemble.New(ensemble.Schema{Nodes: 2})
	totals.Node[0].Add(2, 5e9)
	arrivals := p.Arrivals(totals)
	if arrivals[0] != 2.5 || !math.IsNaN(arrivals[1]) {
		t.Errorf("the arrivals are %v", arrivals)
	}
}
