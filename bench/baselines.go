package bench

import (
	"cmp"
	"embed"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
)

// The sources have a folder of their own, since Go would compile any C file of this one into the program.
//
//go:embed baselines
var baselineSources embed.FS

const cLoopName = "C loop"

// cLoop is a peer that is one of the commands of the program in the folder baselines.
func cLoop(command string, inputs ...input) peer {
	return func(s *session, w *workload) (*program, error) {
		path, err := s.compiledBaselines()
		if err != nil {
			return nil, err
		}
		words, err := s.appendInputs([]string{path, command}, w, inputs)
		if err != nil {
			return nil, err
		}
		return s.newProgram(cLoopName, process{words: words}, readSecondsAndResult), nil
	}
}

// cCompiler returns the user's C compiler as a command, which may have several words.
func cCompiler() []string {
	return strings.Fields(cmp.Or(strings.TrimSpace(os.Getenv("CC")), "cc"))
}

// compileBaselines compiles the C loops for this processor, and returns the path of their program.
func (s *session) compileBaselines() (string, error) {
	compiler := cCompiler()
	if _, err := exec.LookPath(compiler[0]); err != nil {
		s.skip("the C loops", "there is no C compiler "+compiler[0]+"; install one, or name yours in CC")
		return "", errUnavailable
	}
	s.announce("compiling the C loops")
	if err := os.CopyFS(s.folder, baselineSources); err != nil {
		return "", err
	}
	sources, err := fs.Glob(baselineSources, "baselines/*.c")
	if err != nil {
		return "", err
	}
	for i, source := range sources {
		sources[i] = filepath.Join(s.folder, source)
	}
	// Windows needs the extension, and other systems do not mind it.
	path := filepath.Join(s.folder, "baselines.exe")
	// The compilers of some processors, such as arm64, know only the second choice of flags.
	for _, flags := range []string{"-O3 -march=native", "-O3 -mcpu=native", "-O3"} {
		command := slices.Concat(compiler, strings.Fields(flags))
		_, _, err = s.execute(process{words: slices.Concat(command, sources, []string{"-o", path, "-lm"})})
		if err == nil {
			s.report.describeEngine(cLoopName, strings.Join(command, " ")+", 1 thread")
			return path, nil
		}
		if s.ctx.Err() != nil {
			return "", err
		}
	}
	s.skip("the C loops", "they could not be compiled: "+err.Error())
	return "", errUnavailable
}
