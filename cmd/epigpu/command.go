package main

import (
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"

	"github.com/spf13/pflag"

	"github.com/epigpu/epigpu/internal/backends"
	"github.com/epigpu/epigpu/internal/base/fault"
	"github.com/epigpu/epigpu/internal/format/arithmetic"
	"github.com/epigpu/epigpu/internal/report"
	"github.com/epigpu/epigpu/model"
)

// A command is a verb with its arguments, and the flags that it has declared.
type command struct {
	verb
	args    []string
	flags   *pflag.FlagSet
	example string // arguments; for a verb that takes a model, those after the model's own

	given []string // the flags, in order, each as --name=value
	// adding names the flags that may be repeated, each time adding to the value.
	adding []string

	storage
	backend backends.Choice
	outputs report.Outputs
	inputs  []string // files that are read, beside those of the scenario's keys

	// The keys of the scenario that were given as flags, in order, and their values.
	keys    []string
	values  map[string][]string
	lenient bool // the scenario had variants
	// relevant, if it has an entry for a flag, says which models the help shows it for.
	relevant map[string]func(model.Model) bool
}

func newCommand(v verb, args []string) *command {
	c := &command{verb: v, args: args, flags: pflag.NewFlagSet(v.name, pflag.ContinueOnError), values: map[string][]string{}, relevant: map[string]func(model.Model) bool{}}
	c.flags.SortFlags = false
	c.flags.SetOutput(io.Discard)
	return c
}

// flag declares a flag with a value. The help shows placeholder for it.
func (c *command) flag(name, placeholder, help string, set func(string) error) {
	c.flags.Var(flagValue{placeholder, func(s string) error { return fault.Place("--"+name, set(s)) }}, name, help)
}

// addingFlag declares a flag that may be repeated.
func (c *command) addingFlag(name, placeholder, help string, add func(string) error) {
	c.flag(name, placeholder, help, add)
	c.adding = append(c.adding, name)
}

type flagValue struct {
	placeholder string
	set         func(string) error
}

func (v flagValue) Set(s string) error { return v.set(s) }
func (v flagValue) Type() string       { return v.placeholder }
func (flagValue) String() string       { return "" }

func (c *command) text(to *string, name, placeholder, help string) {
	c.flag(name, placeholder, help, func(s string) error {
		*to = s
		if s == "" || strings.HasPrefix(s, "--") {
			return fault.New("expected %s, not %q", placeholder, s)
		}
		return nil
	})
}

func (c *command) list(to *[]string, name, placeholder, help string) {
	c.flag(name, placeholder, help, func(s string) error {
		*to = nil
		for item := range strings.SplitSeq(s, ",") {
			*to = append(*to, strings.TrimSpace(item))
		}
		return nil
	})
}

func (c *command) number(set func(int), name string, least, most int, help string) {
	c.flag(name, "N", help, func(s string) error {
		n, err := arithmetic.IntIn(s, least, most)
		set(n)
		return err
	})
}

func (c *command) jsonFlag() {
	c.flags.BoolVar(&c.outputs.JSON, "json", false, "print the summary as JSON")
}

func (c *command) plotFlag() {
	c.text(&c.outputs.Plot, "plot", "FILE", "draw a figure: .png, .svg or .pdf")
}

func (c *command) deviceFlag() {
	c.number(func(n int) { c.backend.Device = &n }, "device", 0, 1<<10, "the GPU, as numbered by epigpu devices")
	c.relevant["device"] = func(m model.Model) bool { return slices.Contains(m.Backends, "gpu") }
}

func (c *command) threadsFlag() {
	c.number(func(n int) { c.backend.Threads = n }, "threads", 1, backends.MaxThreads, "threads of the cpu back end (default all cores, or SLURM_CPUS_PER_TASK)")
}

func (c *command) backendFlag() {
	c.list(&c.backend.Names, "backend", "NAME", "auto (default: a hardware GPU, else cpu), gpu, cpu or reference")
}

func (c *command) backendFlags() {
	c.backendFlag()
	c.deviceFlag()
	c.threadsFlag()
}

// parse reads the flags, and returns the other arguments, of which there must be least to most.
func (c *command) parse(least, most int) ([]string, error) {
	help := c.flags.BoolP("help", "h", false, "")
	err := c.flags.ParseAll(c.args, func(f *pflag.Flag, value string) error {
		c.given = append(c.given, "--"+f.Name+"="+value)
		return c.flags.Set(f.Name, value)
	})
	args := c.flags.Args()
	backends.HonorSlurm(c.backend.Threads, warn)
	if unknown, ok := errors.AsType[*pflag.NotExistError](err); ok {
		return nil, c.unknownFlag(unknown)
	}
	if invalid, ok := errors.AsType[*pflag.InvalidValueError](err); ok {
		return nil, fault.Place("--"+invalid.GetFlag().Name, invalid.Unwrap())
	}
	switch {
	case err != nil:
		return nil, fault.New("%v", err)
	case *help:
		c.help(os.Stdout, args)
		return nil, pflag.ErrHelp
	case len(args) < least:
		return nil, fault.New("usage: epigpu %s %s [flags]; see epigpu %[1]s --help", c.name, c.arguments)
	case len(args) > most:
		return nil, fault.New("unexpected argument %q; see epigpu %s --help", args[most], c.name)
	}
	c.noteRepeats()
	return args, nil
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
		if len(values) > 1 && !slices.Contains(c.adding, f.Name) {
			warn(fmt.Sprintf("note: --%s is given more than once; the last one counts, which is %s", f.Name, values[len(values)-1]))
		}
	})
}

func (c *command) unknownFlag(unknown *pflag.NotExistError) error {
	if short := unknown.GetSpecifiedShortnames(); short != "" {
		return fault.At("-"+short, "unknown flag; flags start with two dashes")
	}
	name := unknown.GetSpecifiedName()
	m, hasModel := c.modelOf(c.flags.Args())
	var known []string
	c.flags.VisitAll(func(f *pflag.Flag) {
		if !f.Hidden {
			known = append(known, f.Name)
		}
	})
	for _, key := range m.Keys() {
		known = append(known, key.Name)
	}
	if near := fault.Nearest(name, known); near != "" && near != name && (!hasModel || !c.flags.Lookup(near).Hidden) {
		return fault.At("--"+name, "unknown flag for %s; did you mean --%s?", c.name, near)
	}
	if hasModel {
		if err := (&model.Scenario{Model: m.Name}).Set(name); err != nil {
			return err
		}
	}
	return fault.At("--"+name, "unknown flag; see epigpu %s --help", c.name)
}

// finish turns the way that work ended into the command's error, once its outputs are written.
func finish(interrupted bool, writing error, kept string) error {
	if !interrupted || writing != nil {
		return writing
	}
	warn(fmt.Sprintf("interrupted: the outputs are partial, and hold %s", kept))
	return errReported
}
