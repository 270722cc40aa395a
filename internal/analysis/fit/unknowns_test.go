package fit

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/epigpu/epigpu/cpu"
	"github.com/epigpu/epigpu/internal/backends/public"
	"github.com/epigpu/epigpu/internal/format/input"
	"github.com/epigpu/epigpu/internal/format/observed"
	"github.com/epigpu/epigpu/internal/models"
	"github.com/epigpu/epigpu/internal/testkit"
	"github.com/epigpu/epigpu/internal/testkit/plantest"
	"github.com/epigpu/epigpu/model"
)

// logisticData has the logistic curve among some people, from 10 cases at a starting time.
func logisticData(people, start float64) string {
	data := "t,I\n"
	for time := 0.0; time <= 20; time++ {
		data += fmt.Sprintf("%v,%v\n", time, people/(1+(people/10-1)*math.Exp(-0.5*max(time-start, 0))))
	}
	return data
}

func TestAStartAndAPopulationAreFound(t *testing.T) {
	for _, start := range []float64{-3.25, 2.5} {
		r := request{keys: growth, data: logisticData(2345.6, start), free: "beta,start,population", starts: 4}.solve(t)
		testkit.OK(t, r.Err())
		testkit.Near(t, "the start", r.Parameters["start"].Value, start, 1e-4)
		testkit.Near(t, "the population", r.Parameters["population"].Value, 2345.6, 0.01)
		testkit.Near(t, "beta", r.Parameters["beta"].Value, 0.5, 1e-5)
		testkit.Near(t, "the length of the fitted run", r.Time, 20-start, 1e-4)
	}
}

// From the start at -2, I falls at the rate 0.1 until the time 6 of the data, and then at the rate 0.4.
func TestAChangeKeepsToTheClockOfTheData(t *testing.T) {
	data := "t,I\n"
	for time := 0.0; time <= 12; time++ {
		data += fmt.Sprintf("%v,%v\n", time, 800*math.Exp(-0.1*(min(time, 6)+2)-0.4*max(time-6, 0)))
	}
	cases, err := observed.ReadCases(input.Path(testkit.File(t, "cases.csv", data)), observed.Options{}, observed.Selection{})
	testkit.OK(t, err)
	s := plantest.Keys(t, decay+" gamma=.1")
	s.Changes = []model.Change{{Time: 5, Parameters: map[string]float64{"gamma": 0.2}}}
	f, err := New(models.NewPlanner(), s, cases, Options{Free: list("change.1.gamma,change.1.time,start"), Starts: 4})
	testkit.OK(t, err)
	f.Backend = public.Of(cpu.New(cpu.Options{Threads: 1}))
	r, err := f.Solve(t.Context())
	testkit.OK(t, err)
	for name, want := range map[string]float64{"change.1.gamma": 0.4, "change.1.time": 6, "start": -2} {
		testkit.Near(t, name, r.Parameters[name].Value, want, 1e-3)
	}
	testkit.Near(t, "the change in the fitted scenario", r.Scenario.Changes[0].Time, 8, 1e-3)
}

func TestWhatCannotBeFreeIsRefused(t *testing.T) {
	for want, r := range map[string]request{
		"give a first guess":        {keys: "ode beta=0 gamma=1", free: "population"},
		"leave them out":            {keys: decay + " gamma=1 init=S=200,I=800", free: "population"},
		"has no \"change.1.gamma\"": {keys: decay + " gamma=1", free: "change.1.gamma"},
		`has no "population"`:       {keys: "lattice size=8 beta=.1 gamma=.1", free: "population"},
	} {
		r.data = decayData
		if _, err := r.tryProblem(t); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s with %s gives %v, want %q", r.keys, r.free, err, want)
		}
	}
}
