// Package internal has no code. Its tests hold the whole module to what docs/architecture.md says of its shape.
package internal

import (
	"go/ast"
	"go/parser"
	"go/token"
	"io/fs"
	"os"
	"path"
	"strings"
	"sync"
	"testing"
)

const module = "github.com/epigpu/epigpu/"

// root is the module's folder.
var root = os.DirFS("..")

var positions = token.NewFileSet()

// A source is a Go file of the module.
type source struct {
	*ast.File
	// path and folder count from the module's folder.
	path, folder string
	lines        int
}

func (s source) isTest() bool { return strings.HasSuffix(s.path, "_test.go") }

// at names the line of a node, for a message.
func at(node ast.Node) token.Position { return positions.Position(node.Pos()) }

var parseSources = sync.OnceValues(func() ([]source, error) {
	var all []source
	err := fs.WalkDir(root, ".", func(name string, entry fs.DirEntry, err error) error {
		switch {
		case err != nil:
			return err
		case entry.IsDir() && name != "." && (strings.HasPrefix(entry.Name(), ".") || entry.Name() == "testdata"):
			return fs.SkipDir
		case !strings.HasSuffix(name, ".go"):
			return nil
		}
		content, err := fs.ReadFile(root, name)
		if err != nil {
			return err
		}
		file, err := parser.ParseFile(positions, name, content, parser.SkipObjectResolution)
		all = append(all, source{File: file, path: name, folder: path.Dir(name), lines: strings.Count(string(content), "\n")})
		return err
	})
	return all, err
})

// sources returns all Go files, tests included.
func sources(t *testing.T) []source {
	t.Helper()
	all, err := parseSources()
	if err != nil || len(all) == 0 {
		t.Fatalf("found %d sources: %v", len(all), err)
	}
	return all
}

// productSources leaves out the tests.
func productSources(t *testing.T) []source {
	t.Helper()
	var product []source
	for _, s := range sources(t) {
		if !s.isTest() {
			product = append(product, s)
		}
	}
	return product
}

// isWithin reports whether a folder is another one, or lies below it.
func isWithin(folder, parent string) bool {
	return folder == parent || strings.HasPrefix(folder, parent+"/")
}
