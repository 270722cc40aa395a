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
	{"run", modelArgument, "simulate, and report what happened", runVerb},
	{"view", modelArgument, "watch it in a window", viewVerb},
	{"compare", modelArgument, "run on several back ends, and check that they agree", compareVerb},
	{"sweep", modelArgument, "run over a range of values, and tabulate the outcomes", sweepVerb},
	{"fit", modelArgument, "find the parameters that bring a model closest to data", fitVerb},
	{"graph", "stats|convert|distance GRAPH", "measure or convert a graph", graphVerb},
	{"resume", "FILE", "go on from a checkpoint", resumeVerb},
	{"merge", "DIR", "put the shards of a run or a sweep together", mergeVerb},
	{"examples", "[NAME [FILE]]", "list the built-in examples, or write one out", examplesVerb},
	{"bench", "", "measure the speed of each back end, beside other programs", benchVerb},
	{"devices", "", "list the devices that can run the back ends", devicesVerb},
	{"version", "", "print the version", versionVerb},
}

// errReported ends the program with exit 1, for a failure that has been described already.
var errReported = errors.New("reported")

func execute(args []string) (exit int) {
	log.SetOutput(io.Discard) // GLFW's binding logs what our errors explain
	memory.LimitHeap()
	switch err := dispatch(watchSignals(), args); {
	case err == nil, errors.Is(err, pflag.ErrHelp):
		return 0
	case errors.Is(err, output.ErrReaderGone), errors.Is(err, syscall.EPIPE): // the reader has all that it wants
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

func dispatch(ctx context.Context, args []string) error {
	switch {
	case len(args) == 0:
		overview(os.Stderr)
		return fault.New("name a command")
	case args[0] == "--version":
		args[0] = "version"
	case args[0] == "help" && len(args) > 1:
		args = append(args[1:], "--help")
	case args[0] == "help", args[0] == "--help", args[0] == "-h":
		overview(os.Stdout)
		return nil
	}
	return choose(ctx, verbs, "", args)
}

// choose runs the verb that the first argument names.
func choose(ctx context.Context, among []verb, prefix string, args []string) error {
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
	fmt.Fprintln(os.Stderr, "epigpu:", strings.ReplaceAll(message, "\n", "; "))
}

// remark writes some notes to standard error, a line each.
func remark(notes []string) {
	for _, note := range notes {
		warn("note: " + note)
	}
}
