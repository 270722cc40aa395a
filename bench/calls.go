package bench

import (
	"encoding/json"
	"fmt"
	"slices"
	"strconv"
)

const (
	odeCallWork    = "a small ode call from Python, with its series"
	stateReadWork  = "reading a state from Python"
	graphCallWork  = "a small outbreak on a graph from Python"
	graphBytesWork = "what a call with that graph sends"
)

var pythonPackage = library{name: "epigpu for Python", module: "epigpu", remedy: "install it with pip"}

// pythonSuite times the calls of the Python package, which it points at this program.
func pythonSuite(s *session) error {
	if s.Program == "" || s.NoPeers {
		return nil
	}
	interpreter := s.pythonWith(pythonPackage)
	if interpreter == "" {
		return s.ctx.Err()
	}
	script, err := s.scriptPath("calls")
	if err != nil {
		return err
	}
	s.announce("calls from Python")
	side, edges := fullOrQuick(s, headlineSide, 64), fullOrQuick(s, 1_000_000, 1000)
	printed, _, err := s.execute(process{
		words:       []string{interpreter, script, s.Program, strconv.Itoa(side), strconv.Itoa(edges), strconv.Itoa(s.rounds)},
		environment: append(slices.Clone(onePythonThread), "EPIGPU_PROGRAM="+s.Program),
		folder:      s.folder,
	})
	if err != nil {
		return err
	}
	var measured []struct {
		Work, Engine string
		Values       []float64
	}
	if err := json.Unmarshal([]byte(printed), &measured); err != nil {
		return fmt.Errorf("calls.py printed %.100q: %w", printed, err)
	}

	works := map[string]Measurement{
		"ode":         {Work: odeCallWork, Axis: "samples", At: 1001, Unit: "milliseconds"},
		"state":       {Work: stateReadWork, Axis: "side", At: side, Unit: "milliseconds"},
		"graph":       {Work: graphCallWork, Axis: "edges", At: edges, Unit: "milliseconds"},
		"graph bytes": {Work: graphBytesWork, Axis: "edges", At: edges, Unit: "bytes"},
	}
	for _, m := range measured {
		s.report.add(works[m.Work].on(m.Engine), m.Values...)
	}
	s.report.add(works["ode"].on("allowed"), 5)
	s.report.add(works["state"].on("allowed"), 100)
	s.noteCheck("the digests of the Python package and of the command")
	return nil
}
