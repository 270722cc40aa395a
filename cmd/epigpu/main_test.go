package main

import (
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/rogpeppe/go-internal/testscript"

	"github.com/epigpu/epigpu/gpu"
	"github.com/epigpu/epigpu/internal/backends"
	"github.com/epigpu/epigpu/internal/engine"
	"github.com/epigpu/epigpu/internal/engine/cells"
	"github.com/epigpu/epigpu/internal/ensemble"
	"github.com/epigpu/epigpu/internal/plan"
	"github.com/epigpu/epigpu/internal/state/planes"
	"github.com/epigpu/epigpu/internal/testkit"
	"github.com/epigpu/epigpu/model"
)

// freshSeeds is set by the tests of drawn seeds, which must hold for any. All others draw 1, 2, 3, so that none rests on luck.
const freshSeeds = "TEST_FRESH_SEEDS"

func TestMain(m *testing.M) {
	if os.Getenv(freshSeeds) == "" {
		var drawn atomic.Uint32
		plan.Entropy = func() uint32 { return drawn.Add(1) }
	}
	testscript.Main(m, map[string]func(){
		"epigpu": main,
		"faulty-epigpu": func() {
			openSeveral = func(c backends.Choice, m model.Model, warn func(string)) ([]engine.Backend, error) {
				opened, err := c.Several(m, warn)
				if err == nil {
					opened[0] = faulty{opened[0]}
				}
				return opened, err
			}
			main()
		},
	})
}

// A faulty back end flips a bit of cell 5,3 as it reaches step 21 of its last run.
type faulty struct{ engine.Backend }

type faultyKernel struct {
	cells.Kernel
	plan *plan.Plan
}

func (f faulty) NewRun(p *plan.Plan, schema ensemble.Schema) (engine.Run, error) {
	r, err := f.Backend.NewRun(p, schema)
	if lattice, is := r.(*cells.Run); is {
		lattice.Kernel = faultyKernel{lattice.Kernel, p}
	}
	return r, err
}

// NewBatch makes none, so that every run has the faulty kernel.
func (faulty) NewBatch(*plan.Plan, ensemble.Schema) (engine.Batch, error) { return nil, nil }

func (f faultyKernel) Advance(span cells.Span, tallies []engine.Tally) error {
	before := 21 - span.Step
	if before < 1 || before > len(tallies) || int(span.Stream.Run) != f.plan.Runs-1 {
		return f.Kernel.Advance(span, tallies)
	}
	layout := f.plan.Cells.Layout
	layout.Height = 1
	row := planes.New(layout)
	err := errors.Join(f.Kernel.Advance(span, tallies[:before]), f.Kernel.Read(3, row))
	row.Set(5, 0, 1-min(row.At(5, 0), 1))
	err = errors.Join(err, f.Kernel.Write(3, row))
	if err != nil || before == len(tallies) {
		return err
	}
	span.Step += before
	return f.Kernel.Advance(span, tallies[before:])
}

func TestScripts(t *testing.T) {
	if _, err := gpu.Devices(); err != nil {
		testkit.Lack(t, "an OpenGL 4.3 driver")
	}
	root, err := filepath.Abs("../..")
	testkit.OK(t, err)
	display := "" // The scripts that need one stop before that under -short.
	if !testing.Short() {
		display = testkit.Display(t)
	}
	testscript.Run(t, testscript.Params{
		Dir: "testdata/script",
		Setup: func(env *testscript.Env) error {
			cache, _ := os.UserCacheDir() // Mesa's compiled shaders
			env.Vars = append(env.Vars, "ROOT="+root, "TEST_DISPLAY="+display, "MESA_SHADER_CACHE_DIR="+cache, "DATA="+os.Getenv("EPIGPU_DATA"))
			return nil
		},
		Condition: func(name string) (bool, error) {
			if name != "data" {
				return false, fmt.Errorf("unknown condition %s", name)
			}
			return os.Getenv("EPIGPU_DATA") != "", nil
		},
		Cmds: map[string]func(*testscript.TestScript, bool, []string){
			"fails": fails, "field": field, "same": same, "extends": extends, "interrupt": interrupt,
		},
	})
}

// fails STATUS PATTERN ARGS... runs epigpu, which must exit so, with one line that matches on standard error.
func fails(ts *testscript.TestScript, _ bool, args []string) {
	err := ts.Exec("epigpu", args[2:]...)
	complaint := ts.ReadFile("stderr")
	if exit, ok := errors.AsType[*exec.ExitError](err); !ok || strconv.Itoa(exit.ExitCode()) != args[0] {
		ts.Fatalf("got %v, want exit %s", err, args[0])
	}
	if !regexp.MustCompile(args[1]).MatchString(complaint) || strings.Count(complaint, "\n") != 1 {
		ts.Fatalf("want one line that matches %s", args[1])
	}
}

// lookUp returns the JSON at a path such as outcomes/peak/mean.
func lookUp(ts *testscript.TestScript, file, path string) string {
	value := json.RawMessage(ts.ReadFile(file))
	for key := range strings.SplitSeq(path, "/") {
		var object map[string]json.RawMessage
		var list []json.RawMessage
		if i, err := strconv.Atoi(key); err == nil && json.Unmarshal(value, &list) == nil && i < len(list) {
			value = list[i]
			continue
		}
		ts.Check(json.Unmarshal(value, &object))
		if object[key] == nil {
			ts.Fatalf("%s has no %s", file, path)
		}
		value = object[key]
	}
	return strings.Trim(string(value), `"`)
}

// field FILE PATH VALUE, or field FILE PATH LEAST MOST, checks a value in a JSON file.
func field(ts *testscript.TestScript, _ bool, args []string) {
	got := lookUp(ts, args[0], args[1])
	number := func(s string) float64 {
		v, err := strconv.ParseFloat(s, 64)
		ts.Check(err)
		return v
	}
	if len(args) == 3 && got != args[2] || len(args) == 4 && (number(got) < number(args[2]) || number(got) > number(args[3])) {
		ts.Fatalf("%s is %s", args[1], got)
	}
}

// same FILE FILE PATH... compares values in two JSON files.
func same(ts *testscript.TestScript, differ bool, args []string) {
	for _, path := range args[2:] {
		if a, b := lookUp(ts, args[0], path), lookUp(ts, args[1], path); (a != b) != differ {
			ts.Fatalf("%s is %s and %s", path, a, b)
		}
	}
}

// extends FILE OLD PATH checks that a list of objects in one JSON file has all that it has in another, and perhaps more keys.
func extends(ts *testscript.TestScript, _ bool, args []string) {
	var now, then []map[string]json.RawMessage
	ts.Check(json.Unmarshal([]byte(lookUp(ts, args[0], args[2])), &now))
	ts.Check(json.Unmarshal([]byte(lookUp(ts, args[1], args[2])), &then))
	if len(now) != len(then) {
		ts.Fatalf("%s has %d items, and had %d", args[2], len(now), len(then))
	}
	for i, object := range then {
		for key, value := range object {
			if string(now[i][key]) != string(value) {
				ts.Fatalf("%s/%d/%s is %s, and was %s", args[2], i, key, now[i][key], value)
			}
		}
	}
}

// interrupt sends Ctrl-C to the commands in the background, once each has worked for a while.
// Like the timeout command, it sends it more than once.
func interrupt(ts *testscript.TestScript, _ bool, _ []string) {
	for _, command := range ts.BackgroundCmds() {
		for ticks := 0; ticks < 70; time.Sleep(20 * time.Millisecond) {
			stat := strings.Fields(ts.ReadFile(fmt.Sprintf("/proc/%d/stat", command.Process.Pid)))
			ticks, _ = strconv.Atoi(stat[13])
			if stat[2] == "Z" {
				ts.Fatalf("it ended by itself")
			}
		}
		began := time.Now()
		ts.Check(command.Process.Signal(os.Interrupt))
		for time.Since(began) < 100*time.Millisecond && command.Process.Signal(os.Interrupt) == nil {
			time.Sleep(100 * time.Microsecond)
		}
	}
}
