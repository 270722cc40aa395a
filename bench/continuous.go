package bench

import (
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
	diffusionKeys = "diffusion beta=1 gamma=.2 diffusion=S=1,I=1 init=I=1% dt=.05 time=1e9"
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
	return s.timeRunsOnAll(m, p, cpuOnOneThread(), 10, countSISEvents)
}

func diffusionSuite(s *session) error {
	m := cellRate(diffusionWork, fullOrQuick(s, 1024, 64))
	p, err := models.Parse(diffusionKeys, sizeKey(m.At))
	if err != nil {
		return err
	}
	for _, b := range s.fastBackends() {
		if err := s.timeDiffusion(m.on(b.Name()), p, b); err != nil {
			return err
		}
	}
	return nil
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

// metapopKeys have the disease and the time step of the NumPy script. With a time step given, the exits are exponential,
// as they are there.
const metapopKeys = "metapop beta=.5 gamma=.25 init=I=10 travel-share=.001 dt=1"

// cities are a network of travel, and the keys that choose it and its first infected city.
type cities struct {
	name string
	keys []string
}

func generatedCities(count int) cities {
	generator := "cities:n=" + strconv.Itoa(count)
	return cities{name: generator, keys: []string{"graph=" + generator, "source=3"}}
}

// worldCities returns the world's airports if the data folder has them, and else as many generated cities.
func (s *session) worldCities() cities {
	routes, found := s.dataFile("airports", "openflights-routes.dat.gz")
	if !found {
		return generatedCities(fullOrQuick(s, 3425, 5))
	}
	return cities{name: "airports", keys: []string{"graph=" + routes, "columns=3,5", "directed=true", "population=7e9", "source=FRA"}}
}

func metapopSuite(s *session) error {
	p, err := models.Parse(metapopKeys+" time=365 runs=4e9", s.worldCities().keys...)
	if err != nil {
		return err
	}
	s.report.describeEngine("cities", filepath.Base(p.Scenario.Graph))
	m := Measurement{Work: metapopWork, Axis: "cities", At: p.Graph.Nodes(), Unit: runsRate}
	return s.timeRunsOnAll(m, p, cpuOnOneThread(), 1, countRuns)
}
