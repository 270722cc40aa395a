package main

import (
	"slices"

	"github.com/epigpu/epigpu/internal/format/output"
	"github.com/epigpu/epigpu/internal/report"
	"github.com/epigpu/epigpu/model"
)

// inputsOf lists the files that no output may replace: those that the command reads, and those that the keys of a
// scenario name, in its file or in flags. The one exception is a state that is stepped in place, by --load and --save.
func (c *command) inputsOf(s *model.Scenario, outputs *report.Outputs) []string {
	paths := slices.Clone(c.inputs)
	for _, key := range describe(s).Keys() {
		if key.Input {
			paths = append(paths, c.values[key.Name]...)
		}
	}
	for _, path := range s.Inputs() {
		paths = append(paths, *path)
	}
	stepsInPlace := s.Load != "" && outputs.Save != "" && output.Same(s.Load, outputs.Save)
	if stepsInPlace {
		paths = slices.DeleteFunc(paths, func(path string) bool { return path == s.Load })
	}
	return paths
}

// checkOutputs refuses outputs that cannot be written, or that would replace an input.
func (c *command) checkOutputs(outputs *report.Outputs, s *model.Scenario) error {
	return outputs.Check(c.inputsOf(s, outputs)...)
}

// checkFurtherOutput does the same for a file that is written beside the usual outputs.
func (c *command) checkFurtherOutput(flag, path string, s *model.Scenario) error {
	files := append(c.outputs.Files(), output.Flagged{Flag: flag, Path: path})
	return files.Check(false, c.inputsOf(s, &c.outputs))
}
