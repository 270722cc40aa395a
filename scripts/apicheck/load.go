package main

import (
	"fmt"
	"go/ast"
	"go/importer"
	"go/parser"
	"go/token"
	"go/types"
	"io"
	"os"
	"os/exec"
	"strings"

	"golang.org/x/tools/txtar"
)

// load compiles some packages of the module in a folder, and returns an importer of them and of all that they
// import. It is the standard library's importer, which always understands the compiler that it came with.
func load(folder string, paths []string) (types.Importer, error) {
	list := exec.Command("go", "list", "-export", "-deps", "-f", "{{.ImportPath}} {{.Export}}")
	list.Args = append(list.Args, paths...)
	list.Dir = folder
	list.Stderr = os.Stderr
	printed, err := list.Output()
	if err != nil {
		return nil, fmt.Errorf("go list: %w", err)
	}
	exportFiles := map[string]string{}
	for line := range strings.Lines(string(printed)) {
		path, file, _ := strings.Cut(strings.TrimSpace(line), " ")
		exportFiles[path] = file
	}
	open := func(path string) (io.ReadCloser, error) {
		if exportFiles[path] == "" {
			return nil, fmt.Errorf("the library neither has nor imports %s", path)
		}
		return os.Open(exportFiles[path])
	}
	return importer.ForCompiler(token.NewFileSet(), "gc", open), nil
}

// A release imports the packages of a record, by checking the types of their declarations.
type release struct {
	record *txtar.Archive
	// outside imports the packages that the record does not hold, such as context.
	outside types.Importer
	checked map[string]*types.Package
}

func newRelease(record []byte, outside types.Importer) *release {
	return &release{record: txtar.Parse(record), outside: outside, checked: map[string]*types.Package{}}
}

// Import implements [types.Importer].
func (r *release) Import(path string) (*types.Package, error) {
	if pkg := r.checked[path]; pkg != nil {
		return pkg, nil
	}
	for _, section := range r.record.Files {
		if section.Name == path {
			return r.check(section)
		}
	}
	return r.outside.Import(path)
}

func (r *release) check(section txtar.File) (*types.Package, error) {
	positions := token.NewFileSet()
	file, err := parser.ParseFile(positions, section.Name, section.Data, 0)
	if err != nil {
		return nil, err
	}
	config := types.Config{Importer: r, IgnoreFuncBodies: true}
	pkg, err := config.Check(section.Name, positions, []*ast.File{file}, nil)
	if err != nil {
		return nil, err
	}
	r.checked[section.Name] = pkg
	return pkg, nil
}
