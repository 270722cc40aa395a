package network_test

import (
	"fmt"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/epigpu/epigpu/cpu/internal/network"
	"github.com/epigpu/epigpu/internal/testkit"
)

func oneOf(r *rapid.T, choices ...string) string { return rapid.SampledFrom(choices).Draw(r, "choice") }

// anyDisease draws the table of one with the compartments C0 to Cn-1. C1 infects C0, and beyond that any compartment may
// be infected by any others, and may lead anywhere. It has at most three spontaneous exits, which add up to less than 1.
func anyDisease(r *rapid.T, n int) string {
	var names []string
	for c := range n {
		names = append(names, fmt.Sprintf("'C%d'", c))
	}
	transitions := []string{"{from = 'C0', to = 'C1', rate = 'beta', by = 'C1'}"}
	for from := range n {
		exits := rapid.SliceOfNDistinct(rapid.IntRange(1, n-1), 0, 3, rapid.ID).Draw(r, "exits")
		for _, distance := range exits {
			rest := oneOf(r, "rate = 0.3", "rate = 0.02", "rate = 'gamma'")
			if rapid.IntRange(0, 2).Draw(r, "kind") == 0 {
				first := rapid.IntRange(1, n-2).Draw(r, "infectious")
				rest = fmt.Sprintf("rate = %s, by = {C%d = 1, C%d = %s}", oneOf(r, "0.1", "1"), first, first+1, oneOf(r, "1", "0.5"))
			}
			transitions = append(transitions, fmt.Sprintf("{from = 'C%d', to = 'C%d', %s}", from, (from+distance)%n, rest))
		}
	}
	transitions = append(transitions, "{from = 'C1', to = 'C2', rate = 'gamma/4'}")
	return fmt.Sprintf("[disease]\ncompartments = [%s]\nparameters = ['beta', 'gamma']\ntransition = [%s]",
		strings.Join(names, ", "), strings.Join(transitions, ",\n"))
}

// anyScenario draws one with any disease, and perhaps a quarantine, an immunization, a change and some paints.
func anyScenario(r *rapid.T) string {
	compartments := rapid.IntRange(3, 6).Draw(r, "compartments")
	lines := []string{
		"model = 'network'\nruns = 100\ngamma = 0.2",
		fmt.Sprintf("steps = %d", rapid.IntRange(1, 14).Draw(r, "steps")),
		"graph = " + oneOf(r, "'er:n=131,m=150'", "'grid:side=9'", "'ws:n=128,k=6,p=.1'", "'ba:n=90,m=3'", "'powerlaw:n=700,exponent=1.7'"),
		"beta = " + oneOf(r, "0.03", "0.5", "1"),
		"init = " + oneOf(r, "{C1 = 1}", "{C1 = 6, C2 = '30%'}"),
		oneOf(r, "", "immunize = 'random'\nimmunize-share = 0.2"),
		oneOf(r, "", "change = [{time = 2, beta = 0, gamma = 0.3}, {time = 5, beta = 0.7, gamma = 0}]"),
	}
	if rapid.Bool().Draw(r, "quarantine") {
		lines = append(lines,
			"quarantine = "+oneOf(r, "'partial'", "'traced'", "'leaky'"),
			"quarantine-factor = "+oneOf(r, "0.5", "1"),
			"quarantine-steps = "+oneOf(r, "0", "1", "4", "inf"),
			oneOf(r, "", "quarantine-delay = 2", "quarantine-renew = true"))
	}
	var paints []string
	for range rapid.IntRange(0, 4).Draw(r, "paints") {
		compartment := rapid.IntRange(0, compartments-1).Draw(r, "compartment")
		paints = append(paints, fmt.Sprintf("{time = %s, compartment = 'C%d', at = %s}", oneOf(r, "0", "1", "4"), compartment, oneOf(r, "[0, 5, 70]", "[5]")))
	}
	lines = append(lines, "paint = ["+strings.Join(paints, ", ")+"]", anyDisease(r, compartments))
	return strings.Join(lines, "\n")
}

func TestAnyDiseaseAgreesWithReferenceOnAnySchedule(t *testing.T) {
	testkit.Slow(t)
	testkit.Seeded(t)
	anyTurns := rapid.SliceOfN(rapid.SampledFrom([]network.Turn{sparseStep, sparseSteps, denseStep}), 1, 5)
	rapid.Check(t, func(r *rapid.T) {
		scenario := anyScenario(r)
		from := rapid.IntRange(0, 95).Draw(r, "from")
		to := from + rapid.IntRange(1, 4).Draw(r, "runs")
		backends := scheduled([]network.Turn{sparseSteps}, anyTurns.Draw(r, "turns"))
		if device := disagreement(t, testkit.Scenario(t, scenario), from, to, backends); device != "" {
			r.Fatalf("this differs on %s:\n%s", device, scenario)
		}
	})
}
