package bench

import (
	"bytes"
	"cmp"
	"fmt"
	"os"
	"path/filepath"
	"strconv"
	"time"

	"github.com/epigpu/epigpu/internal/engine"
	"github.com/epigpu/epigpu/internal/ensemble"
	"github.com/epigpu/epigpu/internal/models"
	"github.com/epigpu/epigpu/internal/plan"
	"github.com/epigpu/epigpu/internal/run"
)

const (
	mixedWork     = "mixed sis, one thread"
	diffusionWork = "diffusion sir"
	metapopWork   = "a year of metapop, one thread"
)

// countSISEvents counts the events of the mixed suite. Each case was an infection and a recovery, but for the first
// ten, whom nobody infected, and those at the end, who have not recovered.
func countSISEvents(runs *run.Session) float64 {
	const firstCases = 10
	stillInfected := runs.Totals.Final[1].Mean()
	return 2*countInfections(runs) - (firstCases+stillInfected)*float64(runs.Totals.Runs)
}

func mixedSuite(s *session) error {
	p, err := models.Parse("mixed disease=sis beta=.3 gamma=.2 population=1000 init=I=10 time=100 runs=4e9")
	if err != nil {
		return err
	}
	m := Measurement{Work: mixedWork, Axis: "people", At: p.Population, Unit: "events a second"}
	if err := s.timeRunsOnAll(m, p, cpuOnOneThread(), 10, countSISEvents); err != nil {
		return err
	}
	return s.timePython(m.on("Python"), "mixed")
}

func diffusionSuite(s *session) error {
	m := cellRate(diffusionWork, fullOrQuick(s, 1024, 64))
	p, err := models.Parse("diffusion beta=1 gamma=.2 diffusion=S=1,I=1 init=I=1% dt=.05 time=1e9", sizeKey(m.At))
	if err != nil {
		return err
	}
	for _, b := range s.fastBackends() {
		if err := s.timeDiffusion(m.on(b.Name()), p, b); err != nil {
			return err
		}
	}
	return s.timePython(m.on("NumPy"), "diffusion", strconv.Itoa(m.At))
}

func (s *session) timeDiffusion(m Measurement, p *plan.Plan, b engine.Backend) error {
	run, err := b.NewRun(p, ensemble.Schema{})
	if err != nil {
		return err
	}
	defer run.Close()
	return s.measure(m, 8, func(steps int) (float64, time.Duration, error) {
		err := run.Start(0, ensemble.New(ensemble.Schema{}))
		began := time.Now()
		for err == nil && run.Time() < p.StepTime(steps) {
			err = run.Advance(p.StepTime(steps), false)
		}
		return float64(steps * p.Population), time.Since(began), err
	})
}

func metapopSuite(s *session) error {
	graph := []string{"graph=cities:n=" + fullOrQuick(s, "3425", "5"), "source=3"}
	if routes, found := s.dataFile("airports", "openflights-routes.dat.gz"); found {
		graph = []string{"graph=" + routes, "columns=3,5", "directed=true", "population=7e9", "source=FRA"}
	}
	// The time step and the exits are those of the NumPy program.
	p, err := models.Parse("metapop beta=.5 gamma=.25 init=I=10 travel-share=.001 time=365 dt=1 exits=exponential runs=4e9", graph...)
	if err != nil {
		return err
	}
	s.report.describeEngine("cities", filepath.Base(p.Scenario.Graph))
	m := Measurement{Work: metapopWork, Axis: "cities", At: p.Graph.Nodes(), Unit: runsRate}
	if err := s.timeRunsOnAll(m, p, cpuOnOneThread(), 1, countRuns); err != nil {
		return err
	}
	links, people, err := s.writeCities(p)
	if err != nil {
		return err
	}
	return s.timePython(m.on("NumPy"), "metapop", links, people, strconv.Itoa(p.Cities.Sources[0]))
}

// writeCities writes the rate of travel on each link, and the people of each city, for a peer to read.
func (s *session) writeCities(p *plan.Plan) (linksPath, peoplePath string, err error) {
	var links, people bytes.Buffer
	for v, count := range p.Cities.People {
		fmt.Fprintln(&people, count)
		for i := p.Graph.Starts[v]; i < p.Graph.Starts[v+1]; i++ {
			fmt.Fprintln(&links, v, p.Graph.Neighbors[i], p.Cities.Rates[i])
		}
	}
	linksPath = filepath.Join(s.folder, "links.txt")
	peoplePath = filepath.Join(s.folder, "people.txt")
	err = cmp.Or(os.WriteFile(linksPath, links.Bytes(), 0o600), os.WriteFile(peoplePath, people.Bytes(), 0o600))
	return linksPath, peoplePath, err
}
