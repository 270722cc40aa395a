package standin

import (
	"fmt"
	"io/fs"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/epigpu/epigpu/shaders"
)

// A Trace is what the library has logged of one process.
type Trace struct {
	// Opened lists the GPUs that Mesa has looked at, each once.
	Opened  []string
	Kernels []*Kernel
	// Events has the dispatches and the waits, in order.
	Events []Event
	// AsksForResets says that the program has asked whether the GPU was reset.
	AsksForResets bool
	// Rest is all else on standard error.
	Rest string
}

// A Kernel is a program that was compiled.
type Kernel struct {
	File string
	// Macros has those that are numbers, as in "DEPTH=4 WORDS=1".
	Macros string
	// IsReported says that a compiler for hardware has said how many vector registers it spills to memory. Only AMD's says
	// how many it uses.
	IsReported        bool
	Registers, Spills int
}

// An Event is a dispatch of so many threads, or else a wait that reads so many bytes.
type Event struct {
	Kernel         *Kernel // This is nil for a wait.
	Threads, Bytes int
}

var (
	amdReport   = regexp.MustCompile(`Shader Stats.* VGPRS: (\d+) .*Spilled VGPRs: (\d+) PrivMem VGPRs: (\d+).*\(CS`)
	intelReport = regexp.MustCompile(`CS SIMD\d+ shader: .* (\d+):\d+ spills`)
)

// Parse reads the standard error of a process.
func Parse(stderr string) *Trace {
	t := &Trace{}
	programs := map[string]*Kernel{}
	// compiling is the kernel whose compilation has begun and not ended. A driver compiles kernels of its own at other times.
	var compiling *Kernel
	for line := range strings.Lines(stderr) {
		logged, isLogged := strings.CutPrefix(strings.TrimSpace(line), "standin ")
		kind, rest, _ := strings.Cut(logged, " ")
		switch {
		case strings.HasPrefix(line, "ATTENTION: "): // Mesa remarks on the renderer's name.
		case !isLogged:
			t.Rest += line
		case kind == "open" && !slices.Contains(t.Opened, rest):
			t.Opened = append(t.Opened, rest)
		case kind == "compile":
			macros, comment, _ := strings.Cut(rest, "// ")
			compiling = &Kernel{File: fileOf(comment), Macros: strings.TrimSpace(macros)}
			t.Kernels = append(t.Kernels, compiling)
		case kind == "message" && compiling != nil:
			compiling.takeReport(rest)
		case kind == "program":
			programs[rest], compiling = compiling, nil
		case kind == "dispatch":
			program, threads, _ := strings.Cut(rest, " ")
			t.Events = append(t.Events, Event{Kernel: programs[program], Threads: number(threads)})
		case kind == "wait":
			t.Events = append(t.Events, Event{Bytes: number(rest)})
		case kind == "reset-status":
			t.AsksForResets = true
		}
	}
	return t
}

func number(digits string) int {
	n, _ := strconv.Atoi(digits) // The library writes only digits there.
	return n
}

// fileOf returns the name of the kernel whose first comment starts with some text.
func fileOf(comment string) string {
	files, _ := fs.Glob(shaders.Files, "*.comp") // The pattern is valid.
	for _, file := range files {
		if source, _ := fs.ReadFile(shaders.Files, file); strings.Contains(string(source), "\n// "+comment) {
			return file
		}
	}
	return ""
}

func (k *Kernel) takeReport(message string) {
	if found := amdReport.FindStringSubmatch(message); found != nil {
		k.IsReported = true
		k.Registers = number(found[1])
		k.Spills += number(found[2]) + number(found[3])
	}
	if found := intelReport.FindStringSubmatch(message); found != nil {
		k.IsReported = true
		k.Spills += number(found[1])
	}
}

func (k *Kernel) String() string { return fmt.Sprintf("%s (%s)", k.File, k.Macros) }

// Threads returns those of each dispatch of the kernels of one file, in order.
func (t *Trace) Threads(file string) (threads []int) {
	for _, e := range t.Events {
		if e.Kernel != nil && e.Kernel.File == file {
			threads = append(threads, e.Threads)
		}
	}
	return threads
}

// Waits returns how often the host has waited for the GPU, and how many bytes it has read.
func (t *Trace) Waits() (waits, bytes int) {
	for _, e := range t.Events {
		if e.Kernel == nil {
			waits++
			bytes += e.Bytes
		}
	}
	return waits, bytes
}
