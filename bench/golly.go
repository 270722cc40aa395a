package bench

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"

	"github.com/epigpu/epigpu/internal/analysis/golly"
	"github.com/epigpu/epigpu/internal/engine"
	"github.com/epigpu/epigpu/internal/engine/cells"
	"github.com/epigpu/epigpu/internal/plan"
	"github.com/epigpu/epigpu/internal/state/planes"
)

// gollyOnFront is bgolly at its best on one front of gh with a = 1 and g = 3. That is the Generations algorithm, which
// is HashLife for many states, on the unbounded plane: on a bounded one it cannot leap over steps. The cells are the
// same as on the lattice until the front reaches an edge. It counts the cells as often as epigpu is asked to.
func gollyOnFront(steps, every int) peer {
	return func(s *session, _ *workload) (*program, error) {
		const oneCase = "x = 1, y = 1, rule = /1234/5V\nA!\n"
		if err := os.WriteFile(filepath.Join(s.folder, "front.rle"), []byte(oneCase), 0o600); err != nil {
			return nil, err
		}
		return s.gollyProgram(fmt.Sprintf("-a Generations -m %d -i %d front.rle", steps, every))
	}
}

// gollyOnSoup is bgolly with a rule table, on the same cells as epigpu. It does not count them, as that would slow it.
// Its final cells are checked in a run of their own.
func gollyOnSoup(s *session, w *workload) (*program, error) {
	p, err := w.plan()
	if err != nil {
		return nil, err
	}
	timed, err := s.gollyProgram(fmt.Sprintf("-q -a RuleLoader -s ./ -m %d start.rle", p.Steps))
	if err != nil {
		return nil, err
	}
	job, err := golly.NewJob(p, s.folder)
	if err != nil {
		return nil, err
	}
	return timed, s.checkGolly(job, p)
}

var gollyVersion = regexp.MustCompile(`bgolly [\d.]+`)

func (s *session) gollyProgram(arguments string) (*program, error) {
	if !golly.Installed() {
		s.skip("bgolly", "it is not installed (Debian: golly)")
		return nil, errUnavailable
	}
	// With -b it prints its clock.
	command := process{words: strings.Fields("bgolly -b " + arguments), folder: s.folder}
	return s.newProgram("bgolly", command, func(printed string) (execution, error) {
		s.report.describeEngine("bgolly", gollyVersion.FindString(printed)+", 1 thread")
		return readGollyLog(printed)
	}), nil
}

// readGollyLog reads lines such as "0.25 2,048", which says when a step was reached, and "0.26 pop 32,744", which says
// when the cells that are not susceptible had been counted. The first line comes after the pattern has been read.
func readGollyLog(printed string) (execution, error) {
	var done execution
	var times []float64
	for line := range strings.Lines(printed) {
		clock, rest, _ := strings.Cut(strings.TrimSpace(line), " ")
		seconds, err := strconv.ParseFloat(clock, 64)
		if err != nil {
			continue
		}
		times = append(times, seconds)
		if count, isCount := strings.CutPrefix(rest, "pop "); isCount {
			done.result = &estimate{}
			done.result.mean, err = strconv.ParseFloat(strings.ReplaceAll(count, ",", ""), 64)
			if err != nil {
				return execution{}, err
			}
		}
	}
	if len(times) < 2 {
		return execution{}, errors.New("it gives no times")
	}
	done.stepping = times[len(times)-1] - times[0]
	return done, nil
}

// checkGolly holds bgolly's final cells to those of the cpu back end.
func (s *session) checkGolly(job *golly.Job, p *plan.Plan) error {
	s.announce("the cells of bgolly")
	theirs, err := job.State(s.ctx, p.Steps)
	if err != nil {
		return err
	}
	r, err := cells.Open(cpuOn(1), p, 0, engine.Keep{})
	if err != nil {
		return err
	}
	defer r.Close()
	if err := cmp.Or(engine.AdvanceToEnd(s.ctx, r, p), s.ctx.Err()); err != nil {
		return err
	}
	var ours engine.State
	if err := r.Read(&ours); err != nil {
		return err
	}
	if x, y, differs := planes.FirstDifference(ours.Cells, theirs); differs {
		return fmt.Errorf("bgolly and cpu differ in cell %d,%d", x, y)
	}
	s.noteCheck("bgolly's cells and ours")
	return nil
}
