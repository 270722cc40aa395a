package main

import (
	"bytes"
	"cmp"
	"context"
	"encoding/gob"
	"encoding/json"
	"errors"
	"io"
	"io/fs"
	"maps"
	"os"
	"slices"
	"strings"

	"github.com/epigpu/epigpu/internal/format/output"
	"github.com/epigpu/epigpu/internal/format/wire"
	"github.com/epigpu/epigpu/internal/report"
	"github.com/epigpu/epigpu/internal/report/chart"
	"github.com/epigpu/epigpu/model"
)

// An exchange is a request, and its answer as far as that has been put together.
type exchange struct {
	*server
	*request
	answer reply
	parts  wire.Frame
}

// servedVerbs returns the commands that Python may call.
func servedVerbs() []verb {
	served := slices.DeleteFunc(slices.Clone(verbs), func(v verb) bool { return !v.takesModel() && v.name != "devices" })
	for _, v := range graphVerbs {
		v.name = "graph " + v.name
		served = append(served, v)
	}
	return served
}

func (s *server) answer(next arrival) {
	e := &exchange{server: s, request: next.request, parts: wire.NewFrame()}
	err := next.err
	if err == nil {
		err = e.carryOut(next.ctx)
	}
	e.answer.Kind = doneReply
	e.answer.Failure = failureOf(err)
	e.answer.Held = slices.Collect(maps.Keys(s.graphs))
	s.send(e.answer, e.parts)
}

func (e *exchange) carryOut(ctx context.Context) error {
	for _, hash := range e.Forget {
		delete(e.graphs, hash)
	}
	for _, number := range e.Close {
		e.closeSimulation(number)
	}
	if e.Folder != "" {
		if err := enter(e.Folder); err != nil {
			return err
		}
	}
	switch e.Verb {
	case "tidy":
		return nil
	case "describe":
		return e.addSummary(describeProgram(ctx))
	case "draw":
		return e.draw()
	case "open":
		return e.runCommand(ctx, verb{name: "open", arguments: modelArgument, run: e.openVerb})
	}
	for _, v := range servedVerbs() {
		if v.name == e.Verb {
			return e.runCommand(ctx, v)
		}
	}
	return e.steer(ctx)
}

// enter changes the working folder. If that has been removed, it takes one that it removes itself, so that a call which
// needs no file works and a relative path leads nowhere.
func enter(folder string) error {
	err := os.Chdir(folder)
	if !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	empty, err := os.MkdirTemp("", "epigpu-")
	if err != nil {
		return err
	}
	defer os.RemoveAll(empty)
	return os.Chdir(empty)
}

// runCommand runs a verb as the command line does, but with the outputs in memory.
func (e *exchange) runCommand(ctx context.Context, v verb) (err error) {
	kept := &report.Kept{}
	c := newCommand(v, nil)
	c.request = e.request
	c.outputs.Kept = kept
	c.backend.Kept = &e.gpus
	c.warn = func(message string) {
		e.send(reply{Kind: noteReply, Text: oneLine(strings.TrimPrefix(message, "note: "))}, wire.NewFrame())
	}
	c.showProgress = e.sendProgress
	if c.memory, err = e.receiveInputs(); err != nil {
		return err
	}
	err = v.run(ctx, c)
	if kept.JSON == nil {
		return err
	}
	return cmp.Or(e.addKept(kept), err)
}

func (e *exchange) sendProgress(words string, done, total float64) {
	e.send(reply{Kind: progressReply, Text: words, Done: done, Total: total}, wire.NewFrame())
}

func (e *exchange) addSummary(summary json.RawMessage, err error) error {
	e.answer.Summary = e.parts.Add(summary)
	return err
}

func (e *exchange) addKept(kept *report.Kept) error {
	e.answer.Text = string(kept.Words)
	e.answer.Summary = e.parts.Add(kept.JSON)
	e.answer.Files = map[string]wire.File{}
	for flag, memory := range kept.Files {
		if memory.Columns != nil || memory.Content != nil {
			e.answer.Files[strings.TrimPrefix(flag, "--")] = e.parts.AddFile(memory)
		}
	}
	if kept.NoFigure != nil {
		e.answer.NoFigure = kept.NoFigure.Error()
	}
	if kept.Figure == nil {
		return nil
	}
	// Drawing takes far longer than a small run, so the caller gets the figure's data, and sends them back if it wants a picture.
	var figure bytes.Buffer
	err := gob.NewEncoder(&figure).Encode(kept.Figure)
	e.answer.Figure = e.parts.Add(figure.Bytes())
	return err
}

// draw saves a figure at the path that is the argument. With no argument, it answers with a PNG file.
func (e *exchange) draw() error {
	encoded, err := e.frame.Part(e.request.Figure)
	if err != nil {
		return err
	}
	var figure chart.Figure
	if err := gob.NewDecoder(bytes.NewReader(encoded)).Decode(&figure); err != nil {
		return err
	}
	if e.Argument == output.Stdout {
		return errStandardOutput
	}
	format, err := chart.FormatOf(cmp.Or(e.Argument, "figure.png"))
	if err != nil {
		return err
	}
	write := func(w io.Writer) error { return format.Write(w, figure) }
	if e.Argument != "" {
		return cmp.Or(output.Check(e.Argument), output.Write(e.Argument, write))
	}
	var picture output.Memory
	err = write(&picture)
	e.answer.Files = map[string]wire.File{"plot": e.parts.AddFile(&picture)}
	return err
}

// A program lists what the caller may ask for, so that it need know no model and no key.
type program struct {
	// Models has the keys of each, and Verbs the other options of each.
	Models map[string][]model.Key `json:"models"`
	Verbs  map[string][]model.Key `json:"verbs"`
}

func describeProgram(ctx context.Context) (json.RawMessage, error) {
	p := program{Models: map[string][]model.Key{}, Verbs: map[string][]model.Key{}}
	for _, m := range model.Models() {
		p.Models[m.Name] = m.Keys()
	}
	for _, v := range servedVerbs() {
		flags := declare(ctx, v).ownFlags(model.Model{}, false)
		p.Verbs[v.name] = slices.DeleteFunc(flags, func(flag model.Key) bool { return slices.Contains(commandLineOnly, flag.Name) })
	}
	return json.Marshal(p)
}
