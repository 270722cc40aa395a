package bench

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strconv"
)

const holmeName = "Holme's sir"

// holmeProcess runs Petter Holme's sir program, which the user has built. It simulates outbreaks from one random node,
// with the rate beta on each edge and the rate 1 of recovery.
func (s *session) holmeProcess(edges string, beta float64) process {
	const seed = "1"
	return process{words: []string{s.Holme, edges, fmt.Sprint(beta), seed}}
}

func readHolmeSize(printed string) (mean, standardError float64, err error) {
	_, err = fmt.Sscanf(printed, "avg. outbreak size: %g (%g)", &mean, &standardError)
	return mean, standardError, err
}

// holmeRuns finds the program's number of runs n, which is fixed when it is built, and which it does not print. On one
// edge an outbreak has the size 1 or 2, so the square of the standard error is (mean - 1) (2 - mean) / (n - 1).
func (s *session) holmeRuns() (int, error) {
	pair := filepath.Join(s.folder, "pair.txt")
	if err := os.WriteFile(pair, []byte("0 1\n"), 0o600); err != nil {
		return 0, err
	}
	printed, _, err := s.execute(s.holmeProcess(pair, 0.5))
	if err != nil {
		return 0, err
	}
	mean, standardError, err := readHolmeSize(printed)
	if err != nil || !(standardError > 0) {
		return 0, fmt.Errorf("%s printed %.100q, which does not tell its number of runs", s.Holme, printed)
	}
	runs := int(math.Round((mean-1)*(2-mean)/standardError/standardError + 1))
	s.report.describeEngine(holmeName, strconv.Itoa(runs)+" runs, 1 thread")
	return runs, nil
}

// holme is that program as a peer. It does not time itself, so its stepping is its whole time less that of a run in
// which the disease does not spread.
func holme(beta float64) peer {
	return func(s *session, w *workload) (*program, error) {
		graph, err := edgeList(s, w)
		if err != nil {
			return nil, err
		}
		edges := graph[0]
		p := s.newProgram(holmeName, s.holmeProcess(edges, beta), func(printed string) (execution, error) {
			mean, _, err := readHolmeSize(printed)
			return execution{result: &estimate{mean: mean}}, err
		})
		run := p.run
		p.run = func() (execution, error) {
			_, setUp, err := s.execute(s.holmeProcess(edges, 1e-9))
			if err != nil {
				return execution{}, err
			}
			done, err := run()
			done.stepping = done.whole - setUp
			return done, err
		}
		return p, nil
	}
}
