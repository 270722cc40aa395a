package model_test

import (
	"errors"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/epigpu/epigpu/internal/testkit"
	"github.com/epigpu/epigpu/model"
)

// expectInputError checks that an error is marked as the user's, and holds some words.
func expectInputError(t *testing.T, err error, want string) {
	t.Helper()
	if !errors.Is(err, model.ErrInput) || !strings.Contains(err.Error(), want) {
		t.Errorf("got %v, want an input error with %q", err, want)
	}
}

// expectFields compares the exported fields of two scenarios.
func expectFields(t *testing.T, got, want *model.Scenario) {
	t.Helper()
	for field := range reflect.TypeFor[model.Scenario]().Fields() {
		if !field.IsExported() {
			continue
		}
		a := reflect.ValueOf(*got).FieldByIndex(field.Index).Interface()
		b := reflect.ValueOf(*want).FieldByIndex(field.Index).Interface()
		if !reflect.DeepEqual(a, b) {
			t.Errorf("%s is %v, want %v", field.Name, a, b)
		}
	}
}

// withFlags returns a scenario of a model, after flags that are written as "key=value key=value".
func withFlags(modelName, flags string) (*model.Scenario, error) {
	s := &model.Scenario{Model: modelName}
	for flag := range strings.FieldsSeq(flags) {
		key, value, _ := strings.Cut(flag, "=")
		if err := s.Set(key, value); err != nil {
			return nil, err
		}
	}
	return s, nil
}

// settings has every flag, with the fields that it must set.
var settings = []struct {
	flags string
	want  model.Scenario
}{
	{"infectious-steps=7 immune-steps=0 size=64x32 neighborhood=moore boundary=closed soup=true load=a.npy steps=0", model.Scenario{
		Model: "gh", InfectiousSteps: 7, ImmuneSteps: new(0), Width: 64, Height: 32, Neighborhood: model.Moore, Boundary: model.Closed,
		Soup: true, Load: "a.npy", Steps: new(0),
	}},
	{"stage=2:4 quantiles=0,5%,1 also=rt,new_cases,rt", model.Scenario{
		Model: "gh", Stage: 2, LastStage: 4, Quantiles: []float64{0, 0.05, 1}, Also: []string{model.Rt, model.NewCases},
	}},
	{"stage=2:4 stage=3", model.Scenario{Model: "gh", Stage: 3}},
	{"group-by=country", model.Scenario{Model: "metapop", GroupBy: "country"}},
	{"size=9 stage=random source=3,4", model.Scenario{Model: "gh", Width: 9, Height: 9, Stage: model.RandomStage, Sources: []string{"3,4"}}},
	{"size=3×2 stage=4 stage=5,random", model.Scenario{Model: "gh", Width: 3, Height: 2, Stages: []int{5, model.RandomStage}}},
	{"stage=5,2 stage=4", model.Scenario{Model: "gh", Stage: 4}},
	{"p=1/8 population=2e3 individuals=true major=5% seed=0 runs=10 confidence=.9 every=2", model.Scenario{
		Model: "reedfrost", Parameters: map[string]float64{"p": 0.125}, Population: 2000, Individuals: true, Major: "5%",
		Seed: new(int64(0)), Runs: 10, Confidence: 0.9, Every: 2,
	}},
	{"sampler=fast", model.Scenario{Model: "reedfrost", Sampler: model.FastSampler}},
	{"beta=1 sigma=2 gamma=3 xi=4 set=p=5,rho=6 set.rho=7 incidence=density time=2*365 init=I=1,R=2% init.R=3", model.Scenario{
		Model: "mixed", Parameters: map[string]float64{"beta": 1, "sigma": 2, "gamma": 3, "xi": 4, "p": 5, "rho": 7},
		Incidence: "density", Time: new(730.0), Init: map[string]model.Amount{"I": "1", "R": "3"},
	}},
	{"init=I=1,R=2 init=E=3", model.Scenario{Model: "ode", Init: map[string]model.Amount{"E": "3"}}},
	{"diffusion=S=1,I=2 diffusion.I=0 spacing=.25 dt=.5", model.Scenario{
		Model: "diffusion", Diffusion: map[string]float64{"S": 1, "I": 0}, Spacing: 0.25, Dt: 0.5,
	}},
	{"quarantine=leaky quarantine-factor=25% quarantine-steps=inf quarantine-delay=0 quarantine-renew=true", model.Scenario{
		Model: "network", Quarantine: "leaky", QuarantineFactor: new(0.25), QuarantineSteps: new(model.Endless), QuarantineDelay: new(0),
		QuarantineRenew: true,
	}},
	{"quarantine-steps=3 case-cost=0 load-weights=1,0,2.5 immunize=degree immunize-share=.5", model.Scenario{
		Model: "network", QuarantineSteps: new(3), CaseCost: new(0.0), LoadWeights: &[3]float64{1, 0, 2.5}, Immunize: "degree", ImmunizeShare: new(0.5),
	}},
	{"graph=ws:n=50,k=4,p=.1 graph.k=6 weights=shuffled mean-weight=2 method=stepwise", model.Scenario{
		Model: "contact", Graph: "ws:n=50,p=.1,k=6", Weights: "shuffled", MeanWeight: 2, Method: "stepwise",
	}},
	{"duration=I=gamma:shape=3 duration.I.shape=5 duration.E=fixed", model.Scenario{
		Model: "contact", Durations: map[string]string{"I": "gamma:shape=5", "E": "fixed"},
	}},
	{"graph=a.csv format=edges columns=from,to weight-attr=n header=no decimal=comma undirected=true", model.Scenario{
		Model: "metapop", Graph: "a.csv", Format: "edges", Columns: []string{"from", "to"}, WeightAttr: "n", Header: "no", Decimal: "comma", Undirected: true,
	}},
	{"directed=true node-table=b.csv node-column=id population-attr=size coordinates=e,n", model.Scenario{
		Model: "metapop", Directed: true, NodeTable: "b.csv", NodeColumn: "id", PopulationAttr: "size", Coordinates: []string{"e", "n"},
	}},
	{"travel-share=0 deterministic=true exits=linear weights=count", model.Scenario{
		Model: "metapop", TravelShare: new(0.0), Deterministic: true, Exits: model.LinearExits, Weights: "count",
	}},
}

func TestFlagsSetTheirFieldsAndSurviveBeingWritten(t *testing.T) {
	for _, c := range settings {
		t.Run(c.flags, func(t *testing.T) {
			s, err := withFlags(c.want.Model, c.flags)
			testkit.OK(t, err)
			expectFields(t, s, &c.want)
			clone, err := s.Clone()
			testkit.OK(t, err)
			expectFields(t, clone, &c.want)
			if s.Inputs() == nil { // A path changes when it is read from a file in another folder.
				roundTrip(t, s)
			}
		})
	}
}

func TestEveryFlagIsAmongTheSettings(t *testing.T) {
	all := " disease=" // The tests of diseases have this one.
	for _, c := range settings {
		all += " " + c.flags
	}
	for _, m := range model.Models() {
		for _, key := range m.Keys() {
			if key.Help != "" && !strings.Contains(all, " "+key.Name+"=") {
				t.Errorf("no test sets --%s", key.Name)
			}
		}
	}
}

func TestValuesAtALimitAreTakenAndThosePastItRefused(t *testing.T) {
	for _, c := range []struct{ modelName, key, taken, refused string }{
		{"gh", "infectious-steps", "1", "0"},
		{"gh", "infectious-steps", "255", "256"}, // There are 256 states, and one is susceptible.
		{"gh", "immune-steps", "254", "255"},     // One more is infectious.
		{"gh", "stage", "1", "0"},
		{"gh", "size", "262144x1", "262145x1"},
		{"gh", "seed", "0", "-1"},
		{"gh", "runs", "4e9", "4000000001"},
		{"gh", "confidence", "0.999", "1"},
		{"gh", "confidence", "0.001", "0"},
		{"gh", "every", "1", "0"},
		{"gh", "soup", "false", "maybe"},
		{"gh", "load", "a", ""},
		{"gh", "boundary", "wrap", "open"},
		{"ode", "population", "5e10", "50000000001"},
		{"ode", "time", "0", "-1"},
		{"ode", "init", "I=100%", "I=101%"},
		{"diffusion", "diffusion", "I=0", "I=-1"},
		{"network", "quarantine-factor", "1", "1.01"},
		{"network", "immunize-share", "100%", "101%"},
		{"network", "load-weights", "1,2,3", "1,2"},
		{"network", "load-weights", "0,0,1000", "0,0,1001"},
		{"network", "columns", "a,b", "a,,b"},
		{"metapop", "weights", "file", "shuffled"}, // Only contact takes that.
	} {
		if _, err := withFlags(c.modelName, c.key+"="+c.taken); err != nil {
			t.Errorf("%s refuses --%s %s: %v", c.modelName, c.key, c.taken, err)
		}
		_, err := withFlags(c.modelName, c.key+"="+c.refused)
		expectInputError(t, err, "--"+c.key)
	}
}

func TestAWrongKeyGetsAdvice(t *testing.T) {
	for _, c := range []struct{ modelName, flags, want string }{
		{"ode", "steps=5", "ode would ignore this flag, which is for gh, lattice, reedfrost, network"},
		{"ode", "steps=5", "; did you mean --time?"},
		{"ode", "gama=1", "unknown flag for ode; did you mean --gamma?"},
		{"ode", "hospitalized=1", "a parameter of the disease goes under --set"},
		{"ode", "time.x=1", "time has no parts"},
		{"network", "graph=a.csv graph.k=3", "only a generated graph has parts"},
		{"latice", "size=8", "did you mean lattice?"},
	} {
		_, err := withFlags(c.modelName, c.flags)
		expectInputError(t, err, c.want)
	}
}

func TestHelpFitsTheModel(t *testing.T) {
	for _, c := range []struct{ modelName, key, value, start string }{
		{"lattice", "beta", "P", "probability per step"},
		{"ode", "beta", "RATE", "rate"},
		{"contact", "beta", "P", "probability that a contact"},
		{"contact", "gamma", "RATE", "rate"},
		{"mixed", "runs", "N", "number of runs"},
		{"diffusion", "runs", "", ""},
	} {
		m, err := model.Describe(c.modelName)
		testkit.OK(t, err)
		keys := m.Keys()
		key := keys[slices.IndexFunc(keys, func(k model.Key) bool { return k.Name == c.key })]
		if key.Value != c.value || !strings.HasPrefix(key.Help, c.start) || (key.Help == "") != (c.start == "") {
			t.Errorf("%s has %+v", c.modelName, key)
		}
	}
}

func TestAmountsRoundToTheNearestPerson(t *testing.T) {
	for amount, want := range map[model.Amount]int{
		"20": 20, "2*3": 6, "0%": 0, "100%": 1000, "10%": 100,
		"0.34%": 3, // 3.4 people
		"0.35%": 4, // 3.5 people, though 0.35 / 100 * 1000 is less in floating point
		"0.25%": 3, // 2.5 people: a half goes up, and not to the even number
	} {
		if got, err := amount.Of(1000); got != want || err != nil {
			t.Errorf("%s of 1000 is %d, %v; want %d", amount, got, err, want)
		}
	}
	for _, amount := range []model.Amount{"", "-1", "2.5", "-1%", "100.1%", "few"} {
		_, err := amount.Of(1000)
		expectInputError(t, err, string(amount))
	}
}
