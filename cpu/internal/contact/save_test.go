package contact_test

import (
	"testing"

	"github.com/epigpu/epigpu/cpu"
	"github.com/epigpu/epigpu/cpu/internal/cputest"
	"github.com/epigpu/epigpu/internal/testkit"
	"github.com/epigpu/epigpu/model"
)

func TestRunsGoOnFromAnyPause(t *testing.T) {
	const painted = "graph = 'ba:n=3000,m=2'\ntime = 30\npaint = [{ time = 6, compartment = 'R', at = [1] }]\n"
	const sirs = painted + `disease = "sirs"
		set = { beta = 0.6, gamma = 0.5, xi = 0.2 }
		init = { I = "5%" }
		change = [{ time = 4, beta = 0.9 }, { time = 9, gamma = 1 }]
		`
	const stepwise = painted + `method = "stepwise"
		set = { beta = 0.9, gamma = 0.1 }
		init = { I = 50 }
		dt = 0.01
		change = [{ time = 12, beta = 0.5 }, { time = 20, gamma = 0.3 }]`
	testkit.Relay(t, scenario(t, sirs), cpu.Reference())
	testkit.Relay(t, scenario(t, sirs+"weights = 'exponential'\nduration = { I = 'fixed' }"), cputest.Tuned)
	testkit.Relay(t, scenario(t, stepwise), cputest.Tuned)
}

// A case can be infected again here, and cases are imported, so that the stored schedules hold every kind of event.
func TestValidSchedulesAreTakenUp(t *testing.T) {
	testkit.Slow(t)
	p := scenario(t, `graph = "ba:n=2000,m=2"
		time = 60
		[disease]
		compartments = ["S", "I", "J"]
		transition = [
			{ from = "S", to = "I", rate = 0.5, by = ["I", "J"] }, { from = "S", to = "I", rate = 0.01 }, { from = "I", to = "J", rate = 0.3, by = "I" },
			{ from = "I", to = "S", rate = 0.6 }, { from = "J", to = "S", rate = 1 },
		]`)
	onBothEngines(t, func(t *testing.T, b model.Backend) { testkit.Relay(t, p, b) })
}
