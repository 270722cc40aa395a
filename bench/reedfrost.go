package bench

import (
	"github.com/epigpu/epigpu/internal/models"
)

const (
	reedFrostWork = "Reed-Frost at p = 0.0045"
	reedFrostKeys = "reedfrost population=500 p=0.0045 runs=4e9"
	runsRate      = "runs a second"
)

func reedFrostSuite(s *session) error {
	p, err := models.Parse(reedFrostKeys)
	if err != nil {
		return err
	}
	m := Measurement{Work: reedFrostWork, Axis: "people", At: p.Population, Unit: runsRate}
	if err := s.timeRunsOnAll(m, p, s.backends, 10_000, countRuns); err != nil {
		return err
	}
	s.report.Checks = append(s.report.Checks, "the digests of all back ends, for Reed-Frost")
	return s.timePython(m.on("NumPy"), "reedfrost", fullOrQuick(s, "1000000", "10000"))
}
