package main

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"

	"github.com/spf13/pflag"

	"github.com/epigpu/epigpu/internal/backends"
	"github.com/epigpu/epigpu/internal/base/fault"
	"github.com/epigpu/epigpu/internal/base/progress"
	"github.com/epigpu/epigpu/internal/format/document"
	"github.com/epigpu/epigpu/internal/report"
	"github.com/epigpu/epigpu/model"
)

// A command is a verb with its arguments, and the flags that it has declared.
type command struct {
	verb
	args  []string
	flags *pflag.FlagSet
	// onlyDeclares stops the verb once it has declared its flags, so that they can be completed.
	onlyDeclares bool
	// request, if set, is the call from Python that takes the place of the args. memory has its inputs by their names.
	request *request
	memory  map[string]*model.Input
	// warn is given the lines for standard error. showProgress, if set, takes the place of the bar there.
	warn         func(message string)
	showProgress func(words string, done, total float64)
	// example has the arguments of the help's example. For a verb that takes a model, they follow the model's own.
	example string
	// showFor, if it has an entry for a flag, says which models the help shows it for.
	showFor map[string]func(model.Model) bool

	// given has the flags of the command line in their order, each as --name=value.
	given []string
	// uselessKeys names the keys of which the command would show nothing. Their flags are refused.
	uselessKeys []string
	// repeatable names the flags that add to their value each time that they are given.
	repeatable []string
	// inputFlags names those that are no keys, and that name a file to read.
	inputFlags []string
	// tableFlags has the flags that take a table from a call in a way of their own.
	tableFlags map[string]func(*document.Node) error

	storage
	backend backends.Choice
	outputs report.Outputs
	// inputs has the files that are read, beside those that inputsOf finds in the flags and the scenario.
	inputs []string
	// startingStates are those inputs that a scenario's file loads, at its top or in any variant.
	startingStates []string

	// keys names the keys of the scenario that were given as flags, in order, and values has what they were given.
	keys   []string
	values map[string][]string
	// jsonValues has the values of the keys in a call.
	jsonValues map[string]json.RawMessage
	// declaredKeys names the flags that are keys.
	declaredKeys []string
	// hasVariants says that the scenario is one variant of a file.
	hasVariants bool
}

func newCommand(v verb, args []string) *command {
	c := &command{
		verb:    v,
		args:    args,
		flags:   pflag.NewFlagSet(v.name, pflag.ContinueOnError),
		showFor: map[string]func(model.Model) bool{},
		values:  map[string][]string{},
		warn:    warn,

		tableFlags: map[string]func(*document.Node) error{},
		jsonValues: map[string]json.RawMessage{},
	}
	c.backend.Tell = func(note string) { c.printNotes([]string{note}) }
	c.outputs.Note = c.backend.Tell
	c.flags.SortFlags = false
	c.flags.SetOutput(io.Discard)
	return c
}

// declare returns the command of a verb that has declared its flags, and done nothing else.
func declare(ctx context.Context, v verb) *command {
	c := newCommand(v, nil)
	c.onlyDeclares = true
	_ = c.run(ctx, c) // It stops where it would parse them.
	return c
}

func (c *command) newBar() progress.Bar { return progress.Bar{Elsewhere: c.showProgress} }

// printNotes gives the user some notes, a line each.
func (c *command) printNotes(notes []string) {
	for _, note := range notes {
		c.warn("note: " + note)
	}
}

// printNotesAbout does the same for notes on a file. It passes over those that are empty.
func (c *command) printNotesAbout(path string, notes ...string) {
	for _, note := range notes {
		if note != "" {
			c.warn("note: " + path + ": " + note)
		}
	}
}

// parse reads the flags, and returns the other arguments, of which there must be least to most.
func (c *command) parse(least, most int) ([]string, error) {
	if c.onlyDeclares {
		return nil, pflag.ErrHelp
	}
	if c.request != nil {
		return c.takeOptions(least)
	}
	help := c.flags.BoolP("help", "h", false, "")
	err := c.flags.ParseAll(c.args, func(f *pflag.Flag, value string) error {
		c.given = append(c.given, "--"+f.Name+"="+value)
		return c.flags.Set(f.Name, value)
	})
	args := c.flags.Args()
	backends.HonorSlurm(c.backend.Threads, c.warn)
	if unknown, ok := errors.AsType[*pflag.NotExistError](err); ok {
		if short := unknown.GetSpecifiedShortnames(); short != "" {
			return nil, fault.At("-"+short, "unknown flag; flags start with two dashes")
		}
		return nil, c.unknownFlag(unknown.GetSpecifiedName(), args)
	}
	switch {
	case err != nil:
		return nil, placeFlagError(err)
	case *help:
		c.help(os.Stdout, args)
		return nil, pflag.ErrHelp
	case len(args) < least:
		return nil, fault.New("usage: epigpu %s %s [flags]; see epigpu %[1]s --help", c.name, c.arguments)
	case len(args) > most:
		return nil, fault.New("unexpected argument %q; see epigpu %s --help", args[most], c.name)
	}
	if err := c.checkUselessKeys(); err != nil {
		return nil, err
	}
	c.noteRepeats()
	return args, nil
}

// placeFlagError makes an error of pflag's a mistake of the user's.
func placeFlagError(err error) error {
	if invalid, ok := errors.AsType[*pflag.InvalidValueError](err); ok {
		return fault.Place("--"+invalid.GetFlag().Name, invalid.Unwrap())
	}
	return fault.New("%v", err)
}

func (c *command) checkUselessKeys() error {
	if at := slices.IndexFunc(c.uselessKeys, c.flags.Changed); at >= 0 {
		return fault.At("--"+c.uselessKeys[at], "%s would ignore this, which is for run", c.name)
	}
	return nil
}

// noteRepeats tells of each flag whose earlier values are passed over.
func (c *command) noteRepeats() {
	c.flags.Visit(func(f *pflag.Flag) {
		var values []string
		for _, given := range c.given {
			if value, matches := strings.CutPrefix(given, "--"+f.Name+"="); matches {
				values = append(values, value)
			}
		}
		if len(values) > 1 && !slices.Contains(c.repeatable, f.Name) {
			c.warn(fmt.Sprintf("note: --%s is given more than once; the last one counts, which is %s", f.Name, values[len(values)-1]))
		}
	})
}

// unknownFlag suggests the nearest flag that the command and its model take.
func (c *command) unknownFlag(name string, args []string) error {
	m, hasModel := c.modelOf(args)
	var known []string
	c.flags.VisitAll(func(f *pflag.Flag) {
		if !f.Hidden {
			known = append(known, f.Name)
		}
	})
	for _, key := range m.Keys() {
		known = append(known, key.Name)
	}
	near := fault.Nearest(name, known)
	if near != "" && near != name {
		flag := c.flags.Lookup(near) // It is nil for a key that only a file can give, such as paint.
		isModelsKey := hasModel && (flag == nil || flag.Hidden)
		if !isModelsKey {
			return fault.At("--"+name, "unknown flag for %s; did you mean --%s?", c.name, near)
		}
	}
	if hasModel { // A scenario has its own advice on a key that it does not know.
		s := &model.Scenario{Model: m.Name}
		if err := s.Set(name); err != nil {
			return err
		}
	}
	return fault.At("--"+name, "unknown flag; see epigpu %s --help", c.name)
}
