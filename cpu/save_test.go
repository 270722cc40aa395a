package cpu

import (
	"testing"

	"github.com/epigpu/epigpu/internal/testkit"
)

func TestContinuousRunsGoOnFromAnyPause(t *testing.T) {
	const changed = "disease = 'sirs'\nbeta = 0.6\ngamma = 0.5\nxi = 0.2\ntime = 30\ninit = { I = '5%' }\nchange = [{ time = 4, beta = 0.9 }, { time = 9, gamma = 1 }]\n"
	for _, rest := range []string{
		"model = 'mixed'\npopulation = 300000",
		"model = 'metapop'\ngraph = 'cities:n=400'\ndt = 0.05",
		"model = 'contact'\ngraph = 'ba:n=3000,m=2'\nweights = 'exponential'\nduration = { I = 'fixed' }\npaint = [{ time = 6, compartment = 'R', at = [1] }]",
	} {
		testkit.Relay(t, testkit.Scenario(t, changed+rest), tuned)
	}
}
