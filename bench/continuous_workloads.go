package bench

import (
	"fmt"

	"github.com/epigpu/epigpu/internal/format/text"
)

func mixedWorkloads(s *session) ([]workload, error) {
	endemic := gillespie{disease: "sis", people: 1000, firstCases: 10, runs: fullOrQuick(s, 3000, 30), time: 100, beta: .3}
	village := gillespie{disease: "sir", people: 100, firstCases: 1, runs: fullOrQuick(s, 300_000, 1000), time: untilEnd, beta: .4}
	country := gillespie{disease: "sir", people: fullOrQuick(s, 20_000_000, 200_000), firstCases: 100, runs: 1, time: untilEnd, beta: .4}
	alone := country.workload()
	alone.tolerance = fullOrQuick(s, 0.002, 0.02)
	return []workload{endemic.workload(), village.workload(), alone}, nil
}

// A gillespie is a disease in a well-mixed population, with the rate 0.2 of recovery.
type gillespie struct {
	disease                        string
	people, firstCases, runs, time int
	beta                           float64
}

func (g gillespie) workload() workload {
	keys := fmt.Sprintf("mixed disease=%s population=%d init=I=%d runs=%d beta=%g gamma=.2 seed=1", g.disease, g.people, g.firstCases, g.runs, g.beta)
	if g.time != untilEnd {
		keys += fmt.Sprintf(" time=%d", g.time)
	}
	return workload{
		name:      fmt.Sprintf("mixed %s, %s, %s", g.disease, peopleCount(g.people), text.Count(g.runs, "run")),
		keys:      keys,
		unit:      infections,
		result:    finalSize,
		baselines: []peer{cLoop("mixed-"+g.disease, arguments("%d %d %d %d %g .2", g.people, g.firstCases, g.runs, g.time, g.beta))},
	}
}

func odeWorkloads(*session) ([]workload, error) {
	return []workload{equations("one wave", 200, 0), equations("a century", 36500, .0005)}, nil
}

// equations is SIRS as differential equations. The C loop's fixed time step is about the longest that keeps the
// susceptibles after one wave within 10^-7, which is what epigpu promises.
func equations(description string, days int, xi float64) workload {
	return workload{
		name:        "ode sirs, " + description,
		keys:        fmt.Sprintf("ode disease=sirs population=1000000 init=I=10 time=%d beta=.5 gamma=.2 xi=%g", days, xi),
		unit:        runsRate,
		unitsPerRun: 1,
		result:      finalCount("R"),
		tolerance:   1e-7,
		baselines:   []peer{cLoop("ode", arguments("1000000 10 %d .4 .5 .2 %g", days, xi))},
	}
}

func diffusionWorkloads(s *session) ([]workload, error) {
	// The wave crosses all of the small grid, and little of the large one.
	return []workload{
		travelingWave(fullOrQuick(s, 128, 32), fullOrQuick(s, 2000, 400)),
		travelingWave(fullOrQuick(s, 2048, 128), fullOrQuick(s, 200, 40)),
	}, nil
}

func travelingWave(side, steps int) workload {
	const dt = 0.05
	return workload{
		name:        "diffusion sir " + square(side) + ", " + text.Count(steps, "step"),
		keys:        fmt.Sprintf("diffusion beta=1 gamma=.2 diffusion=S=1,I=1 size=%d dt=%g time=%g seed=1", side, dt, dt*float64(steps)),
		unit:        cellUpdates,
		unitsPerRun: float64(side * side * steps),
		result:      finalCount("R"),
		// Both work in float32, but round in different places.
		tolerance: 1e-4,
		baselines: []peer{cLoop("diffusion", arguments("%d %d %g 1 .2", side, steps, dt))},
	}
}

func metapopWorkloads(s *session) ([]workload, error) {
	days := fullOrQuick(s, 365, 100)
	few := pandemic(generatedCities(fullOrQuick(s, 50, 5)), days, fullOrQuick(s, 100, 10))
	if s.Quick {
		return []workload{few}, nil
	}
	world := pandemic(s.worldCities(), days, 1)
	world.tolerance = 0.01
	return []workload{few, world}, nil
}

func pandemic(c cities, days, runs int) workload {
	return workload{
		name:        fmt.Sprintf("metapop %s, %s, %s", c.name, text.Count(days, "day"), text.Count(runs, "run")),
		keys:        fmt.Sprintf("%s time=%d runs=%d seed=1", metapopKeys, days, runs),
		moreKeys:    c.keys,
		unit:        runsRate,
		unitsPerRun: 1,
		result:      finalSize,
		baselines:   []peer{numPy.script("metapop", cityTables, arguments("%d %d", days, runs))},
	}
}
