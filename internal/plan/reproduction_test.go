package plan_test

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/epigpu/epigpu/internal/plan"
	"github.com/epigpu/epigpu/internal/testkit"
)

// equations makes the plan of ode among 1000 people. Each transition is FROM TO RATE, and then any cause.
func equations(t *testing.T, keys string, transitions ...string) *plan.Plan {
	var names, tables []string
	for _, transition := range transitions {
		words := strings.Fields(transition)
		table := "{ from = '" + words[0] + "', to = '" + words[1] + "', rate = '" + words[2] + "'"
		if len(words) > 3 {
			table += ", by = '" + words[3] + "'"
		}
		tables = append(tables, table+" }")
		for _, name := range words[:2] {
			if !slices.Contains(names, name) {
				names = append(names, name)
			}
		}
	}
	return testkit.Scenario(t, "model = 'ode'\npopulation = 1000\n"+keys+"\n[disease]\ncompartments = ['"+strings.Join(names, "', '")+"']\n"+
		"transition = ["+strings.Join(tables, ", ")+"]")
}

func TestR0WithSeveralSusceptibleCompartments(t *testing.T) {
	ages := []string{"Sk Ik 1 Ik", "Sk Ik .1 Ia", "Sa Ia .1 Ik", "Sa Ia .1 Ia", "Ik R .2", "Ia R .2"}
	vector := []string{"S I .45 Im", "Sm Im .45 I", "I R .2", "Im Sm .1"}
	leaky := []string{"S I .6 I", "V I .15 I", "I R .2"}
	tuberculosis := []string{"S Fast .9 I", "Fast I .1", "Fast Slow .4", "Slow I .01", "Slow Out .03", "Slow Fast .5 I", "I Out .2"}
	for name, c := range map[string]struct {
		plan *plan.Plan
		want float64
	}{
		"ages":                     {equations(t, "init = { Sa = 800, Ik = 10 }", ages...), (1.4 + math.Sqrt(0.52)) / 2},
		"ages that share an R":     {equations(t, "init = { Sa = 400, R = 500, Ik = 0 }", ages...), (1.4 + math.Sqrt(0.52)) / 2},
		"a vector":                 {equations(t, "init = { Sm = 600, Im = 150, R = 100 }", vector...), math.Sqrt(0.45 * 0.25 / 0.1 * 0.45 * 0.75 / 0.2)},
		"a vector, by density":     {equations(t, "incidence = 'density'\ninit = { Sm = 750 }", vector...), math.Sqrt(0.45 * 250 / 0.1 * 0.45 * 750 / 0.2)},
		"a leaky vaccine":          {equations(t, "init = { V = 400, I = 200 }", leaky...), (0.6 + 0.15) / 2 / 0.2},
		"a vaccine that none have": {equations(t, "", leaky...), 3},
		"newborn hosts":            {equations(t, "init = { Sm = 750, M = 200 }", append(vector, "M S 1")...), math.Sqrt(0.45 * 0.25 / 0.1 * 0.45 * 0.75 / 0.2)},
		"latent reinfection":       {equations(t, "", tuberculosis...), (0.2 + 0.8*0.25) * 0.9 / 0.2},
		"imports into two ages":    {equations(t, "init = { Sa = 800, Ik = 10 }", append(ages, "Sa Ia .01", "R Sa .1")...), (1.4 + math.Sqrt(0.52)) / 2},
	} {
		testkit.Near(t, "R0 with "+name, c.plan.R0(c.plan.Mixing.Start, 1)/c.want, 1, 1e-12)
	}
}

func TestWhichSpontaneousMovesAreCases(t *testing.T) {
	sir := []string{"S I 1 I", "I R 1"}
	clearing := []string{"S E 1 I", "E I 1", "E R 1", "I R 1", "R E 1 I"}
	for last, c := range map[string]struct {
		before []string
		isCase bool
	}{
		"S I .1":       {sir, true},
		"S R .1":       {sir, false}, // vaccination
		"R I .1":       {sir, false}, // relapse
		"S Abroad .1":  {append(sir, "Abroad I 1"), true},
		"Old I .1":     {append(sir, "Old I 2 I"), true},
		"S Old .1":     {append(sir, "Old I 2 I", "Old I .1"), false}, // aging
		"Host Sick .1": {append(sir, "Host Sick 1 I"), true},          // spillover into a dead end
		"R E .1":       {clearing, true},                              // an import among the recovered, some of whom never transmitted
		"V I .1":       {append(clearing, "R V 1", "V E 1 I"), true},
		"Slow I .1":    {[]string{"S Slow 1 I", "Slow I 1 I", "I R 1"}, false},
	} {
		transitions := equations(t, "", append(slices.Clone(c.before), last)...).Disease.Transitions
		if got := transitions[len(transitions)-1].IsCase; got != c.isCase {
			t.Errorf("%s after %v: a case is %v", last, c.before, got)
		}
	}
}
