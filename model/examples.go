package model

import (
	"io/fs"
	"slices"
	"strings"

	"github.com/epigpu/epigpu/examples"
	"github.com/epigpu/epigpu/internal/base/fault"
	"github.com/epigpu/epigpu/internal/format/document"
)

// Examples returns the names of the built-in scenarios. Their names and contents may change from release to release.
func Examples() (names []string) {
	files, _ := fs.Glob(examples.Files, "*.toml") // The pattern is valid.
	for _, file := range files {
		names = append(names, strings.TrimSuffix(file, ".toml"))
	}
	return names
}

// ReadExample returns the built-in scenario of that name.
func ReadExample(name string) (*Scenario, error) {
	if !slices.Contains(Examples(), name) {
		return nil, fault.New("there is no example %q%s", name, fault.Suggest(name, Examples()))
	}
	file := name + ".toml"
	content, _ := examples.Files.ReadFile(file) // It is embedded, so reading it cannot fail.
	root, err := document.ParseTOML(file, content)
	if err != nil {
		return nil, err
	}
	return readScenario(root, "")
}
