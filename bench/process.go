package bench

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"time"
)

// A process is a command that is timed from its start to its exit.
type process struct {
	// words are the program and its arguments.
	words []string
	// environment has the variables that are set on top of the benchmark's own.
	environment []string
	// folder is where it starts, if that is not the current one.
	folder string
}

// execute runs a process, and returns its standard output and its seconds.
func (s *session) execute(p process) (printed string, seconds float64, err error) {
	// The output goes to a file, since a pipe would make a program that prints often wait for its reader.
	outputPath := filepath.Join(s.folder, "output.txt")
	output, err := os.Create(outputPath)
	if err != nil {
		return "", 0, err
	}
	defer output.Close()
	var complaints strings.Builder
	command := exec.CommandContext(s.ctx, p.words[0], p.words[1:]...)
	command.Env = append(os.Environ(), p.environment...)
	command.Dir = p.folder
	command.Stdout = output
	command.Stderr = &complaints
	// A script that is interrupted may leave a child that keeps its standard error open.
	command.WaitDelay = time.Second

	began := time.Now()
	err = command.Run()
	seconds = time.Since(began).Seconds()
	if err != nil {
		oneLine := strings.Join(strings.Fields(complaints.String()), " ")
		return "", 0, fmt.Errorf("%s: %w: %.400s", filepath.Base(p.words[0]), err, oneLine)
	}
	content, err := os.ReadFile(outputPath)
	return string(content), seconds, err
}

// newProgram makes a program of a process, and of a function that reads what the process prints.
func (s *session) newProgram(name string, p process, read func(printed string) (execution, error)) *program {
	run := func() (execution, error) {
		printed, seconds, err := s.execute(p)
		if err != nil {
			return execution{}, err
		}
		done, err := read(printed)
		if err != nil {
			return execution{}, fmt.Errorf("%s printed %.100q: %w", name, printed, err)
		}
		done.whole = seconds
		return done, nil
	}
	words := append([]string{filepath.Base(p.words[0])}, p.words[1:]...)
	command := strings.ReplaceAll(strings.Join(words, " "), s.folder+string(filepath.Separator), "")
	return &program{name: name, command: command, run: run}
}

// readSecondsAndResult reads the two numbers that the C loops and the Python scripts print.
func readSecondsAndResult(printed string) (execution, error) {
	done := execution{result: &estimate{}}
	_, err := fmt.Sscan(printed, &done.stepping, &done.result.mean)
	return done, err
}

// An input gives the arguments that a peer needs for a workload. It may write files, and give their paths.
type input func(*session, *workload) ([]string, error)

// arguments is an input of words that are known in advance.
func arguments(format string, values ...any) input {
	words := strings.Fields(fmt.Sprintf(format, values...))
	return func(*session, *workload) ([]string, error) { return words, nil }
}

// appendInputs adds the arguments of each input to a command.
func (s *session) appendInputs(words []string, w *workload, inputs []input) ([]string, error) {
	for _, prepare := range inputs {
		more, err := prepare(s, w)
		if err != nil {
			return nil, err
		}
		words = append(words, more...)
	}
	return words, nil
}
