package cpu_test

import (
	"testing"

	"github.com/epigpu/epigpu/cpu"
	"github.com/epigpu/epigpu/cpu/internal/cputest"
	"github.com/epigpu/epigpu/internal/testkit"
)

func TestContinuousRunsGoOnFromAnyPause(t *testing.T) {
	const changed = "disease = 'sirs'\nbeta = 0.6\ngamma = 0.5\nxi = 0.2\ntime = 30\ninit = { I = '5%' }\nchange = [{ time = 4, beta = 0.9 }, { time = 9, gamma = 1 }]\n"
	const contact = "model = 'contact'\ngraph = 'ba:n=3000,m=2'\npaint = [{ time = 6, compartment = 'R', at = [1] }]\n"
	testkit.Relay(t, testkit.Scenario(t, changed+contact), cpu.Reference())
	testkit.Relay(t, testkit.Scenario(t, contact+"method = 'stepwise'\nbeta = 0.9\ngamma = 0.1\ninit = { I = 50 }\ndt = 0.01\ntime = 30"), cputest.Tuned)
	for _, rest := range []string{
		"model = 'mixed'\npopulation = 300000",
		"model = 'metapop'\ngraph = 'cities:n=400'\ndt = 0.05",
		"model = 'metapop'\ngraph = 'cities:n=400'\ndt = 0.05\nexits = 'linear'",
		contact + "weights = 'exponential'\nduration = { I = 'fixed' }",
	} {
		testkit.Relay(t, testkit.Scenario(t, changed+rest), cputest.Tuned)
	}
}

// A case can be infected again here, and cases are imported, so that schedules hold every kind of event.
func TestValidSchedulesOfContactAreTakenUp(t *testing.T) {
	p := testkit.Scenario(t, `model = "contact"
		graph = "ba:n=2000,m=2"
		time = 60
		[disease]
		compartments = ["S", "I", "J"]
		transition = [
			{ from = "S", to = "I", rate = 0.5, by = ["I", "J"] }, { from = "S", to = "I", rate = 0.01 }, { from = "I", to = "J", rate = 0.3, by = "I" },
			{ from = "I", to = "S", rate = 0.6 }, { from = "J", to = "S", rate = 1 },
		]`)
	testkit.Relay(t, p, cputest.Tuned)
	testkit.Relay(t, p, cpu.Reference())
}
