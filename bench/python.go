package bench

import (
	"embed"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
)

//go:embed peers/*.py
var peerScripts embed.FS

// A library is a Python package that a script needs. The remedy says how to get it.
type library struct{ name, module, remedy string }

var (
	numPy     = library{name: "NumPy", module: "numpy", remedy: "Debian: python3-numpy"}
	graphTool = library{name: "graph-tool", module: "graph_tool", remedy: "Debian: python3-graph-tool"}
	igraph    = library{name: "igraph", module: "igraph", remedy: "Debian: python3-igraph"}
)

// onePythonThread holds the libraries to one thread, as epigpu is when it is compared with them.
var onePythonThread = []string{"OMP_NUM_THREADS=1", "OPENBLAS_NUM_THREADS=1", "MKL_NUM_THREADS=1"}

// script is a peer that is one of the scripts in the folder peers.
func (l library) script(name string, inputs ...input) peer {
	return func(s *session, w *workload) (*program, error) {
		interpreter := s.pythonWith(l)
		if interpreter == "" {
			return nil, errUnavailable
		}
		script, err := s.scriptPath(name)
		if err != nil {
			return nil, err
		}
		words, err := s.appendInputs([]string{interpreter, script}, w, inputs)
		if err != nil {
			return nil, err
		}
		return s.newProgram(l.name, process{words: words, environment: onePythonThread}, readSecondsAndResult), nil
	}
}

// scriptPath writes the scripts to the temporary folder, and returns the path of one.
func (s *session) scriptPath(name string) (string, error) {
	if err := os.CopyFS(s.folder, peerScripts); err != nil && !errors.Is(err, fs.ErrExist) {
		return "", err
	}
	return filepath.Join(s.folder, "peers", name+".py"), nil
}

// pythonWith returns the path of a Python that has a library, or "" if there is none.
func (s *session) pythonWith(l library) string {
	if path, isKnown := s.pythons[l]; isKnown {
		return path
	}
	// Python is asked for its own path, so that the time of a wrapper around it does not count against the peer.
	probe := "import sys, " + l.module + " as library; print(library.__version__.split()[0], sys.executable)"
	// The first Python on the PATH may be a user's own, and the system's the one that has Debian's packages.
	for _, interpreter := range []string{"python3", "/usr/bin/python3"} {
		printed, _, err := s.execute(process{words: []string{interpreter, "-c", probe}, environment: onePythonThread, folder: s.folder})
		version, path, found := strings.Cut(strings.TrimSpace(printed), " ")
		if err == nil && found {
			description := l.name + " " + version
			if l != pythonPackage { // The program that it calls has all the threads.
				description += ", 1 thread"
			}
			s.report.describeEngine(l.name, description)
			s.pythons[l] = path
			return path
		}
	}
	if s.ctx.Err() == nil {
		s.skip(l.name, "Python does not have it ("+l.remedy+")")
	}
	s.pythons[l] = ""
	return ""
}
