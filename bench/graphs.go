package bench

import (
	"io"
	"os"
	"path/filepath"
	"strconv"

	"github.com/epigpu/epigpu/internal/format/output"
	"github.com/epigpu/epigpu/model/network"
)

const (
	readingWork     = "reading GML"
	betweennessWork = "betweenness"
)

// A testGraph is the graph of the suites that need one.
type testGraph struct {
	*network.Graph
	// gml is the path of an unpacked GML file, and edges is that of an edge list by node number, for the peers.
	gml, edges string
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
	g := &testGraph{gml: filepath.Join(s.folder, "graph.gml"), edges: filepath.Join(s.folder, "edges.txt"), source: "11067"}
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
	if err := writeGraph(g.gml, g.Graph); err != nil {
		return nil, err
	}
	unnamed := &network.Graph{Nodes: g.Nodes, From: g.From, To: g.To}
	if err := writeGraph(g.edges, unnamed); err != nil {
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
	m := g.measurement(readingWork, "edges a second")
	err = s.measure(m, 1, repeatedTrial(len(g.From), func() error {
		_, err := network.Open(g.gml, network.Options{})
		return err
	}))
	if err != nil {
		return err
	}
	if err := s.timePython(m.on("igraph"), "reading", g.gml); err != nil {
		return err
	}
	m = g.measurement(betweennessWork, "sources a second")
	simple := g.Simple()
	err = s.measure(m, 1, repeatedTrial(g.Nodes, func() error {
		_, err := simple.Betweenness(s.ctx, network.Measures{Threads: s.Threads})
		return err
	}))
	if err != nil {
		return err
	}
	return s.timePython(m.on("graph-tool"), "betweenness", g.edges, strconv.Itoa(g.Nodes))
}
