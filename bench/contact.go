package bench

import (
	"fmt"

	"github.com/epigpu/epigpu/internal/engine"
	"github.com/epigpu/epigpu/internal/models"
)

const (
	contactWork   = "contact sir, one thread"
	growthWork    = "contact sir, by size"
	contactMemory = "peak memory of contact"
	contactKeys   = "contact weights=constant beta=.5 gamma=1 runs=4e9"
	infections    = "infections a second"
)

func contactSuite(s *session) error {
	g, err := s.graph()
	if err != nil {
		return err
	}
	backends := cpuOnOneThread()
	p, err := models.Parse(contactKeys, "graph="+g.gml)
	if err != nil {
		return err
	}
	m := g.measurement(contactWork, infections)
	if err := s.timeRunsOnAll(m, p, backends, 50, countInfections); err != nil {
		return err
	}
	return s.contactBySize(backends)
}

// contactBySize measures the speed and the peak memory on ever larger graphs.
func (s *session) contactBySize(backends []engine.Backend) error {
	const allowedBytesAnEdge = 64
	var memory Measurement
	for _, edges := range fullOrQuick(s, []int{1e5, 1e6, 1e7}, []int{1e3, 1e4}) {
		spec := fmt.Sprintf("ba:n=%d,m=5", edges/5)
		p, err := models.Parse(contactKeys, "init=I=20", "graph="+spec)
		if err != nil {
			return err
		}
		speed := Measurement{Work: growthWork, Axis: "edges", At: edges, Unit: infections}
		if err := s.timeRunsOnAll(speed, p, backends, 1, countInfections); err != nil {
			return err
		}
		memory = Measurement{Work: contactMemory, Engine: "cpu", Axis: "edges", At: edges, Unit: "bytes"}
		if err := s.peakMemory(memory, "contact", "--graph", spec, "--beta", ".5", "--gamma", "1", "--init", "I=20", "--runs", "2"); err != nil {
			return err
		}
	}
	s.report.add(memory.on("allowed"), allowedBytesAnEdge*float64(memory.At))
	return nil
}
