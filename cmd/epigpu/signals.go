package main

import (
	"context"
	"os"
	"os/signal"
	"syscall"
	"time"
)

// watchSignals returns a context that ends when the program is asked to stop, so that it can keep its work. The
// signals are caught until the exit.
func watchSignals() context.Context {
	stops := []os.Signal{os.Interrupt, syscall.SIGTERM}
	if !signal.Ignored(syscall.SIGHUP) { // Under nohup, a closed terminal must not stop the work.
		stops = append(stops, syscall.SIGHUP)
	}
	ctx, _ := signal.NotifyContext(context.Background(), stops...)
	// Another Ctrl-C ends the program at once, but only after a second: timeout sends its signal twice.
	context.AfterFunc(ctx, func() {
		time.Sleep(time.Second)
		signal.Reset(os.Interrupt)
	})
	// A write to a closed pipe then fails, and does not end the program before its other outputs are written.
	signal.Notify(make(chan os.Signal, 1), syscall.SIGPIPE)
	return ctx
}
