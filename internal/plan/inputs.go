package plan

import (
	"runtime"
	"sync"
	"weak"

	"github.com/epigpu/epigpu/internal/base/fault"
	"github.com/epigpu/epigpu/internal/format/input"
	"github.com/epigpu/epigpu/model"
	"github.com/epigpu/epigpu/model/network"
)

// This file opens what a scenario's keys name, which may be on disk or in memory.

// FileOf returns the file that a path names, among some inputs in memory or else on disk.
func FileOf(memory map[string]*model.Input, path string, compartments ...string) (input.File, error) {
	content, err := memory[path].Content(compartments...)
	return input.File{Name: path, Content: content}, fault.Place(path, err)
}

// StartingState returns the file of the key load.
func (p *Plan) StartingState() (input.File, error) {
	return FileOf(p.Scenario.Memory, p.Scenario.Load, p.Compartments...)
}

// ReadGraph returns the graph of a scenario. It may share its edges with an input in memory.
func ReadGraph(s *model.Scenario, options network.Options) (g *network.Graph, err error) {
	nodeTable, err := FileOf(s.Memory, s.NodeTable)
	if err != nil {
		return nil, err
	}
	options.NodeTableContent = nodeTable.Content
	if built := s.Memory[s.Graph].Graph(); built != nil {
		return built.With(s.Graph, options)
	}
	file, err := FileOf(s.Memory, s.Graph)
	if err != nil {
		return nil, err
	}
	options.Content = file.Content
	return network.Open(s.Graph, options)
}

// A graphShelf holds the graphs that have been opened, by their source and the options that they were read with.
type graphShelf struct {
	mutex  sync.Mutex
	graphs map[string]*Graph
}

// get returns the graph under a key. It calls open if there is none yet.
func (shelf *graphShelf) get(key string, open func() (*Graph, error)) (*Graph, error) {
	shelf.mutex.Lock()
	defer shelf.mutex.Unlock()
	if g, opened := shelf.graphs[key]; opened {
		return g, nil
	}
	g, err := open()
	if err != nil {
		return nil, err
	}
	if shelf.graphs == nil {
		shelf.graphs = map[string]*Graph{}
	}
	shelf.graphs[key] = g
	return g, nil
}

// inputShelves maps a weak pointer to each input in memory to the *graphShelf of what was opened from it.
var inputShelves sync.Map

// shelfOf returns the shelf of an input. An input never changes, so its shelf serves all planners for as long as it lives.
func shelfOf(in *model.Input) *graphShelf {
	key := weak.Make(in)
	shelf, existed := inputShelves.LoadOrStore(key, &graphShelf{})
	if !existed {
		runtime.AddCleanup(in, func(key weak.Pointer[model.Input]) { inputShelves.Delete(key) }, key)
	}
	return shelf.(*graphShelf)
}
