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
	began time.Time
	bar   *progressbar.ProgressBar
}

// Set says what is being done, and how much of it is. A total of 0 is not known.
func (b *Bar) Set(what string, done, total float64) {
	const scale = 10000
	if b.began.IsZero() {
		b.began = time.Now()
	}
	if b.bar == nil {
		if time.Since(b.began) < time.Second || !term.IsTerminal(int(os.Stderr.Fd())) {
			return
		}
		length := scale
		if total == 0 {
			length = -1
		}
		b.bar = progressbar.NewOptions(length, progressbar.OptionSetWriter(os.Stderr), progressbar.OptionSetWidth(24),
			progressbar.OptionThrottle(100*time.Millisecond), progressbar.OptionSetSpinnerChangeInterval(0))
	}
	b.bar.Describe(what)
	_ = b.bar.Set(min(int(scale*done/max(total, done, 1)), scale-1)) // a terminal that fails is no reason to stop
}

// Clear takes the bar off the screen. It can then be used for other work.
func (b *Bar) Clear() {
	if b.bar != nil {
		_ = b.bar.Clear()
	}
	*b = Bar{}
}
