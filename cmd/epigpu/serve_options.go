package main

import (
	"encoding/json"
	"slices"
	"strings"
	"time"

	"github.com/spf13/pflag"

	"github.com/epigpu/epigpu/internal/backends"
	"github.com/epigpu/epigpu/internal/base/fault"
	"github.com/epigpu/epigpu/internal/format/document"
	"github.com/epigpu/epigpu/internal/format/output"
	"github.com/epigpu/epigpu/model"
)

// This file takes the options of a request, where a command would parse its flags.

// commandLineOnly names the flags that make no sense in a call.
var commandLineOnly = []string{"json", "shard", "slurm", "dir", "sbatch", "dry-run"}

var errStandardOutput = fault.New("a call has no standard output; name a file")

// quickRun is the time within which a run gets no figure unasked. The figure of a small one takes longer than the run.
const quickRun = 100 * time.Millisecond

// scenarioInMemory is the argument that stands for the scenario of a request.
const scenarioInMemory = "<scenario>"

// takeOptions returns the arguments of the request, which are one or none.
func (c *command) takeOptions(least int) (args []string, err error) {
	if c.request.Scenario != nil {
		args = []string{scenarioInMemory}
	} else if c.request.Argument != "" || least > 0 {
		args = []string{c.request.Argument}
	}
	c.keepUsualOutputs()
	for _, given := range c.request.Options {
		value, err := document.ParseJSONValue("--"+given.Name, given.Value)
		if err != nil {
			return nil, err
		}
		value.LocateAsFlag("--" + given.Name)
		if err := c.takeOption(given, value, args); err != nil {
			return nil, err
		}
	}
	backends.HonorSlurm(c.backend.Threads, c.warn)
	return args, c.checkUselessKeys()
}

// keepUsualOutputs asks for what a result has unless the options say otherwise.
func (c *command) keepUsualOutputs() {
	kept := c.outputs.Kept
	switch {
	case c.name == "view": // Its outputs would take a second run.
		return
	case c.name == "run":
		kept.SeriesIfSmall = true
		kept.OutcomesIfSmall = true
		kept.DrawsAfter = time.Now().Add(quickRun)
	case c.flags.Lookup("csv") != nil:
		kept.Want("--csv")
	}
	kept.Draws = c.flags.Lookup("plot") != nil
}

func (c *command) takeOption(given option, value *document.Node, args []string) error {
	name := given.Name
	flag := c.flags.Lookup(name)
	isFile := slices.ContainsFunc(c.outputs.Files(), func(file output.Flagged) bool { return file.Flag == "--"+name })
	switch {
	case c.isKey(name):
		c.keys = append(c.keys, name)
		c.values[name] = []string{value.Text}
		c.jsonValues[name] = given.Value
		if flag != nil {
			flag.Changed = true
		}
		return nil
	case flag == nil:
		return c.unknownFlag(name, args)
	case slices.Contains(commandLineOnly, name):
		return value.Errorf("this is for the command line, and not for a call")
	case isFile && value.Kind == document.Literal:
		return c.keepOutput(name, value)
	case isFile && value.Text == output.Stdout:
		return fault.Place(value.Where, errStandardOutput)
	case c.tableFlags[name] != nil && value.Kind == document.Table:
		return fault.Place(value.Where, c.tableFlags[name](value))
	}
	return c.setFlag(flag, value)
}

// isKey reports whether a name is that of a key of the scenario, or of a part of one such as init.R.
func (c *command) isKey(name string) bool {
	if c.flags.Lookup(name) != nil {
		return slices.Contains(c.declaredKeys, name)
	}
	outer, _, _ := strings.Cut(name, ".")
	return c.takesModel() && slices.ContainsFunc(model.Models(), hasKey(outer))
}

// keepOutput takes true or false in place of a path, for an output that is to be kept in memory or not.
func (c *command) keepOutput(name string, value *document.Node) error {
	if value.Text != "true" && value.Text != "false" {
		return value.Errorf("expected a path, or True to keep this in memory, not %s", value.Text)
	}
	kept, isWanted := c.outputs.Kept, value.Text == "true"
	switch {
	case c.name == "view":
		return value.Errorf("the window keeps nothing in memory; name a file, or run the scenario that it returns")
	case name == "plot" && isWanted:
		kept.DrawsAfter = time.Time{}
	case name == "plot":
		kept.GiveUpFigure(fault.At("--plot", "the call asked for no figure"))
	case isWanted:
		kept.Want("--" + name)
	case name == "csv":
		kept.SeriesIfSmall = false
	case name == "outcomes":
		kept.OutcomesIfSmall = false
	}
	return nil
}

// setFlag spells a value as the command line would. A list or a table is given item by item to a flag that can be
// repeated, and to any other with commas between its items.
func (c *command) setFlag(flag *pflag.Flag, value *document.Node) error {
	words, err := spell(value)
	if err != nil {
		return err
	}
	if !slices.Contains(c.repeatable, flag.Name) {
		separator := ","
		switch flag.Value.Type() {
		case "WxH":
			separator = "x"
		case "FROM:TO":
			separator = ":"
		}
		words = []string{strings.Join(words, separator)}
	}
	for _, word := range words {
		if err := c.flags.Set(flag.Name, word); err != nil {
			return placeFlagError(err)
		}
	}
	return nil
}

// spell returns a word for each item of a list, and NAME=VALUE for each value in a table.
func spell(value *document.Node) (words []string, err error) {
	if value.Kind != document.Table {
		return value.Strings()
	}
	for _, entry := range value.Items {
		values, err := entry.Strings()
		if err != nil {
			return nil, err
		}
		for _, one := range values {
			words = append(words, entry.Name+"="+one)
		}
	}
	return words, nil
}

// applyJSON gives a scenario a key of a request.
func applyJSON(s *model.Scenario, key string, value json.RawMessage, hasGraph bool) error {
	var pair []json.Number
	if key == "source" && !hasGraph && json.Unmarshal(value, &pair) == nil && len(pair) == 2 {
		return s.Set(key, pair[0].String()+","+pair[1].String()) // It is one cell, where on a graph it would be two nodes.
	}
	return s.SetJSON(key, value)
}
