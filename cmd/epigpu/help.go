package main

import (
	"fmt"
	"io"
	"strings"

	"github.com/spf13/pflag"

	"github.com/epigpu/epigpu/internal/report"
	"github.com/epigpu/epigpu/model"
)

func overview(w io.Writer) {
	out := report.Columns(w)
	fmt.Fprint(out, "epigpu simulates epidemics. One seed gives the same bits on every back end.\n\nCommands:\n")
	listVerbs(out, verbs)
	listModels(out)
	fmt.Fprint(out, "\nExample:\n  epigpu run gh --size 2048 --soup --save spirals.png\n\nFor flags: epigpu COMMAND [MODEL] --help\n")
	_ = out.Flush() // help has nowhere to report that it could not be written
}

func listVerbs(out io.Writer, list []verb) {
	for _, v := range list {
		fmt.Fprintf(out, "  %s %s\t%s\n", v.name, v.arguments, v.summary)
	}
}

func graphOverview(w io.Writer) {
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
	arguments, example := c.arguments, c.example
	if hasModel {
		arguments = m.Name
	} else if c.arguments == modelArgument {
		m = model.Models()[0]
		if c.name == "fit" {
			m = firstModel(func(m model.Model) bool { return traitsOf(m).MeanField })
		}
	}
	if c.arguments == modelArgument {
		example = m.Name + " " + m.Example + " " + example
	}
	fmt.Fprintf(out, "Usage: %s [flags]\n\n%s%s.\n", strings.TrimSpace("epigpu "+c.name+" "+arguments), strings.ToUpper(c.summary[:1]), c.summary[1:])
	if hasModel {
		fmt.Fprintf(out, "\nThe model, %s (each flag is also a key of a scenario file):\n", m.Summary)
		for _, key := range m.Keys() {
			flagLine(out, key.Name, key.Value, key.Help)
		}
	} else if c.arguments == modelArgument {
		listModels(out)
		fmt.Fprintf(out, "For a model's own flags: epigpu %s MODEL --help\n", c.name)
	}
	fmt.Fprint(out, "\nFlags:\n")
	c.flags.VisitAll(func(f *pflag.Flag) {
		if applies := c.relevant[f.Name]; !f.Hidden && (!hasModel || applies == nil || applies(m)) {
			flagLine(out, f.Name, strings.TrimPrefix(f.Value.Type(), "bool"), f.Usage)
		}
	})
	fmt.Fprintf(out, "  --help\tshow this\n\nExample:\n  %s\n", strings.TrimSpace("epigpu "+c.name+" "+example))
	_ = out.Flush()
}

func flagLine(out io.Writer, name, placeholder, help string) {
	const width = 68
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
