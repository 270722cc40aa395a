// Package analysis does for a program what the commands run, sweep, fit and compare do for a user. It takes a
// [model.Scenario] and back ends from package cpu or gpu, and returns tables in memory where the commands write files.
//
// The tables have the columns of those files, and the digests are those of the commands. An error that is caused by the
// input matches [model.ErrInput]. Any goroutine may call these functions, and they leave their scenario as it is.
package analysis

import (
	"context"
	"slices"

	"github.com/epigpu/epigpu/internal/base/fault"
	"github.com/epigpu/epigpu/internal/models"
	"github.com/epigpu/epigpu/internal/plan"
	"github.com/epigpu/epigpu/internal/report"
	"github.com/epigpu/epigpu/model"
)

// A Progress is told now and then how far some work has got. A total of 0 means that it is not known.
type Progress func(what string, done, total float64)

// A Report is what a command prints.
type Report struct {
	// Text is the summary in words.
	Text string `json:"-"`
	// Notes are remarks on what was guessed or left out.
	Notes []string `json:"-"`
}

func newPlanner(ctx context.Context, progress Progress) *plan.Planner {
	planner := models.NewPlanner()
	planner.Context = ctx
	planner.Progress = progress
	return planner
}

// keep returns the outputs that keep in memory those of some flags that are wanted.
func keep(wanted map[string]bool) report.Outputs {
	kept := &report.Kept{}
	for flag, isWanted := range wanted {
		if isWanted {
			kept.Want(flag)
		}
	}
	return report.Outputs{Kept: kept}
}

// tableOf returns the table that was kept for a flag, or nil.
func tableOf(kept *report.Kept, flag string) *model.Table {
	memory := kept.Files[flag]
	if memory == nil {
		return nil
	}
	table := &model.Table{}
	for _, column := range memory.Columns {
		table.Columns = append(table.Columns, model.Column(column))
	}
	return table
}

// checkChoice refuses the value of an option that is neither empty nor one of some words.
func checkChoice(option, value string, words ...string) error {
	if value != "" && !slices.Contains(words, value) {
		return fault.At(option, "%q is not known%s", value, fault.Suggest(value, words))
	}
	return nil
}
