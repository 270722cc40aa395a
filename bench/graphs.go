package bench

import (
	"io"
	"os"
	"path/filepath"
	"strings"

	"github.com/epigpu/epigpu/internal/format/output"
	"github.com/epigpu/epigpu/model/network"
)

const (
	readingWork     = "reading GML"
	betweennessWork = "betweenness"
	edgesRate       = "edges a second"
	sourcesRate     = "sources a second"
)

// A testGraph is the graph of the suites that need one.
type testGraph struct {
	*network.Graph
	name string
	// gml is the path of an unpacked GML file.
	gml string
	// source is the first case, as the key source takes it.
	source string
}

// dataFile returns the path of a file of public data, if it is there. A quick run uses none.
func (s *session) dataFile(folder, name string) (path string, found bool) {
	if s.Data == "" || s.Quick {
		return "", false
	}
	path = filepath.Join(s.Data, folder, name)
	_, err := os.Stat(path)
	return path, err == nil
}

// graph returns cond-mat-2003 if the data folder has it, and else a generated graph of about its size.
func (s *session) graph() (*testGraph, error) {
	if s.testGraph != nil {
		return s.testGraph, nil
	}
	g := &testGraph{gml: filepath.Join(s.folder, "graph.gml"), source: "11067"}
	name, found := s.dataFile("networks", "cond-mat-2003.gml.gz")
	if !found {
		name = fullOrQuick(s, "ba:n=31163,m=4", "ba:n=500,m=4")
		g.source = "degree=40"
	}
	var err error
	if g.Graph, err = network.Open(name, network.Options{Seed: 1}); err != nil {
		return nil, err
	}
	s.report.describeEngine("graph", filepath.Base(name))
	g.name = strings.TrimSuffix(filepath.Base(name), ".gml.gz")
	if err := writeGraph(g.gml, g.Graph); err != nil {
		return nil, err
	}
	s.testGraph = g
	return g, nil
}

func writeGraph(path string, g *network.Graph) error {
	return output.Write(path, func(w io.Writer) error {
		_, err := g.Write(w, path)
		return err
	})
}

func (g *testGraph) measurement(work, unit string) Measurement {
	return Measurement{Work: work, Engine: "cpu", Axis: "nodes", At: g.Nodes, Unit: unit}
}

func graphSuite(s *session) error {
	g, err := s.graph()
	if err != nil {
		return err
	}
	m := g.measurement(readingWork, edgesRate)
	err = s.measure(m, 1, repeatedTrial(len(g.From), func() error {
		_, err := network.Open(g.gml, network.Options{})
		return err
	}))
	if err != nil {
		return err
	}
	m = g.measurement(betweennessWork, sourcesRate)
	simple := g.Simple()
	return s.measure(m, 1, repeatedTrial(g.Nodes, func() error {
		_, err := simple.Betweenness(s.ctx, network.Measures{Threads: s.Threads})
		return err
	}))
}
