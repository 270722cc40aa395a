package main

import (
	"go/types"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

const samplePath = module + "/model"

// sample is a package with one of each kind of declaration that the library exports.
const sample = `package model

const Limit = 100

type Edge string
const Wrap Edge = "wrap"

var ErrInput error

type Point struct{ X, Y int; hidden bool }
type Path struct{ Point; Length float64; cache []int }
func (p *Path) Walk(steps ...int) error { return nil }

type Context interface{ Release() }
type Backend interface{ Close() error }

func Open(name string) (*Path, error) { return nil, nil }
`

// compile returns an importer of one package with the given source.
func compile(source string) types.Importer {
	return newRelease([]byte("-- "+samplePath+" --\n"+source), nil)
}

func recordSample(t *testing.T) (folder string) {
	t.Helper()
	folder = t.TempDir()
	if err := addRecord(folder, "first", compile(sample), []string{samplePath}); err != nil {
		t.Fatal(err)
	}
	return folder
}

// A change is incompatible if some program that compiled before it does not compile after it.
func TestOnlyIncompatibleChangesFail(t *testing.T) {
	folder := recordSample(t)
	for _, c := range []struct {
		name, from, to string
		want           string // This is part of the error, or empty for a compatible change.
	}{
		{name: "no change"},
		{name: "a new function", from: "func Open", to: "func Close() {}\nfunc Open"},
		{name: "a new field", from: "Length float64", to: "Length, Width float64"},
		{name: "other unexported fields", from: "cache []int", to: "index map[int]int"},
		{name: "a new method of a sealed interface", from: "Close() error", to: "Close() error; Name() string"},
		{name: "a removed method", from: "Walk(", to: "walk(", want: "Walk: removed"},
		{name: "a removed method of a sealed interface", from: "Close() error", to: "", want: "Backend.Close: removed"},
		{name: "a new method of an open interface", from: "Release()", to: "Release(); Retain()", want: "Context.Retain: added"},
		{name: "a field's type", from: "Length float64", to: "Length int", want: "Path.Length: changed from float64 to int"},
		{name: "a field no longer embedded", from: "struct{ Point;", to: "struct{ Point Point;", want: "Path.X: removed"},
		{name: "a struct no longer comparable", from: "hidden bool", to: "hidden []bool", want: "Point: old is comparable"},
		{name: "a parameter", from: "steps ...int", to: "steps []int", want: "Walk: changed"},
		{name: "a result", from: "(*Path, error)", to: "(*Point, error)", want: "Open: changed"},
		{name: "a constant's value", from: "= 100", to: "= 101", want: "Limit: value changed"},
		{name: "a constant's type", from: "Wrap Edge", to: "Wrap string", want: "Wrap: changed"},
		{name: "a variable's type", from: "ErrInput error", to: "ErrInput string", want: "ErrInput: changed"},
	} {
		t.Run(c.name, func(t *testing.T) {
			if !strings.Contains(sample, c.from) {
				t.Fatalf("the sample lacks %q", c.from)
			}
			err := checkRecords(folder, compile(strings.Replace(sample, c.from, c.to, 1)))
			expect(t, err, c.want)
		})
	}
}

func expect(t *testing.T, err error, want string) {
	t.Helper()
	switch {
	case want == "" && err != nil:
		t.Errorf("got %v, want no error", err)
	case want != "" && (err == nil || !strings.Contains(err.Error(), want)):
		t.Errorf("got %v, want %s", err, want)
	}
}

func TestEveryReleaseIsHeld(t *testing.T) {
	folder := recordSample(t)
	second := compile(sample + "func Later() {}\n")
	expect(t, addRecord(folder, "second", second, []string{samplePath}), "")
	expect(t, checkRecords(folder, second), "")
	expect(t, checkRecords(folder, compile(sample)), "Later: removed")
}

func TestRecordsAreOnlyAdded(t *testing.T) {
	folder := recordSample(t)
	path := filepath.Join(folder, "first.txtar")
	expect(t, addRecord(folder, "first", compile(sample), []string{samplePath}), "never rewritten")
	expect(t, os.WriteFile(path, []byte("-- "+samplePath+" --\npackage model\n"), 0o600), "")
	expect(t, checkRecords(folder, compile(sample)), "does not match its checksum")
	expect(t, os.Remove(path), "")
	expect(t, checkRecords(folder, compile(sample)), "has 0 records")
}

func TestAnAPIThatCannotBeWrittenDownIsRefused(t *testing.T) {
	unexported := compile(sample + "type secret int\nfunc Leak() secret { return 0 }\n")
	expect(t, addRecord(t.TempDir(), "first", unexported, []string{samplePath}), "undefined: secret")

	const inner = module + "/internal/plan"
	internal := compile("package model\nimport \"" + inner + "\"\nvar Leak plan.Plan\n-- " + inner + " --\npackage plan\ntype Plan int\n")
	expect(t, addRecord(t.TempDir(), "first", internal, []string{samplePath}), "must stay free to move")
}
