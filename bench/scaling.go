package bench

import (
	"cmp"
	"fmt"
	"runtime"
	"slices"
	"strconv"

	"github.com/epigpu/epigpu/cpu"
	"github.com/epigpu/epigpu/internal/backends/public"
	"github.com/epigpu/epigpu/internal/engine"
	"github.com/epigpu/epigpu/internal/models"
	"github.com/epigpu/epigpu/internal/run"
	"github.com/epigpu/epigpu/internal/state/planes"
)

// scalingSuite varies the threads, the runs and the states. The lattice suite varies the size.
func scalingSuite(s *session) error {
	side := pick(s, headlineSide, 256)
	most := cmp.Or(s.Threads, runtime.GOMAXPROCS(0))
	for _, work := range [][2]string{{ghWork, ghKeys + " every=1000"}, {sirsWork, sirsKeys}} {
		p, err := models.Parse(work[1], sized(side))
		digests := agreement{}
		for threads := 1; err == nil && threads < 2*most; threads *= 2 {
			m := Measurement{Work: work[0] + ", by threads", Engine: "cpu", Axis: "threads", At: min(threads, most), Unit: cellUpdates}
			err = s.step(m, p, public.Of(cpu.New(cpu.Options{Threads: m.At})), digests)
		}
		if err != nil {
			return err
		}
	}
	for _, states := range pick(s, []int{3, 4, 16, 64, 256}, []int{4, 16}) {
		p, err := models.Parse(ghKeys+fmt.Sprintf(" every=1000 infectious-steps=%d immune-steps=%d", states/2, (states-1)/2), sized(side))
		if err == nil {
			err = s.stepAll(Measurement{Work: "gh, by states", Axis: "states", At: states, Unit: cellUpdates}, p, s.backendsFor(false))
		}
		if err != nil {
			return err
		}
	}
	for _, runs := range pick(s, []int{1e2, 1e3, 1e4, 1e5, 1e6, 1e7}, []int{1e2, 1e3}) {
		for _, b := range s.backendsFor(false) {
			if err := s.wholeEnsemble(b, runs); err != nil {
				return err
			}
		}
	}
	return nil
}

// wholeEnsemble includes the set-up, which is what a small ensemble pays for.
func (s *session) wholeEnsemble(b engine.Backend, runs int) error {
	p, err := models.Parse(chainKeys, "runs="+strconv.Itoa(runs))
	if err != nil {
		return err
	}
	return s.measure(Measurement{Work: "Reed-Frost with its set-up, by runs", Engine: b.Name(), Axis: "runs", At: runs, Unit: runsRate}, 1, timed(runs, func() error {
		_, err := run.Whole(s.ctx, b, p, false)
		return err
	}))
}

// findOvertaking looks for the side from which gpu stays ahead.
func (r *Report) findOvertaking() {
	for _, t := range r.tables() {
		if t.Work != ghWork && t.Work != sirsWork || !slices.Contains(t.engines, "gpu") || !slices.Contains(t.engines, "cpu") {
			continue
		}
		from := 0
		for _, side := range t.points {
			if gpu, cpu := t.value("gpu", side), t.value("cpu", side); gpu > cpu {
				from = cmp.Or(from, side)
			} else if cpu > 0 {
				from = 0
			}
		}
		if r.Overtakes == nil {
			r.Overtakes = map[string]int{}
		}
		r.Overtakes[t.Work] = from
	}
}

const hugeName, hugeSide, hugeWork, hugeMemory = "huge", 65536, "gh past one texture", "peak memory of gh past one texture"

func hugeSuite(s *session) error {
	sides := pick(s, []int{8192, hugeSide}, []int{128, 256})
	for _, side := range sides {
		p, err := models.Parse(ghKeys, sized(side))
		if err == nil {
			err = s.stepAll(Measurement{Work: hugeWork, Axis: "side", At: side, Unit: cellUpdates}, p, s.backendsFor(false))
		}
		if err != nil {
			return err
		}
	}
	s.report.Checks = append(s.report.Checks, "the digests of gpu and cpu, past one texture")
	m := Measurement{Work: hugeMemory, Axis: "side", At: sides[1], Unit: "bytes"}
	s.report.add(m.on("two copies"), float64(2*planes.LayoutFor(m.At, m.At, 9).Bytes()))
	return s.footprints(m, "gh", "--soup", "--steps", "16", "--size", strconv.Itoa(m.At))
}
