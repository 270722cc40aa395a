package main

import (
	"context"
	"encoding/json"
	"errors"

	"github.com/epigpu/epigpu/gpu"
	"github.com/epigpu/epigpu/internal/base/fault"
	"github.com/epigpu/epigpu/internal/format/wire"
	"github.com/epigpu/epigpu/internal/store/job"
	"github.com/epigpu/epigpu/internal/ui/window"
	"github.com/epigpu/epigpu/model"
)

// This file has what a server and its caller say to each other. python/epigpu/_messages.py has the same. A field of type
// int that is said to be a part has the index of one in the frame, or 0 for none.

// A request is a call from Python.
type request struct {
	// Verb is a command such as "run" or "graph stats", or one of the server's own.
	Verb string `json:"verb"`
	// Folder is the one that relative paths count from.
	Folder string `json:"folder"`
	// Argument is that of the command line. Scenario, if set, takes its place.
	Argument string          `json:"argument"`
	Scenario json.RawMessage `json:"scenario"`
	// Options are the flags and the keys, with values as a scenario's JSON has them.
	Options []option `json:"options"`
	// Inputs are those in memory, by the names that the options give them.
	Inputs map[string]sentInput `json:"inputs"`
	// Forget has the hashes of the graphs, and Close the numbers of the simulations, that are no longer needed.
	Forget []string `json:"forget"`
	Close  []int    `json:"close"`

	// These are for the verbs of a simulation.
	Simulation int                `json:"simulation"`
	Time       float64            `json:"time"`
	Parameters map[string]float64 `json:"parameters"`
	Paints     []model.Paint      `json:"paints"`
	// Figure is the part with a figure to draw.
	Figure int `json:"figure"`

	frame wire.Frame
}

type option struct {
	Name  string          `json:"name"`
	Value json.RawMessage `json:"value"`
}

// A sentInput is the part with the Content of a file, or else the Hash of a graph. Unless the server holds that graph, it
// comes with some parts. Those either describe its Nodes and have the From, the To and any Weights of its edges, or
// have the Content of its file and the options for Reading that.
type sentInput struct {
	Content int    `json:"content"`
	Hash    string `json:"hash"`
	Reading int    `json:"reading"`
	Nodes   int    `json:"nodes"`
	From    int    `json:"starts"`
	To      int    `json:"ends"`
	Weights int    `json:"weights"`
}

// The server starts with a hello. It answers a request with any notes and progress, and then with done.
const (
	helloReply    = "hello"
	noteReply     = "note"
	progressReply = "progress"
	doneReply     = "done"
)

// A reply is a message to Python.
type reply struct {
	Kind     string `json:"kind"`
	Protocol int    `json:"protocol,omitempty"`
	// Text is the note, the words on the progress, the summary in words, or the digest.
	Text  string  `json:"text,omitempty"`
	Done  float64 `json:"done,omitempty"`
	Total float64 `json:"total,omitempty"`

	// A request that has failed may have a result all the same.
	Failure *failure `json:"failure,omitempty"`
	// Held has the hashes of the graphs that the server holds now.
	Held []string `json:"held,omitempty"`
	// Summary and Figure are parts. Files has the outputs in memory, by their flags without the dashes.
	Summary  int                  `json:"summary,omitempty"`
	Figure   int                  `json:"figure,omitempty"`
	NoFigure string               `json:"no_figure,omitempty"`
	Files    map[string]wire.File `json:"files,omitempty"`
	Status   *simulationStatus    `json:"status,omitempty"`
	Array    *sentArray           `json:"array,omitempty"`
}

// A simulationStatus says where a simulation stands. The counts are in the order of the compartments.
type simulationStatus struct {
	Time         float64   `json:"time"`
	Compartments []string  `json:"compartments"`
	Counts       []float64 `json:"counts"`
}

// A sentArray has its values in a part, with the last axis varying fastest. DType is NumPy's code for them.
type sentArray struct {
	DType  string `json:"dtype"`
	Shape  []int  `json:"shape"`
	Values int    `json:"values"`
}

type failure struct {
	Kind    string `json:"kind"`
	Message string `json:"message"`
}

// failureOf sorts an error by what the caller should make of it. It returns nil for nil.
func failureOf(err error) *failure {
	if err == nil {
		return nil
	}
	f := &failure{Kind: "failure", Message: oneLine(err.Error())}
	_, isVerdict := errors.AsType[verdict](err)
	switch {
	case isVerdict:
		f.Kind = "verdict"
	case job.IsInterruption(err):
		f.Kind = "interrupted"
	case errors.Is(err, context.Canceled):
		f.Kind = "interrupted"
		f.Message = "interrupted"
	case errors.Is(err, fault.ErrInput):
		f.Kind = "input"
	case errors.Is(err, gpu.ErrNoDevice):
		f.Kind = "no device"
	case errors.Is(err, window.ErrUnavailable):
		f.Kind = "no window"
	}
	return f
}
