package bench

import (
	"fmt"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"time"

	"github.com/epigpu/epigpu/internal/ensemble"
	"github.com/epigpu/epigpu/internal/models"
)

const (
	contactWork   = "contact sir, one thread"
	growthWork    = "contact sir, by size"
	contactMemory = "peak memory of contact"
	infections    = "infections a second"
)

func countInfections(t *ensemble.Totals) float64 { return t.Outcome[0].Sum().Mean() * float64(t.Runs) }

func contactSuite(s *session) error {
	g, err := s.graph()
	if err != nil {
		return err
	}
	const keys = "contact weights=constant beta=.5 gamma=1 runs=4e9"
	one := oneThread()
	p, err := models.Parse(keys, "graph="+g.gml)
	if err != nil {
		return err
	}
	m := g.measurement(contactWork, infections)
	if err := s.runAll(m, p, one, 50, countInfections); err != nil {
		return err
	}
	if err := s.holme(m.on("Holme's sir"), g); err != nil {
		return err
	}
	for _, edges := range pick(s, []int{1e5, 1e6, 1e7}, []int{1e3, 1e4}) {
		spec := fmt.Sprintf("ba:n=%d,m=5", edges/5)
		if p, err = models.Parse(keys, "init=I=20", "graph="+spec); err != nil {
			return err
		}
		if err := s.runAll(Measurement{Work: growthWork, Axis: "edges", At: edges, Unit: infections}, p, one, 1, countInfections); err != nil {
			return err
		}
		m = Measurement{Work: contactMemory, Engine: "cpu", Axis: "edges", At: edges, Unit: "bytes"}
		if err := s.footprint(m, "contact", "--graph", spec, "--beta", ".5", "--gamma", "1", "--init", "I=20", "--runs", "2"); err != nil {
			return err
		}
	}
	s.report.add(m.on("allowed"), 64*float64(m.At))
	return nil
}

// holme times Petter Holme's sir program, which the user has built.
func (s *session) holme(m Measurement, g *testGraph) error {
	if s.Holme == "" || s.NoPeers {
		s.skip(m.Engine, "give the path of your build of it with --holme")
		return nil
	}
	s.say(m.Engine)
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
	// Its number of runs is fixed when it is built. On one edge the size is 1 or 2, so the error reveals it.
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
	s.report.name(m.Engine, strconv.Itoa(int(runs))+" runs, 1 thread")
	return nil
}
