package bench

import (
	"fmt"
	"io"
	"path/filepath"
	"strconv"

	"github.com/epigpu/epigpu/internal/format/output"
	"github.com/epigpu/epigpu/internal/models"
	"github.com/epigpu/epigpu/internal/plan"
	"github.com/epigpu/epigpu/internal/state/planes"
	"github.com/epigpu/epigpu/model/network"
)

// The inputs in this file write the population of a workload's own plan, so that a peer works on the same one.

func (w *workload) plan() (*plan.Plan, error) { return models.Parse(w.keys, w.moreKeys...) }

// startingCells gives the path of a file with a byte for each cell of the lattice, row by row.
func startingCells(s *session, w *workload) ([]string, error) {
	p, err := w.plan()
	if err != nil {
		return nil, err
	}
	start := planes.New(p.Cells.Layout)
	p.Cells.Fill(start, p.Stream(0))
	path := filepath.Join(s.folder, "cells.bin")
	return []string{path}, output.Write(path, func(file io.Writer) error {
		row := make([]uint8, start.Width)
		for y := range start.Height {
			start.Unpack(y, row)
			if _, err := file.Write(row); err != nil {
				return err
			}
		}
		return nil
	})
}

// edgeList gives the path of a list of the graph's edges, and its number of nodes.
func edgeList(s *session, w *workload) ([]string, error) {
	p, err := w.plan()
	if err != nil {
		return nil, err
	}
	return s.writeEdgeList(p.Graph.Adjacency)
}

func (s *session) writeEdgeList(graph *network.Adjacency) ([]string, error) {
	path := filepath.Join(s.folder, "edges.txt")
	return []string{path, strconv.Itoa(graph.Nodes())}, output.Write(path, func(file io.Writer) error {
		for v := range graph.Nodes() {
			for _, neighbor := range graph.Of(v) {
				if v < int(neighbor) {
					fmt.Fprintln(file, v, neighbor)
				}
			}
		}
		return nil
	})
}

// cityTables gives the paths of a table of the rate of travel on each link and of a list of the people of each city,
// and then the first city to have cases.
func cityTables(s *session, w *workload) ([]string, error) {
	p, err := w.plan()
	if err != nil {
		return nil, err
	}
	links := filepath.Join(s.folder, "links.txt")
	err = output.Write(links, func(file io.Writer) error {
		for v := range p.Graph.Nodes() {
			for i := p.Graph.Starts[v]; i < p.Graph.Starts[v+1]; i++ {
				fmt.Fprintln(file, v, p.Graph.Neighbors[i], p.Cities.Rates[i])
			}
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	people := filepath.Join(s.folder, "people.txt")
	return []string{links, people, strconv.Itoa(p.Cities.Sources[0])}, output.Write(people, func(file io.Writer) error {
		for _, count := range p.Cities.People {
			fmt.Fprintln(file, count)
		}
		return nil
	})
}
