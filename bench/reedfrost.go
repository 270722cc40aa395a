package bench

import (
	"fmt"

	"github.com/epigpu/epigpu/internal/format/text"
	"github.com/epigpu/epigpu/internal/models"
)

const (
	reedFrostWork = "Reed-Frost at p = 0.0045"
	reedFrostKeys = "reedfrost population=500 p=0.0045 runs=4e9"
	runsRate      = "runs a second"
)

func reedFrostWorkloads(s *session) (workloads []workload, err error) {
	runs := fullOrQuick(s, 100_000, 500)
	for _, people := range fullOrQuick(s, []int{500, 1e4, 1e6, 1e8}, []int{1e4}) {
		fast := chainBinomial(people, runs)
		fast.name += ", fast sampler"
		fast.keys += " sampler=fast"
		fast.onGPU = true
		if people >= 1e4 {
			fast.atLeast = 1.5
		}
		usual := chainBinomial(people, runs)
		usual.name += ", default sampler"
		workloads = append(workloads, fast, usual)
	}
	return workloads, nil
}

// chainBinomial is an ensemble at R0 = 2, with so many first cases that no run dies out early.
func chainBinomial(people, runs int) workload {
	const firstCases = 100
	p := 2 / float64(people)
	return workload{
		name:        "reedfrost, " + peopleCount(people),
		keys:        fmt.Sprintf("reedfrost population=%d p=%g init=I=%d runs=%d seed=1", people, p, firstCases, runs),
		unit:        runsRate,
		unitsPerRun: 1,
		result:      finalSize,
		baselines:   []peer{numPy.script("reedfrost", arguments("%d %g %d %d", people, p, firstCases, runs))},
	}
}

func peopleCount(people int) string { return text.Grouped(int64(people)) + " people" }

func reedFrostSuite(s *session) error {
	p, err := models.Parse(reedFrostKeys)
	if err != nil {
		return err
	}
	m := Measurement{Work: reedFrostWork, Axis: "people", At: p.Population, Unit: runsRate}
	if err := s.timeRunsOnAll(m, p, s.backends, 10_000, countRuns); err != nil {
		return err
	}
	s.noteCheck("the digests of all back ends, for Reed-Frost")
	return nil
}
