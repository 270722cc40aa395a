package cpu

import (
	"testing"

	"github.com/epigpu/epigpu/internal/testkit"
)

func TestContinuousRunsGoOnFromAnyPause(t *testing.T) {
	const changed = "disease = 'sirs'\nbeta = 0.6\ngamma = 0.5\nxi = 0.2\ntime = 30\ninit = { I = '5%' }\nchange = [{ time = 4, beta = 0.9 }, { time = 9, gamma = 1 }]\n"
	const contact = "model = 'contact'\ngraph = 'ba:n=3000,m=2'\npaint = [{ time = 6, compartment = 'R', at = [1] }]\n"
	testkit.Relay(t, testkit.Scenario(t, changed+contact), Reference())
	testkit.Relay(t, testkit.Scenario(t, contact+"method = 'stepwise'\nbeta = 0.9\ngamma = 0.1\ninit = { I = 50 }\ndt = 0.01\ntime = 30"), tuned)
	for _, rest := range []string{
		"model = 'mixed'\npopulation = 300000",
		"model = 'metapop'\ngraph = 'cities:n=400'\ndt = 0.05",
		contact + "weights = 'exponential'\nduration = { I = 'fixed' }",
	} {
		testkit.Relay(t, testkit.Scenario(t, changed+rest), tuned)
	}
}
