package bench

import (
	"strconv"
	"sync"
	"time"

	"github.com/epigpu/epigpu/internal/format/text"
	"github.com/epigpu/epigpu/internal/models"
	"github.com/epigpu/epigpu/internal/state/planes"
)

const (
	ghWork      = "gh"
	countedWork = "gh, counted at each step"
	sirsWork    = "stochastic sirs"
	cellUpdates = "cell updates a second"

	// These two stay dense: however long they run, every part of the lattice has cases.
	ghKeys    = "gh soup=true steps=2e9"
	sirsKeys  = denseSIRS + " steps=2e9"
	denseSIRS = "lattice disease=sirs beta=.3 gamma=.2 xi=.1 init=I=33%,R=33%"
)

func sizeKey(side int) string { return "size=" + strconv.Itoa(side) }

var (
	// ghWorkload samples so seldom that the kernels need not count the cells.
	ghWorkload      = workload{name: ghWork, keys: ghKeys + " every=1000"}
	countedWorkload = workload{name: countedWork, keys: ghKeys}
	sirsWorkload    = workload{name: sirsWork, keys: sirsKeys}
)

// cellRate is a measurement of cell updates on a square lattice.
func cellRate(work string, side int) Measurement {
	return Measurement{Work: work, Axis: "side", At: side, Unit: cellUpdates}
}

func latticeSuite(s *session) error {
	sizes := s.Sizes
	if len(sizes) == 0 {
		sizes = fullOrQuick(s, []int{256, 512, 1024, 2048, 4096, 8192}, []int{128, 256})
	}
	for _, side := range sizes {
		for _, work := range []workload{ghWorkload, countedWorkload, sirsWorkload} {
			if err := s.timeLattice(work, side); err != nil {
				return err
			}
		}
	}
	s.noteCheck("the digests of all back ends, for each lattice")
	return nil
}

func (s *session) timeLattice(work workload, side int) error {
	p, err := models.Parse(work.keys, sizeKey(side))
	if err != nil {
		return err
	}
	backends := s.backends
	if work.name == countedWork {
		backends = s.fastBackends()
	}
	m := cellRate(work.name, side)
	if err := s.timeStepsOnAll(m, p, backends); err != nil {
		return err
	}
	if work.name == ghWork {
		return s.timeCopy(m.on("copy"), p.Cells.Layout)
	}
	return nil
}

// timeCopy measures what the speed of memory allows: the packed state is copied once a step, by as many threads
// as cpu has. The threads never wait for each other.
func (s *session) timeCopy(m Measurement, layout planes.Layout) error {
	threads := s.cpuThreads()
	s.report.describeEngine("copy", "the packed state, copied once a step, "+text.Count(threads, "thread"))
	a, b := planes.New(layout), planes.New(layout)
	for i := range a.Words {
		a.Words[i] = uint64(i) // Memory that was never written would all be one page of zeros.
	}
	return s.measure(m, 2, func(steps int) (float64, time.Duration, error) {
		var workers sync.WaitGroup
		began := time.Now()
		for t := range threads {
			workers.Go(func() {
				top := t * layout.Height / threads
				bottom := (t + 1) * layout.Height / threads
				from := a.Rows(top, bottom).Words
				to := b.Rows(top, bottom).Words
				for range steps {
					copy(to, from)
					from, to = to, from
				}
			})
		}
		workers.Wait()
		return float64(steps * layout.Width * layout.Height), time.Since(began), nil
	})
}
