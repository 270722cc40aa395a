package bench

import (
	"fmt"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"time"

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
	if err := s.timeHolme(m.on("Holme's sir"), g); err != nil {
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

// timeHolme times Petter Holme's sir program, which the user has built.
func (s *session) timeHolme(m Measurement, g *testGraph) error {
	if s.Holme == "" || s.NoPeers {
		s.skip(m.Engine, "give the path of your build of it with --holme")
		return nil
	}
	s.announce(m.Engine)
	run := func(edges string) (mean, standardError float64, err error) {
		printed, err := exec.CommandContext(s.ctx, s.Holme, edges, "0.5", "1").Output()
		if err == nil {
			_, err = fmt.Sscanf(string(printed), "avg. outbreak size: %g (%g)", &mean, &standardError)
		}
		if err != nil {
			err = fmt.Errorf("%s: %w", s.Holme, err)
		}
		return mean, standardError, err
	}
	// Its number of runs n is fixed when it is built, and it does not print it. On one edge an outbreak has the size 1
	// or 2, so the square of the standard error is (mean - 1) (2 - mean) / (n - 1), which gives n.
	pair := filepath.Join(s.folder, "pair.txt")
	if err := os.WriteFile(pair, []byte("0 1\n"), 0o600); err != nil {
		return err
	}
	mean, standardError, err := run(pair)
	if err != nil {
		return err
	}
	runs := math.Round((mean-1)*(2-mean)/standardError/standardError + 1)
	began := time.Now()
	if mean, _, err = run(g.edges); err != nil {
		return err
	}
	s.report.add(m, runs*mean/time.Since(began).Seconds())
	s.report.describeEngine(m.Engine, strconv.Itoa(int(runs))+" runs, 1 thread")
	return nil
}
