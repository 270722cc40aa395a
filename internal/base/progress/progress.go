// Package progress shows how far long work has got, on standard error, if that is a terminal.
package progress

import (
	"os"
	"time"

	"github.com/schollz/progressbar/v3"
	"golang.org/x/term"
)

// A Bar appears once its work has taken a second. The zero value is ready to use.
type Bar struct {
	// Elsewhere, if set, is given what the bar would show, in place of the terminal.
	Elsewhere func(words string, done, total float64)

	began, drawn time.Time
	estimate     estimate
	bar          *progressbar.ProgressBar
}

// divisions is the number of parts into which a bar divides its total.
const divisions = 10000

// Set says what is being done, and how much of it is done. A total of 0 means that it is not known.
func (b *Bar) Set(what string, done, total float64) {
	if b.began.IsZero() {
		b.began = time.Now()
	}
	b.estimate.report(time.Now(), done, total)
	// The library's own throttle would draw the new words beside the old position.
	if time.Since(b.began) < time.Second || time.Since(b.drawn) < 100*time.Millisecond {
		return
	}
	b.drawn = time.Now()
	words := what + "; " + b.estimate.words(time.Now())
	if b.Elsewhere != nil {
		b.Elsewhere(words, done, total)
		return
	}
	if b.bar == nil {
		if !term.IsTerminal(int(os.Stderr.Fd())) {
			return
		}
		b.bar = newBar(total)
	}
	b.bar.Describe(words)
	position := int(divisions * done / max(total, done, 1))
	position = min(position, divisions-1) // The library stops drawing a bar once it is full.
	_ = b.bar.Set(position)               // A terminal that fails is no reason to stop the work.
}

func newBar(total float64) *progressbar.ProgressBar {
	length := divisions
	if total == 0 {
		length = -1 // This asks for a spinner.
	}
	return progressbar.NewOptions(length,
		progressbar.OptionSetWriter(os.Stderr),
		progressbar.OptionSetWidth(10),
		progressbar.OptionSetPredictTime(false),
		progressbar.OptionSetElapsedTime(false),
		progressbar.OptionSetSpinnerChangeInterval(0),
	)
}

// Clear takes the bar off the screen. It can then be used for other work.
func (b *Bar) Clear() {
	if b.bar != nil {
		_ = b.bar.Clear()
	}
	*b = Bar{Elsewhere: b.Elsewhere}
}
