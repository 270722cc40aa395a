package report

import (
	"errors"
	"io"
	"time"

	"github.com/epigpu/epigpu/internal/format/output"
	"github.com/epigpu/epigpu/internal/plan"
	"github.com/epigpu/epigpu/internal/report/chart"
)

// Kept takes outputs in memory, for a program that calls epigpu. Files that are asked for are written as well.
type Kept struct {
	// Files has each table or state that is wanted, by the flag that would name its file.
	Files map[string]*output.Memory
	// SeriesIfSmall and OutcomesIfSmall add those tables of a run to the Files, unless they would be large.
	SeriesIfSmall, OutcomesIfSmall bool
	// Draws asks for the Figure. If the rest of the outputs allow none, NoFigure says why.
	Draws    bool
	Figure   *chart.Figure
	NoFigure error
	// DrawsAfter, if set, leaves the figure out of work that is done sooner, as that is quicker to do again if it is wanted.
	DrawsAfter time.Time
	// JSON and Words are the summary, which is then not printed.
	JSON, Words []byte
}

// Want adds the output of a flag to the Files.
func (k *Kept) Want(flag string) {
	if k.Files == nil {
		k.Files = map[string]*output.Memory{}
	}
	k.Files[flag] = &output.Memory{}
}

// file returns the memory for the output of a flag, or nil. A nil Kept has none.
func (k *Kept) file(flag string) *output.Memory {
	if k == nil {
		return nil
	}
	return k.Files[flag]
}

// mostRowsUnasked is the limit on a table that is kept if it is small.
const mostRowsUnasked = 1_000_000

var errNoSeries = errors.New("the figure needs the time series, which was not kept")

// KeepSmallTables settles which of a run's tables are kept unasked, and so whether it has a figure.
func (o *Outputs) KeepSmallTables(p *plan.Plan) {
	k := o.Kept
	if k == nil {
		return
	}
	if k.SeriesIfSmall && p.LeastSamples() <= mostRowsUnasked {
		if _, tooLong := p.Schema(true, false); tooLong == nil {
			k.Want("--csv")
		}
	}
	if k.OutcomesIfSmall && p.Runs <= mostRowsUnasked {
		k.Want("--outcomes")
	}
	if !o.Wants("--csv") && !o.NeedsFigure() {
		k.GiveUpFigure(errNoSeries)
	}
}

// GiveUpFigure records why there is no figure.
func (k *Kept) GiveUpFigure(reason error) {
	k.Draws = false
	k.NoFigure = reason
}

// path returns the one that a flag has given, or "".
func (o *Outputs) path(flag string) string {
	for _, file := range o.Files() {
		if file.Flag == flag {
			return file.Path
		}
	}
	return ""
}

// Wants reports whether the output of a flag is asked for, as a file or in memory.
func (o *Outputs) Wants(flag string) bool { return o.path(flag) != "" || o.Kept.file(flag) != nil }

// Draws reports whether a figure is asked for, as a file or in memory.
func (o *Outputs) Draws() bool { return o.Plot != "" || o.Kept != nil && o.Kept.Draws }

// NeedsFigure reports whether a flag would be ignored without a figure.
func (o *Outputs) NeedsFigure() bool {
	f := o.Framing
	return o.Plot != "" || f.Only != nil || f.Shares || f.Log || f.HasStretch()
}

// Deliver writes the output of a flag wherever it is asked for.
func (o *Outputs) Deliver(flag string, write func(io.Writer) error) error {
	err := output.WriteIf(o.path(flag), write)
	if memory := o.Kept.file(flag); memory != nil {
		err = errors.Join(err, write(memory))
	}
	return err
}
