package bench

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"strings"
	"time"
)

// A workload is a scenario under the name that the report gives it. In a suite's list of workloads, it is what epigpu
// and its peers are each timed on.
type workload struct {
	name string
	// keys is the model and then KEY=VALUE words. moreKeys are those that may hold spaces, as a path may.
	keys     string
	moreKeys []string
	// inProcess, if set, stands in for the keys. It does work that epigpu run does not, and returns the result.
	inProcess func() (float64, error)

	// unit names the rate. One run is unitsPerRun of them or, if that is 0, as many as its result.
	unit        string
	unitsPerRun float64

	// result picks the number that all programs must agree on.
	result func(*summary) estimate
	// tolerance is the relative difference that is allowed on top of the sampling error. A single run cannot
	// estimate that error, so there the tolerance has to cover it.
	tolerance float64

	// baselines are the strong peers. slowPeers are known to be far slower, and so get less time.
	baselines, slowPeers []peer
	// onGPU says that the gpu back end is timed too.
	onGPU bool
	// atLeast is the ratio of stepping speeds that epigpu sets out to reach over the baseline, or 0.
	atLeast float64
}

// A peer prepares another program to do a workload. If that cannot run here, it notes why and returns errUnavailable.
type peer func(*session, *workload) (*program, error)

var errUnavailable = errors.New("the program cannot do this work here")

// A program is one way to do a workload: a back end of some build of epigpu, or a peer.
type program struct {
	name string
	// command is its command line, for the reader.
	command string
	run     func() (execution, error)
	// over names the program of this build that has as many threads, and is compared with this one. It is empty in
	// the programs of this build.
	over string
	// isBaseline marks a peer that is not epigpu.
	isBaseline bool
	// budget is the time after which it is not run again.
	budget time.Duration

	executions []execution
}

// The budgets keep the whole benchmark to about a quarter of an hour. The long one is for the two sides of a headline
// ratio: cpu on one thread, and a strong baseline.
const (
	longBudget  = 6 * time.Second
	shortBudget = 1500 * time.Millisecond
)

// An execution is what came of running a program once.
type execution struct {
	// stepping is the seconds of the steps alone. whole is those of the process from start to exit, or 0 if it had none.
	stepping, whole float64
	// result is nil if the program's work is checked in another way.
	result *estimate
	// runs and digest are known only of epigpu.
	runs   int
	digest string
}

// An estimate is the mean of some outcome over the runs, and its standard deviation between runs if that is known.
type estimate struct{ mean, sd float64 }

// allKeys returns the model, followed by each KEY=VALUE.
func (w *workload) allKeys() []string { return append(strings.Fields(w.keys), w.moreKeys...) }

// timeWorkloads times those of a suite's workloads that the options choose.
func (s *session) timeWorkloads(list func(*session) ([]workload, error)) error {
	workloads, err := list(s)
	if err != nil {
		return err
	}
	for _, w := range workloads {
		if !strings.Contains(w.name, s.Match) {
			continue
		}
		s.hasMatched = true
		if err := s.timeWorkload(&w); err != nil {
			return fmt.Errorf("%s: %w", w.name, err)
		}
	}
	return nil
}

func (s *session) timeWorkload(w *workload) error {
	programs, err := s.programsFor(w)
	if err != nil || len(programs) == 0 {
		return err
	}
	if programs, err = s.alternate(w, programs); err != nil {
		return err
	}
	for _, p := range programs[1:] {
		if err := w.checkEqualWork(programs[0], p); err != nil {
			return err
		}
		if p.isBaseline {
			s.noteCheck("the results of epigpu and its peers, within sampling error")
		}
	}
	s.report.addWorkload(w, programs)
	return nil
}

// programsFor lists the programs that can do a workload here. The first is of this build.
func (s *session) programsFor(w *workload) ([]*program, error) {
	programs := s.epigpuPrograms(w)
	// The peers have one thread, so without cpu on one thread there is nothing to compare them with.
	if s.NoPeers || len(programs) == 0 || programs[0].name != oneThread {
		return programs, nil
	}
	add := func(peers []peer, budget time.Duration) error {
		for _, prepare := range peers {
			p, err := prepare(s, w)
			if errors.Is(err, errUnavailable) {
				continue
			}
			if err != nil {
				return err
			}
			p.over = oneThread
			p.isBaseline = true
			p.budget = budget
			programs = append(programs, p)
		}
		return nil
	}
	if err := add(w.baselines, longBudget); err != nil {
		return nil, err
	}
	err := add(w.slowPeers, shortBudget)
	return programs, err
}

// alternate runs the programs in turn, round after round, so that a change in the machine's load falls on all alike.
// It returns those that could do the work.
func (s *session) alternate(w *workload, programs []*program) ([]*program, error) {
	for range s.rounds {
		var able []*program
		for _, p := range programs {
			if s.hasBudgets && p.spent() >= p.budget {
				able = append(able, p)
				continue
			}
			s.announce(w.name + " on " + p.name)
			done, err := p.run()
			if errors.Is(err, errUnavailable) {
				continue
			}
			if err := cmp.Or(s.ctx.Err(), err); err != nil {
				return nil, err
			}
			p.executions = append(p.executions, done)
			able = append(able, p)
		}
		programs = able
	}
	return programs, nil
}

func (p *program) spent() time.Duration {
	var seconds float64
	for _, e := range p.executions {
		seconds += max(e.whole, e.stepping)
	}
	return time.Duration(seconds * float64(time.Second))
}

// checkEqualWork holds a program's result to that of a program of this build. Another epigpu must have the same digest.
// A peer has its own random numbers, so its mean may differ by five standard errors of the difference.
func (w *workload) checkEqualWork(own, other *program) error {
	ours, theirs := own.executions[0], other.executions[0]
	if theirs.digest != "" && theirs.digest != ours.digest {
		return fmt.Errorf("the digest is %s on %s, but %s on %s; try epigpu compare", ours.digest, own.name, theirs.digest, other.name)
	}
	if theirs.result == nil {
		return nil
	}
	standardError := ours.result.sd * math.Sqrt(2/float64(ours.runs))
	allowed := 5*standardError + w.tolerance*math.Abs(ours.result.mean)
	if math.Abs(theirs.result.mean-ours.result.mean) <= allowed {
		return nil
	}
	return fmt.Errorf("the result is %g on %s, but %g on %s, so they did not do the same work",
		ours.result.mean, own.name, theirs.result.mean, other.name)
}
