package main

import (
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/epigpu/epigpu/internal/analysis/sweep"
	"github.com/epigpu/epigpu/internal/format/document"
	"github.com/epigpu/epigpu/internal/format/output"
	"github.com/epigpu/epigpu/internal/report"
	"github.com/epigpu/epigpu/model"
)

// inputKeys names the keys of a scenario's model whose values may be files to read.
func inputKeys(s *model.Scenario) (names []string) {
	for _, key := range describe(s).Keys() {
		if key.Input {
			names = append(names, key.Name)
		}
	}
	return names
}

// inputsOf lists the files that no output may replace: those that the command reads, and those that the keys of a
// scenario name, in its file or in flags. The one exception is that --save may replace a starting state, so that a
// run can be stepped in place, or can prepare the state that another variant starts from.
func (c *command) inputsOf(s *model.Scenario, outputs *report.Outputs) []string {
	paths := slices.Clone(c.inputs)
	for _, key := range inputKeys(s) {
		paths = append(paths, c.values[key]...)
	}
	for _, path := range s.Inputs() {
		paths = append(paths, *path)
	}
	isSaved := func(path string) bool { return path != "" && outputs.Save != "" && output.Same(path, outputs.Save) }
	if isSaved(s.Load) || slices.ContainsFunc(c.startingStates, isSaved) {
		paths = slices.DeleteFunc(paths, isSaved)
	}
	return paths
}

// addInput notes a key's value if it names a file. It may name a preset or a generator instead.
func (c *command) addInput(path string) {
	if isRegularFile(path) {
		c.inputs = append(c.inputs, path)
	}
}

func isRegularFile(path string) bool {
	info, err := os.Stat(path)
	return err == nil && info.Mode().IsRegular()
}

// addInputsOfFile notes the files that a scenario's own file names, at its top or in any variant. It reads that file
// again, since a Scenario holds the content of a disease's file and not its path.
func (c *command) addInputsOfFile(path string, s *model.Scenario) {
	if !isRegularFile(path) { // A pipe cannot be read twice.
		return
	}
	root, err := document.ReadFile(path)
	if err != nil { // It is a large result, which spells out its disease and has no variants.
		return
	}
	for _, named := range append([]model.Variant{{Keys: *s}}, s.Variants...) {
		c.startingStates = append(c.startingStates, named.Keys.Load)
	}
	tables := append([]*document.Node{root}, root.Get("variant").Elements()...)
	for _, table := range tables {
		for _, key := range inputKeys(s) {
			value := table.Get(key)
			switch {
			case value == nil:
			case filepath.IsAbs(value.Text):
				c.addInput(value.Text)
			default:
				c.addInput(filepath.Join(filepath.Dir(path), value.Text))
			}
		}
	}
}

// addInputsOfAxes notes the files that the points of a sweep read.
func (c *command) addInputsOfAxes(axes []sweep.Axis, s *model.Scenario) {
	isInput := func(key string) bool { return slices.Contains(inputKeys(s), key) }
	for _, axis := range axes {
		if slices.ContainsFunc(strings.Split(axis.Name, "+"), isInput) {
			for _, value := range axis.Values {
				c.addInput(value)
			}
		}
	}
}

// checkOutputs refuses outputs that cannot be written, or that would replace an input.
func (c *command) checkOutputs(outputs *report.Outputs, s *model.Scenario) error {
	if !outputs.Draws() {
		if err := c.refuseWithout("plot", "plot-only", "plot-shares", "plot-log", "plot-time"); err != nil {
			return err
		}
	}
	return outputs.Check(c.inputsOf(s, outputs)...)
}

// checkFurtherOutput does the same for a file that is written beside the usual outputs.
func (c *command) checkFurtherOutput(flag, path string, s *model.Scenario) error {
	files := append(c.outputs.Files(), output.Flagged{Flag: flag, Path: path})
	return files.Check(false, c.inputsOf(s, &c.outputs))
}
