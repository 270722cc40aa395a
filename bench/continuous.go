package bench

import (
	"fmt"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"time"

	"github.com/epigpu/epigpu/cpu"
	"github.com/epigpu/epigpu/internal/backends/public"
	"github.com/epigpu/epigpu/internal/engine"
	"github.com/epigpu/epigpu/internal/ensemble"
	"github.com/epigpu/epigpu/internal/models"
	"github.com/epigpu/epigpu/internal/plan"
)

const mixedWork, diffusionWork, metapopWork = "mixed sis, one thread", "diffusion sir", "a year of metapop, one thread"

func oneThread() []engine.Backend {
	return []engine.Backend{public.Of(cpu.New(cpu.Options{Threads: 1}))}
}

func mixedSuite(s *session) error {
	p, err := models.Parse("mixed disease=sis beta=.3 gamma=.2 population=1000 init=I=10 time=100 runs=4e9")
	if err != nil {
		return err
	}
	// Every case but the first ten was an event, and so was the recovery of all but the last.
	events := func(t *ensemble.Totals) float64 { return 2*countInfections(t) - (10+t.Final[1].Mean())*float64(t.Runs) }
	m := Measurement{Work: mixedWork, Axis: "people", At: p.Population, Unit: "events a second"}
	if err := s.runAll(m, p, oneThread(), 10, events); err != nil {
		return err
	}
	return s.python(m.on("Python"), "mixed")
}

func diffusionSuite(s *session) error {
	m := Measurement{Work: diffusionWork, Axis: "side", At: pick(s, 1024, 64), Unit: cellUpdates}
	p, err := models.Parse("diffusion beta=1 gamma=.2 diffusion=S=1,I=1 init=I=1% dt=.05 time=1e9", sized(m.At))
	if err != nil {
		return err
	}
	for _, b := range s.backendsFor(false) {
		if err := s.diffuse(m.on(b.Name()), p, b); err != nil {
			return err
		}
	}
	return s.python(m.on("NumPy"), "diffusion", strconv.Itoa(m.At))
}

func (s *session) diffuse(m Measurement, p *plan.Plan, b engine.Backend) error {
	process, err := b.NewRun(p, ensemble.Schema{})
	if err != nil {
		return err
	}
	defer process.Close()
	return s.measure(m, 8, func(steps int) (float64, time.Duration, error) {
		err := process.Start(0, ensemble.New(ensemble.Schema{}))
		began := time.Now()
		for err == nil && process.Time() < p.StepTime(steps) {
			err = process.Advance(p.StepTime(steps), false)
		}
		return float64(steps * p.Population), time.Since(began), err
	})
}

func metapopSuite(s *session) error {
	graph := []string{"graph=" + filepath.Join(s.Data, "airports", "openflights-routes.dat.gz"), "columns=3,5", "directed=true", "population=7e9", "source=FRA"}
	if _, missing := os.Stat(strings.TrimPrefix(graph[0], "graph=")); s.Data == "" || missing != nil || s.Quick {
		graph = []string{"graph=cities:n=" + pick(s, "3425", "5"), "source=3"}
	}
	// The step and the exits are those of the NumPy program.
	p, err := models.Parse("metapop beta=.5 gamma=.25 init=I=10 travel-share=.001 time=365 dt=1 exits=exponential runs=4e9", graph...)
	if err != nil {
		return err
	}
	s.report.name("cities", filepath.Base(p.Scenario.Graph))
	m := Measurement{Work: metapopWork, Axis: "cities", At: p.Graph.Nodes(), Unit: runsRate}
	if err := s.runAll(m, p, oneThread(), 1, countRuns); err != nil {
		return err
	}
	var links, people strings.Builder
	for v, count := range p.Cities.People {
		fmt.Fprintln(&people, count)
		for i := p.Graph.Starts[v]; i < p.Graph.Starts[v+1]; i++ {
			fmt.Fprintln(&links, v, p.Graph.Neighbors[i], p.Cities.Rates[i])
		}
	}
	files := []string{filepath.Join(s.folder, "links.txt"), filepath.Join(s.folder, "people.txt")}
	for i, content := range []string{links.String(), people.String()} {
		if err := os.WriteFile(files[i], []byte(content), 0o600); err != nil {
			return err
		}
	}
	return s.python(m.on("NumPy"), "metapop", append(files, strconv.Itoa(p.Cities.Sources[0]))...)
}
