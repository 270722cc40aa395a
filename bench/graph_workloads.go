package bench

import (
	"fmt"

	"github.com/epigpu/epigpu/internal/format/text"
	"github.com/epigpu/epigpu/model/network"
)

func smallWorld(nodes int) string { return fmt.Sprintf("ws:n=%d,k=10,p=.05", nodes) }

func networkWorkloads(s *session) ([]workload, error) {
	g, err := s.graph()
	if err != nil {
		return nil, err
	}
	large := fullOrQuick(s, 1_000_000, 20_000)
	small := fullOrQuick(s, 10_000, 1000)
	runs := fullOrQuick(s, 128, 8)
	// In its 100 steps, the slow disease reaches some 7000 nodes of a large small world. The fast one reaches nearly all.
	slow := seir{description: "100 steps", steps: 100, beta: .04, sigma: .25, gamma: .15}
	fast := seir{description: "dense", steps: untilEnd, beta: .3, sigma: .5, gamma: .3}

	sparse := slow.workload(smallWorld(large), smallWorld(large), runs)
	sparse.atLeast = 0.25
	sparseAlone := slow.workload(smallWorld(large), smallWorld(large), 1)
	sparseAlone.tolerance = 0.5
	denseAlone := fast.workload(smallWorld(large), smallWorld(large), 1)
	denseAlone.tolerance = 0.01
	return []workload{
		sparse, sparseAlone, slow.workload(smallWorld(small), smallWorld(small), runs),
		fast.workload(g.name, g.gml, 2*runs), denseAlone,
	}, nil
}

// A seir is that disease in steps on a graph, from 100 latent cases.
type seir struct {
	description        string
	steps              int
	beta, sigma, gamma float64
}

func (d seir) workload(graphName, graph string, runs int) workload {
	keys := fmt.Sprintf("network disease=seir beta=%g sigma=%g gamma=%g init=E=100 runs=%d seed=1", d.beta, d.sigma, d.gamma, runs)
	if d.steps != untilEnd {
		keys += fmt.Sprintf(" steps=%d", d.steps)
	}
	return workload{
		name:      fmt.Sprintf("network %s, %s, %s", graphName, d.description, text.Count(runs, "run")),
		keys:      keys,
		moreKeys:  []string{"graph=" + graph},
		unit:      infections,
		result:    finalSize,
		baselines: []peer{cLoop("network", edgeList, arguments("%d %d %g %g %g", runs, d.steps, d.beta, d.sigma, d.gamma))},
	}
}

func contactWorkloads(s *session) ([]workload, error) {
	g, err := s.graph()
	if err != nil {
		return nil, err
	}
	usual := contactSIR{description: "dense", runs: fullOrQuick(s, 300, 50), firstCases: 1, beta: .5}
	hasHolme := s.Holme != "" && !s.NoPeers
	if !hasHolme {
		s.skip(holmeName, "give the path of your build of it with --holme")
	} else if usual.runs, err = s.holmeRuns(); err != nil {
		return nil, err
	}
	dense := usual.workload(g.name, g.gml)
	if hasHolme {
		dense.baselines = append(dense.baselines, holme(usual.beta))
	}

	sparse := contactSIR{description: "sparse", runs: fullOrQuick(s, 10_000, 200), firstCases: 10, beta: .02}
	const smallGraph = "ba:n=200,m=4"
	many := contactSIR{description: "dense", runs: fullOrQuick(s, 20_000, 100), firstCases: 1, beta: .5}
	largeGraph := fullOrQuick(s, "ba:n=1000000,m=5", "ba:n=10000,m=5")
	alone := contactSIR{description: "dense", runs: 1, firstCases: 20, beta: .5}.workload(largeGraph, largeGraph)
	alone.tolerance = fullOrQuick(s, 0.005, 0.05)
	return []workload{dense, sparse.workload(g.name, g.gml), many.workload(smallGraph, smallGraph), alone}, nil
}

// A contactSIR is that disease in continuous time on a graph, with the rate 1 of contact on each edge and of recovery.
type contactSIR struct {
	description      string
	runs, firstCases int
	beta             float64
}

func (d contactSIR) workload(graphName, graph string) workload {
	return workload{
		name:      fmt.Sprintf("contact %s, %s, %s", graphName, d.description, text.Count(d.runs, "run")),
		keys:      fmt.Sprintf("contact weights=constant beta=%g gamma=1 init=I=%d runs=%d seed=1", d.beta, d.firstCases, d.runs),
		moreKeys:  []string{"graph=" + graph},
		unit:      infections,
		result:    finalSize,
		baselines: []peer{cLoop("contact", edgeList, arguments("%d %d %g 1", d.runs, d.firstCases, d.beta))},
	}
}

// graphWorkloads are no simulations, so no command times them alone, and they run within this process.
func graphWorkloads(s *session) ([]workload, error) {
	g, err := s.graph()
	if err != nil {
		return nil, err
	}
	gmlPath := func(*session, *workload) ([]string, error) { return []string{g.gml}, nil }
	reading := workload{
		name: "reading " + g.name + " from GML",
		inProcess: func() (float64, error) {
			read, err := network.Open(g.gml, network.Options{})
			if err != nil {
				return 0, err
			}
			return float64(len(read.From)), nil
		},
		unit:      edgesRate,
		baselines: []peer{igraph.script("reading", gmlPath)},
	}
	betweenness, err := s.betweennessWorkload(fullOrQuick(s, "ba:n=3000,m=4", "ba:n=200,m=4"))
	return []workload{reading, betweenness}, err
}

// betweennessWorkload has the sum of all nodes' betweenness as its result.
func (s *session) betweennessWorkload(generator string) (workload, error) {
	generated, err := network.Open(generator, network.Options{Seed: 1})
	if err != nil {
		return workload{}, err
	}
	graph := generated.Simple()
	edges := func(s *session, _ *workload) ([]string, error) { return s.writeEdgeList(graph) }
	return workload{
		name: "betweenness of " + generator,
		inProcess: func() (sum float64, err error) {
			values, err := graph.Betweenness(s.ctx, network.Measures{Threads: 1})
			for _, value := range values {
				sum += value
			}
			return sum, err
		},
		unit:        sourcesRate,
		unitsPerRun: float64(graph.Nodes()),
		tolerance:   1e-9,
		baselines:   []peer{graphTool.script("betweenness", edges)},
	}, nil
}
