package bench

import (
	"encoding/json"
	"errors"
	"os/exec"
	"runtime"
	"strconv"
	"time"

	"github.com/epigpu/epigpu/internal/format/text"
	"github.com/epigpu/epigpu/model"
)

const (
	// oneThread names the program of this build that the peers are compared with.
	oneThread  = "cpu, 1 thread"
	otherBuild = "other build"
)

// A summary is the part of what epigpu run --json prints that the benchmark reads. Every release has it.
type summary struct {
	Runs     int                      `json:"runs"`
	Seconds  float64                  `json:"seconds"`
	Digest   string                   `json:"digest"`
	Final    map[string]float64       `json:"final"`
	Outcomes map[string]model.Outcome `json:"outcomes"`
}

func finalSize(s *summary) estimate {
	outcome := s.Outcomes["final_size"]
	return estimate{mean: outcome.Mean, sd: outcome.SD}
}

// finalCount picks the number of people who end in any of some compartments.
func finalCount(compartments ...string) func(*summary) estimate {
	return func(s *summary) (count estimate) {
		for _, name := range compartments {
			count.mean += s.Final[name]
		}
		return count
	}
}

// A configuration is a back end with its threads, as the command line and the environment choose them.
type configuration struct {
	name               string
	flags, environment []string
	budget             time.Duration
	// isCompared says that another build is timed in the same configuration.
	isCompared bool
}

// configurations returns those that a workload is timed in, with one thread first.
func (s *session) configurations(w *workload) (all []configuration) {
	if _, isOpen := s.backend("cpu"); isOpen {
		all = append(all, configuration{
			name:  oneThread,
			flags: []string{"--backend=cpu", "--threads=1"},
			// This holds the set-up and the garbage collector to one thread too.
			environment: []string{"GOMAXPROCS=1"},
			budget:      longBudget,
			isCompared:  true,
		})
		if threads := s.cpuThreads(); threads > 1 {
			all = append(all, configuration{
				name:   "cpu, " + text.Count(threads, "thread"),
				flags:  []string{"--backend=cpu", "--threads=" + strconv.Itoa(threads)},
				budget: shortBudget,
			})
		}
	}
	if b, isOpen := s.backend("gpu"); isOpen && w.onGPU {
		gpu := configuration{name: "gpu", flags: []string{"--backend=gpu"}, budget: shortBudget, isCompared: true}
		if b.Emulated() {
			gpu.name = "gpu on a software driver"
		}
		if s.Device != nil {
			gpu.flags = append(gpu.flags, "--device="+strconv.Itoa(*s.Device))
		}
		all = append(all, gpu)
	}
	return all
}

// epigpuPrograms returns the programs of this build and of the other build, if there is one.
func (s *session) epigpuPrograms(w *workload) (programs []*program) {
	if w.inProcess != nil {
		if _, isOpen := s.backend("cpu"); !isOpen {
			return nil
		}
		return []*program{inProcessProgram(w.inProcess)}
	}
	if s.Program == "" {
		s.skip("the workloads", "they are timed only by the bench command")
		return nil
	}
	for _, c := range s.configurations(w) {
		programs = append(programs, s.epigpuProgram(s.Program, w, c))
		if s.OtherBuild != "" && c.isCompared {
			programs = append(programs, s.otherBuildProgram(w, c))
		}
	}
	return programs
}

func (s *session) epigpuProgram(path string, w *workload, c configuration) *program {
	keys := w.allKeys()
	words := []string{path, "run", keys[0]}
	for _, key := range keys[1:] {
		words = append(words, "--"+key)
	}
	words = append(words, c.flags...)
	words = append(words, "--json")
	p := s.newProgram(c.name, process{words: words, environment: c.environment}, w.readSummary)
	p.budget = c.budget
	return p
}

func (w *workload) readSummary(printed string) (execution, error) {
	var s summary
	if err := json.Unmarshal([]byte(printed), &s); err != nil {
		return execution{}, err
	}
	if s.Runs == 0 || s.Digest == "" {
		return execution{}, errors.New("this is not the summary of a run")
	}
	return execution{stepping: s.Seconds, result: new(w.result(&s)), runs: s.Runs, digest: s.Digest}, nil
}

// otherBuildProgram leaves out a workload that the other build refuses, as it may be older than one of the keys.
func (s *session) otherBuildProgram(w *workload, c configuration) *program {
	const badInputStatus = 2
	p := s.epigpuProgram(s.OtherBuild, w, c)
	p.name = otherBuild + ", " + c.name
	p.over = c.name
	p.budget = shortBudget
	run := p.run
	p.run = func() (execution, error) {
		done, err := run()
		exit, hasExited := errors.AsType[*exec.ExitError](err)
		if hasExited && exit.ExitCode() == badInputStatus {
			s.skip("the "+otherBuild+" where it refuses the work", err.Error())
			return execution{}, errUnavailable
		}
		return done, err
	}
	return p
}

// inProcessProgram times a function of this program on one thread.
func inProcessProgram(work func() (float64, error)) *program {
	run := func() (execution, error) {
		threads := runtime.GOMAXPROCS(1)
		defer runtime.GOMAXPROCS(threads)
		began := time.Now()
		result, err := work()
		return execution{stepping: time.Since(began).Seconds(), result: &estimate{mean: result}, runs: 1}, err
	}
	return &program{name: oneThread, run: run, budget: longBudget}
}
