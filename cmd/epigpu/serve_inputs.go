package main

import (
	"encoding/json"
	"maps"
	"slices"

	"github.com/epigpu/epigpu/internal/base/fault"
	"github.com/epigpu/epigpu/internal/format/wire"
	"github.com/epigpu/epigpu/model"
	"github.com/epigpu/epigpu/model/network"
)

// receiveInputs returns the request's inputs by their names, and holds on to the graphs among them.
func (e *exchange) receiveInputs() (map[string]*model.Input, error) {
	inputs := map[string]*model.Input{}
	for _, name := range slices.Sorted(maps.Keys(e.Inputs)) {
		sent := e.Inputs[name]
		if sent.Hash == "" {
			content, err := e.frame.Part(sent.Content)
			if err != nil {
				return nil, err
			}
			inputs[name] = model.FileInput(content)
			continue
		}
		if e.graphs[sent.Hash] == nil {
			g, err := receiveGraph(name, e.frame, sent)
			if err != nil {
				return nil, err
			}
			in, err := model.GraphInput(g)
			if err != nil {
				return nil, fault.Place(name, err)
			}
			e.graphs[sent.Hash] = in
		}
		inputs[name] = e.graphs[sent.Hash]
	}
	return inputs, nil
}

// receiveGraph puts a graph together from its parts. That of the nodes is the JSON of a network.Graph with no edges.
func receiveGraph(name string, frame wire.Frame, sent sentInput) (*network.Graph, error) {
	if sent.Reading != 0 {
		return readGraph(name, frame, sent)
	}
	nodes, err := frame.Part(sent.Nodes)
	if err != nil {
		return nil, err
	}
	g := &network.Graph{}
	if err := json.Unmarshal(nodes, g); err != nil {
		return nil, err
	}
	if g.From, err = wire.Numbers[int32](frame, sent.From); err != nil {
		return nil, err
	}
	if g.To, err = wire.Numbers[int32](frame, sent.To); err != nil {
		return nil, err
	}
	if sent.Weights != 0 {
		g.Weights, err = wire.Numbers[float64](frame, sent.Weights)
	}
	return g, err
}

// readGraph reads the content of a file, under the JSON of some network.Options.
func readGraph(name string, frame wire.Frame, sent sentInput) (*network.Graph, error) {
	reading, err := frame.Part(sent.Reading)
	if err != nil {
		return nil, err
	}
	var options network.Options
	if err := json.Unmarshal(reading, &options); err != nil {
		return nil, err
	}
	if options.Content, err = frame.Part(sent.Content); err != nil {
		return nil, err
	}
	return network.Open(name, options)
}
