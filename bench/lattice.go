package bench

import (
	"cmp"
	"fmt"
	"runtime"
	"strconv"
	"sync"
	"time"

	"github.com/epigpu/epigpu/internal/analysis/golly"
	"github.com/epigpu/epigpu/internal/engine"
	"github.com/epigpu/epigpu/internal/engine/cells"
	"github.com/epigpu/epigpu/internal/format/text"
	"github.com/epigpu/epigpu/internal/models"
	"github.com/epigpu/epigpu/internal/plan"
	"github.com/epigpu/epigpu/internal/state/planes"
)

const (
	ghWork      = "gh"
	countedWork = "gh, counted at each step"
	sirsWork    = "stochastic sirs"
	cellUpdates = "cell updates a second"

	ghKeys   = "gh soup=true steps=2e9"
	sirsKeys = "lattice disease=sirs beta=.3 gamma=.2 xi=.1 init=I=33%,R=33% steps=2e9"
)

func sized(side int) string { return "size=" + strconv.Itoa(side) }

func latticeSuite(s *session) error {
	sizes := s.Sizes
	if len(sizes) == 0 {
		sizes = pick(s, []int{256, 512, 1024, 2048, 4096, 8192}, []int{128, 256})
	}
	for _, side := range sizes {
		for _, work := range [][2]string{{ghWork, ghKeys + " every=1000"}, {countedWork, ghKeys}, {sirsWork, sirsKeys}} {
			p, err := models.Parse(work[1], sized(side))
			if err != nil {
				return err
			}
			m := Measurement{Work: work[0], Axis: "side", At: side, Unit: cellUpdates}
			if err := s.stepAll(m, p, s.backendsFor(work[0] != countedWork)); err != nil {
				return err
			}
			if work[0] == ghWork {
				if err := s.copyState(m.on("copy"), p.Cells.Layout); err != nil {
					return err
				}
			}
		}
	}
	s.report.Checks = append(s.report.Checks, "the digests of all back ends, for each lattice")
	peerSide := pick(s, 1024, 128)
	if err := s.bgolly(Measurement{Work: ghWork, Engine: "bgolly", Axis: "side", At: peerSide, Unit: cellUpdates}); err != nil {
		return err
	}
	return s.python(Measurement{Work: sirsWork, Engine: "graph-tool", Axis: "side", At: peerSide, Unit: cellUpdates}, "lattice", strconv.Itoa(peerSide))
}

// backendsFor returns the back ends, with or without the reference.
func (s *session) backendsFor(reference bool) (chosen []engine.Backend) {
	for _, b := range s.backends {
		if reference || b.Name() != "reference" {
			chosen = append(chosen, b)
		}
	}
	return chosen
}

// agreement holds the first digest of each of some stages, and refuses a later one that differs.
type agreement map[int]string

func (a agreement) check(m Measurement, stage int, digest string) error {
	if first, seen := a[stage]; seen && first != digest {
		return fmt.Errorf("%s at %s %d: the digest of %s is %s, but another back end's is %s; try epigpu compare", m.Work, m.Axis, m.At, m.Engine, digest, first)
	}
	a[stage] = digest
	return nil
}

// stepAll times the steps of a run on each back end, and checks that they agree.
func (s *session) stepAll(m Measurement, p *plan.Plan, backends []engine.Backend) error {
	digests := agreement{}
	for _, b := range backends {
		if err := s.step(m.on(b.Name()), p, b, digests); err != nil {
			return err
		}
	}
	return nil
}

func (s *session) step(m Measurement, p *plan.Plan, b engine.Backend, digests agreement) error {
	r, err := cells.Open(b, p, 0, engine.Keep{})
	if err != nil {
		return err
	}
	defer r.Close()
	try := func(steps int) (units float64, spent time.Duration, err error) {
		began := time.Now()
		for until := r.Step + steps; r.Step < until && err == nil && s.ctx.Err() == nil; {
			err = r.Advance(float64(until), false)
		}
		return float64(steps) * float64(p.Population), time.Since(began), err
	}
	// The reference can afford only the first of these stretches.
	stretches := []int{min(max(1<<24/p.Population, 1), 20), 40}
	if b.Name() == "reference" {
		stretches = stretches[:1]
	}
	for stage, steps := range stretches {
		if _, _, err := try(steps); err != nil || s.ctx.Err() != nil {
			return cmp.Or(err, s.ctx.Err())
		}
		hash, err := r.Hash()
		if err = cmp.Or(err, digests.check(m, stage, fmt.Sprintf("%016x", hash))); err != nil {
			return err
		}
	}
	return s.measure(m, stretches[len(stretches)-1], try)
}

// copyState times the yardstick: the packed state copied once a step, by as many threads as cpu has.
// The threads never wait for each other.
func (s *session) copyState(m Measurement, layout planes.Layout) error {
	threads := cmp.Or(s.Threads, runtime.GOMAXPROCS(0))
	s.report.name("copy", "the packed state, copied once a step, "+text.Count(threads, "thread"))
	a, b := planes.New(layout), planes.New(layout)
	for i := range a.Words {
		a.Words[i] = uint64(i) // untouched memory would all be one page of zeros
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

// bgolly times 200 steps of the same soup, less the time to read it, and checks the result.
func (s *session) bgolly(m Measurement) error {
	const steps = 200
	if s.NoPeers {
		return nil
	}
	if !golly.Installed() {
		s.skip("bgolly", "it is not installed (Debian: golly)")
		return nil
	}
	s.say("bgolly")
	p, err := models.Parse(ghKeys, sized(m.At), "steps="+strconv.Itoa(steps))
	if err != nil {
		return err
	}
	job, err := golly.NewJob(p, s.folder)
	if err != nil {
		return err
	}
	if err := s.checkGolly(job, p); err != nil {
		return err
	}
	var rates []float64
	for range s.Repeats {
		reading, err := job.Time(s.ctx, 0)
		whole, err2 := job.Time(s.ctx, steps)
		if err = cmp.Or(err, err2); err != nil {
			return err
		}
		rates = append(rates, float64(steps*p.Population)/max(whole-reading, time.Microsecond).Seconds())
	}
	s.report.name("bgolly", job.Version+", rule table, 1 thread")
	s.report.add(m, rates...)
	return nil
}

func (s *session) checkGolly(job *golly.Job, p *plan.Plan) error {
	theirs, err := job.State(s.ctx, p.Steps)
	if err != nil {
		return err
	}
	r, err := cells.Open(s.backends[0], p, 0, engine.Keep{})
	if err != nil {
		return err
	}
	defer r.Close()
	var ours engine.State
	if err := cmp.Or(engine.AdvanceToEnd(s.ctx, r, p), s.ctx.Err(), r.Read(&ours)); err != nil {
		return err
	}
	if x, y, differs := planes.FirstDifference(ours.Cells, theirs); differs {
		return fmt.Errorf("bgolly and %s differ in cell %d,%d", s.backends[0].Name(), x, y)
	}
	s.report.Checks = append(s.report.Checks, "bgolly's cells and ours")
	return nil
}
