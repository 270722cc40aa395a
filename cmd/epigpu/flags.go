package main

import (
	"slices"
	"strings"

	"github.com/epigpu/epigpu/internal/backends"
	"github.com/epigpu/epigpu/internal/base/fault"
	"github.com/epigpu/epigpu/internal/format/arithmetic"
	"github.com/epigpu/epigpu/internal/format/text"
	"github.com/epigpu/epigpu/model"
)

// This file has the kinds of flag, and then the flags that several verbs share.

// valueFlag declares a flag with a value. The help shows placeholder for it.
func (c *command) valueFlag(name, placeholder, help string, set func(string) error) {
	setNamingFlag := func(s string) error { return fault.Place("--"+name, set(s)) }
	c.flags.Var(flagValue{placeholder: placeholder, set: setNamingFlag}, name, help)
}

// repeatableFlag declares a flag that may be given several times, each adding to the value.
func (c *command) repeatableFlag(name, placeholder, help string, add func(string) error) {
	c.valueFlag(name, placeholder, help, add)
	c.repeatable = append(c.repeatable, name)
}

// A flagValue is a pflag.Value that hands its text to a function.
type flagValue struct {
	placeholder string
	set         func(string) error
}

func (v flagValue) Set(s string) error { return v.set(s) }
func (v flagValue) Type() string       { return v.placeholder }
func (flagValue) String() string       { return "" }

// textFlag declares a flag for a name or a path. It refuses what looks like the next flag, taken for a missing value.
func (c *command) textFlag(to *string, name, placeholder, help string) {
	c.valueFlag(name, placeholder, help, func(s string) error {
		*to = s
		if s == "" || strings.HasPrefix(s, "--") {
			return fault.New("expected %s, not %q", placeholder, s)
		}
		return nil
	})
}

// inputFlag declares a flag that names a file to read.
func (c *command) inputFlag(to *string, name, help string) {
	c.textFlag(to, name, "FILE", help)
	c.inputFlags = append(c.inputFlags, name)
}

// listFlag declares a flag for words that are separated by commas.
func (c *command) listFlag(to *[]string, name, placeholder, help string) {
	c.valueFlag(name, placeholder, help, func(s string) error {
		*to = nil
		for item := range strings.SplitSeq(s, ",") {
			*to = append(*to, strings.TrimSpace(item))
		}
		return nil
	})
}

// intFlag declares a flag for a whole number from least to most, which may be written as arithmetic.
func (c *command) intFlag(set func(int), name string, least, most int, help string) {
	c.valueFlag(name, "N", help, func(s string) error {
		n, err := arithmetic.IntIn(s, least, most)
		set(n)
		return err
	})
}

// choiceFlag declares a flag that takes one of a few words.
func (c *command) choiceFlag(to *string, name, help string, words ...string) {
	c.valueFlag(name, strings.Join(words, "|"), help, func(s string) error {
		*to = s
		if !slices.Contains(words, s) {
			return fault.New("%q is not known%s", s, fault.Suggest(s, words))
		}
		return nil
	})
}

// pixelSizeFlag declares a flag for a size in pixels.
func (c *command) pixelSizeFlag(name, help string, width, height *int) {
	c.valueFlag(name, "WxH", help, func(s string) (err error) {
		across, down, _ := strings.Cut(s, "x")
		if *width, err = text.IntIn(across, 480, 8192); err != nil {
			return err
		}
		*height, err = text.IntIn(down, 360, 8192)
		return err
	})
}

// refuseWithout refuses any of some flags, which mean nothing without one that was not given.
func (c *command) refuseWithout(missing string, flags ...string) error {
	for _, name := range flags {
		if c.flags.Changed(name) {
			return fault.At("--"+name, "this would be ignored without --%s", missing)
		}
	}
	return nil
}

func (c *command) jsonFlag() {
	c.flags.BoolVar(&c.outputs.JSON, "json", false, "print the summary as JSON")
}

func (c *command) plotFlag() {
	c.textFlag(&c.outputs.Plot, "plot", "FILE", "draw a figure: .png, .svg or .pdf")
}

// seriesPlotFlags declares the flags that say what a figure shows of a time series.
func (c *command) seriesPlotFlags() {
	framing := &c.outputs.Framing
	c.listFlag(&framing.Only, "plot-only", "COLUMN,...", "draw only these compartments, or other columns of the series")
	c.flags.BoolVar(&framing.Shares, "plot-shares", false, "draw shares of the population, not counts")
	c.plotAxesFlags()
}

func (c *command) plotAxesFlags() {
	framing := &c.outputs.Framing
	c.flags.BoolVar(&framing.Log, "plot-log", false, "draw on a logarithmic scale")
	c.valueFlag("plot-time", "FROM:TO", "draw only this stretch of time; either end may be left out", framing.SetStretch)
}

// checkAlso refuses the further columns of a time series, if no output has one.
func (c *command) checkAlso(usesSeries bool) error {
	if c.flags.Changed("also") && !usesSeries {
		return fault.At("--also", "this would be ignored, as no output here shows a time series; run has --csv, and sweep has --series")
	}
	return nil
}

func (c *command) deviceFlag() {
	c.intFlag(func(n int) { c.backend.Device = &n }, "device", 0, 1<<10, "the GPU, as numbered by epigpu devices")
	c.showFor["device"] = func(m model.Model) bool { return slices.Contains(m.Backends, "gpu") }
}

func (c *command) threadsFlag() {
	c.intFlag(func(n int) { c.backend.Threads = n }, "threads", 1, backends.MaxThreads, "threads of the cpu back end (default all cores, or SLURM_CPUS_PER_TASK)")
}

func (c *command) backendFlag() {
	c.listFlag(&c.backend.Names, "backend", "NAME", "auto (default: a hardware GPU, else cpu), gpu, cpu or reference")
}

func (c *command) backendFlags() {
	c.backendFlag()
	c.deviceFlag()
	c.threadsFlag()
}
