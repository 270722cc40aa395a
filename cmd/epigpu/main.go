// Command epigpu simulates epidemics on lattices, networks and populations. Run it with --help.
package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"log"
	"os"
	"runtime"
	"strings"
	"syscall"

	"github.com/spf13/pflag"

	"github.com/epigpu/epigpu/internal/base/fault"
	"github.com/epigpu/epigpu/internal/base/memory"
	"github.com/epigpu/epigpu/internal/format/output"
)

// Windows must be made on the main thread.
func init() { runtime.LockOSThread() }

func main() { os.Exit(execute(os.Args[1:])) }

// A verb is one of the commands.
type verb struct {
	name, arguments, summary string
	run                      func(ctx context.Context, c *command) error
}

var verbs = []verb{
	{name: "run", arguments: modelArgument, summary: "simulate, and report what happened", run: runVerb},
	{name: "view", arguments: "[" + modelArgument + "]", summary: "watch it in a window, or choose from a gallery", run: viewVerb},
	{name: "compare", arguments: modelArgument, summary: "run on several back ends, and check that they agree", run: compareVerb},
	{name: "sweep", arguments: modelArgument, summary: "run over a range of values, and tabulate the outcomes", run: sweepVerb},
	{name: "fit", arguments: modelArgument, summary: "find the parameters that bring a model closest to data", run: fitVerb},
	{name: "graph", arguments: "stats|convert|distance GRAPH", summary: "measure or convert a graph", run: graphVerb},
	{name: "resume", arguments: "FILE", summary: "continue from a checkpoint", run: resumeVerb},
	{name: "merge", arguments: "DIR", summary: "put the shards of a run or a sweep together", run: mergeVerb},
	{name: "examples", arguments: "[NAME [FILE]]", summary: "list the built-in examples, or write one out", run: examplesVerb},
	{name: "bench", summary: "measure the speed of each back end, beside other programs", run: benchVerb},
	{name: "devices", summary: "list the devices that can run the back ends", run: devicesVerb},
	{name: "completion", arguments: "bash|zsh|fish", summary: "print a script that completes commands and flags in a shell", run: completionVerb},
	{name: "version", summary: "print the version", run: versionVerb},
}

// A verdict is the error of work that was done and reported, and that came out badly, as a fit that does not converge.
type verdict struct{ error }

func (v verdict) Unwrap() error { return v.error }

// errReported ends the program with exit 1, for a failure that has been described already.
var errReported = verdict{errors.New("the check has failed; the summary says where")}

// execute runs a command line, and returns the exit status: 0 for success, 2 for bad input, and 1 for any other failure.
func execute(args []string) (exit int) {
	log.SetOutput(io.Discard) // GLFW's binding logs what our own errors explain.
	memory.LimitHeap()
	var err error
	if len(args) == 1 && args[0] == serveArgument {
		err = serve()
	} else {
		err = dispatch(watchSignals(), args)
	}
	switch {
	case err == nil, errors.Is(err, pflag.ErrHelp):
		return 0
	case errors.Is(err, output.ErrReaderGone), errors.Is(err, syscall.EPIPE): // The reader has all that it wants.
		return 0
	case errors.Is(err, errReported):
		return 1
	case errors.Is(err, context.Canceled):
		warn("interrupted")
		return 1
	case errors.Is(err, fault.ErrInput):
		warn(err.Error())
		return 2
	default:
		warn(err.Error())
		return 1
	}
}

// dispatch answers the requests for help, and passes any other command line to its verb.
func dispatch(ctx context.Context, args []string) error {
	switch {
	case len(args) == 0:
		writeOverview(os.Stderr)
		return fault.New("name a command")
	case len(args) > 1 && args[0] == "completion" && args[1] == "--words":
		writeCompletions(ctx, os.Stdout, args[2:])
		return nil
	case args[0] == "--version":
		args[0] = "version"
	case args[0] == "help" && len(args) > 1:
		args = append(args[1:], "--help")
	case args[0] == "help", args[0] == "--help", args[0] == "-h":
		writeOverview(os.Stdout)
		return nil
	}
	return runNamedVerb(ctx, verbs, "", args)
}

// runNamedVerb runs the verb that the first argument names. The prefix has the words that came before it.
func runNamedVerb(ctx context.Context, among []verb, prefix string, args []string) error {
	var names []string
	for _, v := range among {
		names = append(names, v.name)
		if v.name == args[0] {
			v.name = prefix + v.name
			return v.run(ctx, newCommand(v, args[1:]))
		}
	}
	return fault.New("there is no command %q%s", args[0], fault.Suggest(args[0], names))
}

// warn writes one line to standard error.
func warn(message string) {
	fmt.Fprintln(os.Stderr, "epigpu:", oneLine(message))
}

func oneLine(message string) string { return strings.ReplaceAll(message, "\n", "; ") }
