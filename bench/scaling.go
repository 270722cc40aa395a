package bench

import (
	"fmt"
	"strconv"

	"github.com/epigpu/epigpu/internal/engine"
	"github.com/epigpu/epigpu/internal/models"
	"github.com/epigpu/epigpu/internal/run"
)

// scalingSuite varies the threads, the states and the runs. The lattice suite varies the size.
func scalingSuite(s *session) error {
	side := fullOrQuick(s, headlineSide, 256)
	for _, work := range []workload{ghWorkload, sirsWorkload} {
		if err := s.scaleThreads(work, side); err != nil {
			return err
		}
	}
	if err := s.scaleStates(side); err != nil {
		return err
	}
	for _, runs := range fullOrQuick(s, []int{1e2, 1e3, 1e4, 1e5, 1e6, 1e7}, []int{1e2, 1e3}) {
		for _, b := range s.fastBackends() {
			if err := s.timeWholeEnsemble(b, runs); err != nil {
				return err
			}
		}
	}
	return nil
}

// threadCounts returns the powers of two below a number of threads, and then that number.
func threadCounts(most int) (counts []int) {
	for threads := 1; threads < most; threads *= 2 {
		counts = append(counts, threads)
	}
	return append(counts, most)
}

func (s *session) scaleThreads(work workload, side int) error {
	p, err := models.Parse(work.keys, sizeKey(side))
	if err != nil {
		return err
	}
	digests := digestCheck{}
	for _, threads := range threadCounts(s.cpuThreads()) {
		m := Measurement{Work: work.name + ", by threads", Engine: "cpu", Axis: "threads", At: threads, Unit: cellUpdates}
		if err := s.timeSteps(m, p, cpuOn(threads), digests); err != nil {
			return err
		}
	}
	return nil
}

// ghWithStates returns the keys of a soup in which one state is the susceptible one, and the others are divided evenly.
func ghWithStates(states int) string {
	return fmt.Sprintf("%s infectious-steps=%d immune-steps=%d", ghWorkload.keys, states/2, (states-1)/2)
}

func (s *session) scaleStates(side int) error {
	for _, states := range fullOrQuick(s, []int{3, 4, 16, 64, 256}, []int{4, 16}) {
		p, err := models.Parse(ghWithStates(states), sizeKey(side))
		if err != nil {
			return err
		}
		m := Measurement{Work: "gh, by states", Axis: "states", At: states, Unit: cellUpdates}
		if err := s.timeStepsOnAll(m, p, s.fastBackends()); err != nil {
			return err
		}
	}
	return nil
}

// timeWholeEnsemble includes the set-up, which is what a small ensemble pays for.
func (s *session) timeWholeEnsemble(b engine.Backend, runs int) error {
	p, err := models.Parse(reedFrostKeys, "runs="+strconv.Itoa(runs))
	if err != nil {
		return err
	}
	m := Measurement{Work: "Reed-Frost with its set-up, by runs", Engine: b.Name(), Axis: "runs", At: runs, Unit: runsRate}
	return s.measure(m, 1, repeatedTrial(runs, func() error {
		_, err := run.Whole(s.ctx, b, p, false)
		return err
	}))
}

const (
	hugeName   = "huge"
	hugeSide   = 65536
	hugeWork   = "gh past one texture"
	hugeMemory = "peak memory of gh past one texture"
)

// hugeSuite compares a lattice that is too large for one texture with one that is not.
func hugeSuite(s *session) error {
	usual, huge := fullOrQuick(s, 8192, 128), fullOrQuick(s, hugeSide, 256)
	for _, side := range []int{usual, huge} {
		p, err := models.Parse(ghKeys, sizeKey(side))
		if err != nil {
			return err
		}
		if err := s.timeStepsOnAll(cellRate(hugeWork, side), p, s.fastBackends()); err != nil {
			return err
		}
	}
	s.noteCheck("the digests of gpu and cpu, past one texture")
	m := Measurement{Work: hugeMemory, Axis: "side", At: huge, Unit: "bytes"}
	s.report.add(m.on("two copies"), twoCopies(huge))
	return s.ghPeakMemory(m)
}
