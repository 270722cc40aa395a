package network_test

import (
	"context"
	"fmt"

	"github.com/epigpu/epigpu/model/network"
)

// On a wrapped 5 x 5 lattice every node has 4 neighbors, and no node is more than 2 + 2 steps from another.
func Example() {
	graph, err := network.Open("grid:side=5", network.Options{})
	if err != nil {
		fmt.Println(err)
		return
	}
	stats, err := network.Measure(context.Background(), graph, graph.Simple(), network.Measures{Paths: true})
	if err != nil {
		fmt.Println(err)
		return
	}
	fmt.Printf("%d nodes, %d edges, mean degree %g, diameter %d\n", stats.Nodes, stats.Edges, stats.MeanDegree, *stats.Diameter)
	// Output: 25 nodes, 50 edges, mean degree 4, diameter 4
}
