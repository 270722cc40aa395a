package main

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"strings"

	"github.com/epigpu/epigpu/internal/backends"
	"github.com/epigpu/epigpu/internal/fault"
	"github.com/epigpu/epigpu/internal/fit"
	"github.com/epigpu/epigpu/internal/observed"
	"github.com/epigpu/epigpu/internal/output"
	"github.com/epigpu/epigpu/internal/progress"
	"github.com/epigpu/epigpu/internal/report"
)

// choice declares a flag that takes one of a few words.
func (c *command) choice(to *string, name, help string, words ...string) {
	c.flag(name, strings.Join(words, "|"), help, func(s string) error {
		if *to = s; !slices.Contains(words, s) {
			return fault.New("%q is not known%s", s, fault.Suggest(s, words))
		}
		return nil
	})
}

func (c *command) timeFlags(reading *observed.Options) {
	c.text(&reading.TimeColumn, "time-column", "NAME", "the column of times or dates, if its name is not a usual one")
	c.choice(&reading.DateOrder, "date-order", "how to read 01/02/2024, where that is unclear", "dmy", "mdy")
}

func fitVerb(ctx context.Context, c *command) error {
	var path string
	var reading observed.Options
	options := fit.Options{}
	c.example = "--data cases.csv --observe I=ill --free beta,gamma --plot fit.png"
	c.text(&path, "data", "FILE", "a table of counts by time or date, such as another model's --csv")
	c.flag("observe", "I=COLUMN,...", "what columns count: a compartment, a sum as I+J, cases or new_cases (default those named like compartments)", func(s string) error {
		options.Observe = append(options.Observe, strings.Split(s, ",")...)
		return nil
	})
	c.list(&options.Free, "free", "NAME,...", "the parameters to fit, and for ode also counts such as init.I; a given value is the first guess")
	c.text(&options.Start, "start", "TIME|DATE", "when the model starts (default 0, or the first date)")
	c.number(func(n int) { options.Starts = n }, "starts", 1, 1000, "searches from different guesses (default 8, or 2 for a model other than ode)")
	c.timeFlags(&reading)
	c.choice(&reading.Decimal, "decimal", "the decimal mark, where that is unclear", "point", "comma")
	c.backendFlags()
	c.jsonFlag()
	c.text(&c.outputs.CSV, "csv", "FILE", "write each point beside its fitted value; - is standard output")
	c.plotFlag()
	s, err := c.scenario()
	if err != nil {
		return err
	}
	if path == "" {
		return fault.At("--data", "missing: name a table of counts")
	}
	if err := cmp.Or(c.backend.Check(describe(s)), c.outputs.Check(append(c.inputs, path, s.Graph, s.NodeTable)...)); err != nil {
		return err
	}
	data, err := observed.Read(path, reading)
	if err != nil {
		return err
	}
	if options.Starts == 0 {
		options.Starts = map[bool]int{true: 8, false: 2}[s.Model == "ode"]
	}
	var bar progress.Bar
	problem, err := fit.New(c.planner(ctx, &bar), s, data, options)
	if err != nil {
		return err
	}
	if problem.Backend, err = c.backend.Open(describe(s)); err != nil {
		return err
	}
	defer backends.Close(problem.Backend)
	problem.Progress = bar.Set
	result, err := problem.Solve(ctx)
	if bar.Clear(); err != nil {
		return err
	}
	err = errors.Join(output.WriteIf(c.outputs.CSV, result.Table), c.outputs.WritePlot(result.Figure), report.Print(&c.outputs, result, result.Write))
	if err == nil && !result.Converged {
		return errors.New("the fit did not converge: " + result.Problem)
	}
	return err
}
