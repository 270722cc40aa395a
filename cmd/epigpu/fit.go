package main

import (
	"cmp"
	"context"
	"errors"
	"strings"

	"github.com/epigpu/epigpu/internal/analysis/fit"
	"github.com/epigpu/epigpu/internal/backends"
	"github.com/epigpu/epigpu/internal/base/fault"
	"github.com/epigpu/epigpu/internal/format/arithmetic"
	"github.com/epigpu/epigpu/internal/format/observed"
	"github.com/epigpu/epigpu/internal/plan"
	"github.com/epigpu/epigpu/internal/report"
	"github.com/epigpu/epigpu/internal/report/chart"
)

// timeFlags declares the flags that say how to read a table's times.
func (c *command) timeFlags(reading *observed.Options) {
	c.textFlag(&reading.TimeColumn, "time-column", "NAME", "the column of times or dates, if its name is not a usual one")
	c.choiceFlag(&reading.DateOrder, "date-order", "how to read 01/02/2024 or 24-01-02, where that is unclear", "dmy", "mdy", "ymd")
}

// selectionFlags declares the flags that say which part of a table of cases to use, and how.
func (c *command) selectionFlags(selection *observed.Selection) {
	c.repeatableFlag("where", "COLUMN=VALUE", "use only the rows with this value, or with != the others; may be repeated", func(s string) error {
		selection.Where = append(selection.Where, s)
		return nil
	})
	c.flags.BoolVar(&selection.Sum, "sum", false, "add up the rows that have the same time")
	c.flags.BoolVar(&selection.LineList, "line-list", false, "each row is one case: count them by day, or by --interval")
	c.textFlag(&selection.Start, "start", "TIME|DATE", "when the model starts; earlier rows are left out (default 0, or the first date)")
	c.textFlag(&selection.Until, "until", "TIME|DATE", "the last time to use (default all)")
	c.valueFlag("interval", "T", "the time that each count of new_cases covers (default since the row before)", func(s string) error {
		interval, err := arithmetic.Float(s)
		if err != nil {
			return err
		}
		if interval < fit.MinInterval {
			return fault.New("%s is too short: it must be at least %v", s, fit.MinInterval)
		}
		selection.Interval = interval
		return nil
	})
}

// splitPairs divides the value of --observe at its commas, but for those inside a name such as "Korea, South".
func splitPairs(value string) []string {
	var pairs []string
	for piece := range strings.SplitSeq(value, ",") {
		continuesName := len(pairs) > 0 && strings.HasPrefix(piece, " ") && !strings.Contains(piece, "=")
		if continuesName {
			pairs[len(pairs)-1] += "," + piece
		} else {
			pairs = append(pairs, strings.TrimSpace(piece))
		}
	}
	return pairs
}

func fitVerb(ctx context.Context, c *command) error {
	var dataPath string
	var reading observed.Options
	var selection observed.Selection
	options := fit.Options{}
	c.example = "--data cases.csv --observe I=ill --free beta,gamma --plot fit.png"
	c.inputFlag(&dataPath, "data", "a table of counts by time, date or week, such as another model's --csv")
	c.repeatableFlag("observe", "I=COLUMN,...", "what columns, or a wide table's rows, count: a compartment, a sum as I+J, cases or new_cases (default those named like compartments)", func(s string) error {
		options.Observe = append(options.Observe, splitPairs(s)...)
		return nil
	})
	c.listFlag(&options.Free, "free", "NAME,...", "what to fit: parameters, start, population, change.1.beta, change.1.time, or for ode counts "+
		"such as init.I; a given value is the first guess")
	c.selectionFlags(&selection)
	c.intFlag(func(n int) { options.Starts = n }, "starts", 1, fit.MaxStarts, "searches from different guesses (default 8, or 2 for a model other than ode)")
	c.timeFlags(&reading)
	c.choiceFlag(&reading.Decimal, "decimal", "the decimal mark, where that is unclear", "point", "comma")
	c.backendFlags()
	c.jsonFlag()
	c.textFlag(&c.outputs.CSV, "csv", "FILE", "write each point beside its fitted value; - is standard output")
	c.plotFlag()
	c.plotAxesFlags()
	c.uselessKeys = []string{"also", "quantiles", "group-by"}
	s, err := c.scenario()
	if err != nil {
		return err
	}
	if dataPath == "" {
		return fault.At("--data", "missing: name a table of counts")
	}
	c.inputs = append(c.inputs, dataPath)
	if err := cmp.Or(c.backend.Check(describe(s)), c.checkOutputs(&c.outputs, s)); err != nil {
		return err
	}
	file, err := plan.FileOf(c.memory, dataPath)
	if err != nil {
		return err
	}
	data, err := observed.ReadCases(file, reading, selection)
	if err != nil {
		return err
	}
	bar := c.newBar()
	problem, err := fit.New(c.planner(ctx, &bar), s, data, options)
	if err != nil {
		return err
	}
	if err := c.outputs.Framing.CheckEnd(problem.End()); err != nil {
		return err
	}
	c.printNotesAbout(dataPath, data.Notes...)
	typical, times := problem.Work()
	work := backends.Work{Plans: []*plan.Plan{typical}, Times: times}
	if problem.Backend, err = c.backend.Open(describe(s), work); err != nil {
		return err
	}
	defer backends.Close(problem.Backend)
	problem.Progress = bar.Set
	result, err := problem.Solve(ctx)
	bar.Clear()
	if err != nil {
		return err
	}
	c.printNotes(result.Notes())
	err = errors.Join(
		c.outputs.Deliver("--csv", result.Table),
		c.outputs.WritePlot(func() chart.Figure { return result.Figure(c.outputs.Framing) }),
		report.Print(&c.outputs, result, result.Write),
	)
	if err == nil && result.Err() != nil {
		return verdict{result.Err()}
	}
	return err
}
