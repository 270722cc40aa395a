package plan_test

import (
	"cmp"
	"errors"
	"math"
	"os"
	"path/filepath"
	"reflect"
	"regexp"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/epigpu/epigpu/internal/models"
	"github.com/epigpu/epigpu/internal/plan"
	"github.com/epigpu/epigpu/model"
)

// These are the keys of small scenarios, to which tests add their own.
const (
	sir     = "beta=.5 gamma=.25 "
	seir    = "disease=seir beta=.5 sigma=.5 gamma=.25 "
	lattice = "lattice size=10 " + sir
	mixed   = "mixed population=100 " + sir
	network = "network graph=complete:n=10 " + sir
	cities  = "metapop graph=complete:n=2 population=1000 " + sir
)

// An edit gives a scenario what KEY=VALUE words cannot.
type edit func(*model.Scenario)

// scenario makes a scenario with seed 1, from a model's name and KEY=VALUE words.
func scenario(t *testing.T, words string, edits ...edit) *model.Scenario {
	t.Helper()
	s, err := plan.ParseScenario(words)
	ok(t, err)
	s.Seed = cmp.Or(s.Seed, new(int64(1)))
	for _, apply := range edits {
		apply(s)
	}
	return s
}

func planOf(t *testing.T, words string, edits ...edit) *plan.Plan {
	t.Helper()
	p, err := models.Plan(scenario(t, words, edits...))
	if err != nil {
		t.Fatalf("%s: %v", words, err)
	}
	return p
}

// refused checks that a scenario is refused, with a message that holds some text.
func refused(t *testing.T, message, words string, edits ...edit) {
	t.Helper()
	_, err := models.Plan(scenario(t, words, edits...))
	badInput(t, err, message)
}

func badInput(t *testing.T, err error, message string) {
	t.Helper()
	if !errors.Is(err, model.ErrInput) || !strings.Contains(err.Error(), message) {
		t.Errorf("got %v, want bad input that says %q", err, message)
	}
}

// notes checks that a plan has one note for each of some texts, in order, and no others.
func notes(t *testing.T, p *plan.Plan, texts ...string) {
	t.Helper()
	if !slices.EqualFunc(p.Notes, texts, strings.Contains) {
		t.Errorf("the notes are %q, want %q", p.Notes, texts)
	}
}

var parameterName = regexp.MustCompile(`\b[a-z]+`)

// disease gives a scenario its own disease. Each transition is FROM TO RATE, and then any infectious compartments,
// each NAME or NAME=INFECTIOUSNESS. Compartments are numbered as they first appear. Names in lower case are parameters.
func disease(transitions ...string) edit {
	d := &model.Disease{Name: "custom"}
	add := func(list *[]string, names ...string) {
		for _, name := range names {
			if !slices.Contains(*list, name) {
				*list = append(*list, name)
			}
		}
	}
	for _, transition := range transitions {
		words := strings.Fields(transition)
		add(&d.Compartments, words[:2]...)
		add(&d.Parameters, parameterName.FindAllString(transition, -1)...)
		by := map[string]string{}
		for _, word := range words[3:] {
			name, weight, weighted := strings.Cut(word, "=")
			if !weighted {
				weight = "1"
			}
			by[name] = weight
		}
		d.Transitions = append(d.Transitions, model.Transition{From: words[0], To: words[1], Rate: words[2], By: by})
	}
	return func(s *model.Scenario) { s.Disease = d }
}

func changeOf(time float64, parameter string, value float64) model.Change {
	return model.Change{Time: time, Parameters: map[string]float64{parameter: value}}
}

func change(time float64, parameter string, value float64) edit {
	return func(s *model.Scenario) { s.Changes = append(s.Changes, changeOf(time, parameter, value)) }
}

func paint(time float64, compartment string, radius int, at ...string) edit {
	return func(s *model.Scenario) {
		s.Paints = append(s.Paints, model.Paint{Time: time, Compartment: compartment, Radius: radius, At: at})
	}
}

func sources(places ...string) edit { return func(s *model.Scenario) { s.Sources = places } }

func firstRules(s *model.Scenario) { s.Rules = model.FirstRules }

// file writes a temporary file, and returns its path.
func file(t *testing.T, name, content string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	ok(t, os.WriteFile(path, []byte(content), 0o600))
	return path
}

// edges gives a scenario a graph, from the rows of a table of edges with spaces between them.
func edges(t *testing.T, rows string) edit {
	t.Helper()
	lines := strings.Fields(rows)
	header := "from,to"
	if strings.Count(lines[0], ",") == 2 {
		header += ",weight"
	}
	path := file(t, "edges.csv", header+"\n"+strings.Join(lines, "\n")+"\n")
	return func(s *model.Scenario) { s.Graph = path }
}

// names returns the names of some compartments, with spaces between them.
func names(p *plan.Plan, compartments ...int) string {
	var all []string
	for _, c := range compartments {
		all = append(all, p.Compartments[c])
	}
	return strings.Join(all, " ")
}

func ok(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func equal[T any](t *testing.T, what string, got, want T) {
	t.Helper()
	if !reflect.DeepEqual(got, want) {
		t.Errorf("%s: got %+v, want %+v", what, got, want)
	}
}

// near checks numbers to twelve digits.
func near(t *testing.T, what string, got []float64, want ...float64) {
	t.Helper()
	isNear := func(a, b float64) bool { return math.Abs(a-b) <= 1e-12*math.Abs(b) }
	if !slices.EqualFunc(got, want, isNear) {
		t.Errorf("%s: got %v, want %v", what, got, want)
	}
}

// uniform checks, by Pearson's chi-squared test, that there are so many outcomes and that all are equally likely.
func uniform[K comparable](t *testing.T, what string, counts map[K]int, outcomes int) {
	t.Helper()
	expected := 0.0
	for _, n := range counts {
		expected += float64(n) / float64(outcomes)
	}
	statistic := 0.0
	for _, n := range counts {
		statistic += math.Pow(float64(n)-expected, 2) / expected
	}
	p := distuv.ChiSquared{K: float64(outcomes - 1)}.Survival(statistic)
	if len(counts) != outcomes || p < 1e-4 {
		t.Errorf("%s: %d outcomes of %d, with p = %v", what, len(counts), outcomes, p)
	}
}
