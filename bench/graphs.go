package bench

import (
	"io"
	"os"
	"path/filepath"
	"strconv"
	"time"

	"github.com/epigpu/epigpu/internal/format/output"
	"github.com/epigpu/epigpu/model/network"
)

const readingWork, betweennessWork = "reading GML", "betweenness"

// A testGraph is the graph of the suites that need one.
type testGraph struct {
	*network.Graph
	// gml is an unpacked file, and edges a list by node number for the peers.
	gml, edges string
	source     string
}

// graph returns cond-mat-2003 if the data folder has it, and else a generated graph of about its size.
func (s *session) graph() (*testGraph, error) {
	if s.testGraph != nil {
		return s.testGraph, nil
	}
	g := &testGraph{gml: filepath.Join(s.folder, "graph.gml"), edges: filepath.Join(s.folder, "edges.txt"), source: "11067"}
	name := filepath.Join(s.Data, "networks", "cond-mat-2003.gml.gz")
	_, missing := os.Stat(name)
	if s.Data == "" || missing != nil || s.Quick {
		name = pick(s, "ba:n=31163,m=4", "ba:n=500,m=4")
		g.source = "degree=40"
	}
	var err error
	if g.Graph, err = network.Open(name, network.Options{Seed: 1}); err != nil {
		return nil, err
	}
	s.report.name("graph", filepath.Base(name))
	bare := &network.Graph{Nodes: g.Nodes, From: g.From, To: g.To}
	for path, graph := range map[string]*network.Graph{g.gml: g.Graph, g.edges: bare} {
		err := output.Write(path, func(w io.Writer) error {
			_, err := graph.Write(w, path)
			return err
		})
		if err != nil {
			return nil, err
		}
	}
	s.testGraph = g
	return g, nil
}

func (g *testGraph) measurement(work, unit string) Measurement {
	return Measurement{Work: work, Engine: "cpu", Axis: "nodes", At: g.Nodes, Unit: unit}
}

// timed makes a trial of some work that counts as so many units.
func timed(units int, work func() error) trial {
	return func(times int) (float64, time.Duration, error) {
		began := time.Now()
		for range times {
			if err := work(); err != nil {
				return 0, 0, err
			}
		}
		return float64(times * units), time.Since(began), nil
	}
}

func graphSuite(s *session) error {
	g, err := s.graph()
	if err != nil {
		return err
	}
	m := g.measurement(readingWork, "edges a second")
	err = s.measure(m, 1, timed(len(g.From), func() error {
		_, err := network.Open(g.gml, network.Options{})
		return err
	}))
	if err != nil {
		return err
	}
	if err := s.python(m.on("igraph"), "reading", g.gml); err != nil {
		return err
	}
	m, simple := g.measurement(betweennessWork, "sources a second"), g.Simple()
	err = s.measure(m, 1, timed(g.Nodes, func() error {
		_, err := simple.Betweenness(s.ctx, network.Measures{Threads: s.Threads})
		return err
	}))
	if err != nil {
		return err
	}
	return s.python(m.on("graph-tool"), "betweenness", g.edges, strconv.Itoa(g.Nodes))
}
