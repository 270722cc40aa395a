package main

import (
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/spf13/pflag"

	"github.com/epigpu/epigpu/internal/report"
	"github.com/epigpu/epigpu/model"
)

func writeOverview(w io.Writer) {
	out := report.Columns(w)
	fmt.Fprint(out, "epigpu simulates epidemics. One seed gives the same bits on every back end.\n\nCommands:\n")
	listVerbs(out, verbs)
	listModels(out)
	fmt.Fprint(out, "\nExample:\n  epigpu run gh --size 2048 --soup --save spirals.png\n\nFor flags: epigpu COMMAND [MODEL] --help\n")
	_ = out.Flush() // The help has nowhere to report that it could not be written.
}

func listVerbs(out io.Writer, list []verb) {
	for _, v := range list {
		fmt.Fprintf(out, "  %s %s\t%s\n", v.name, v.arguments, v.summary)
	}
}

func writeGraphOverview(w io.Writer) {
	out := report.Columns(w)
	fmt.Fprint(out, "Usage: epigpu graph COMMAND GRAPH [flags]\n\nGRAPH is a file, or a generator such as ba:n=10000,m=3.\n\nCommands:\n")
	listVerbs(out, graphVerbs)
	fmt.Fprint(out, "\nExample:\n  epigpu graph stats ba:n=10000,m=3 --paths\n")
	_ = out.Flush()
}

func listModels(out io.Writer) {
	fmt.Fprint(out, "\nModels:\n")
	for _, m := range model.Models() {
		fmt.Fprintf(out, "  %s\t%s\n", m.Name, m.Summary)
	}
}

// help describes the command, and if the arguments name a model, that model's flags.
func (c *command) help(w io.Writer, args []string) {
	out := report.Columns(w)
	m, hasModel := c.modelOf(args)
	arguments := c.arguments
	if hasModel {
		arguments = m.Name
	}
	sentence := strings.ToUpper(c.summary[:1]) + c.summary[1:] + "."
	fmt.Fprintf(out, "Usage: %s [flags]\n\n%s\n", c.commandLine(arguments), sentence)

	example := c.example
	switch {
	case hasModel:
		fmt.Fprintf(out, "\nThe model, %s (each flag is also a key of a scenario file):\n", m.Summary)
		for _, key := range c.keysOf(m) {
			flagLine(out, key.Name, key.Value, key.Help)
		}
		example = m.Name + " " + m.Example + " " + example
	case c.takesModel():
		listModels(out)
		fmt.Fprintf(out, "For a model's own flags: epigpu %s MODEL --help. For the examples: epigpu examples\n", c.name)
		shown := c.exampleModel()
		example = shown.Name + " " + shown.Example + " " + example
	}

	fmt.Fprint(out, "\nFlags:\n")
	for _, flag := range c.ownFlags(m, hasModel) {
		flagLine(out, flag.Name, flag.Value, flag.Help)
	}
	fmt.Fprintf(out, "  --help\tshow this\n\nExample:\n  %s\n", c.commandLine(example))
	_ = out.Flush()
}

// keysOf returns those of a model's keys that the command takes.
func (c *command) keysOf(m model.Model) []model.Key {
	return slices.DeleteFunc(m.Keys(), func(key model.Key) bool { return slices.Contains(c.uselessKeys, key.Name) })
}

// ownFlags describes the command's flags that are not keys of a model. If it has a model, those for others are left out.
func (c *command) ownFlags(m model.Model, hasModel bool) (flags []model.Key) {
	c.flags.VisitAll(func(f *pflag.Flag) {
		applies, isForSomeModels := c.showFor[f.Name]
		if f.Hidden || hasModel && isForSomeModels && !applies(m) {
			return
		}
		placeholder := f.Value.Type()
		if placeholder == "bool" {
			placeholder = ""
		}
		flags = append(flags, model.Key{Name: f.Name, Value: placeholder, Help: f.Usage, Input: slices.Contains(c.inputFlags, f.Name)})
	})
	return flags
}

// commandLine writes the command with some arguments, which may be none.
func (c *command) commandLine(arguments string) string {
	return strings.TrimSpace("epigpu " + c.name + " " + arguments)
}

// exampleModel returns the model for the help's example, where the user has named none.
func (c *command) exampleModel() model.Model {
	if c.name == "fit" { // The equations are the quickest to fit.
		return firstModel(func(m model.Model) bool { return traitsOf(m).MeanField })
	}
	return model.Models()[0]
}

// flagLine describes a flag, in as many lines as its help needs. A flag with no help is left out.
func flagLine(out io.Writer, name, placeholder, help string) {
	const width = 80
	if help == "" {
		return
	}
	fmt.Fprintf(out, "  --%s %s", name, placeholder)
	for len(help) > width {
		cut := strings.LastIndexByte(help[:width], ' ')
		fmt.Fprintf(out, "\t%s\n", help[:cut])
		help = help[cut+1:]
	}
	fmt.Fprintf(out, "\t%s\n", help)
}
