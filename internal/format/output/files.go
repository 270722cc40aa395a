package output

import (
	"io"
	"os"

	"github.com/epigpu/epigpu/internal/base/fault"
)

// Files are the outputs of a command. One with an empty path was not asked for.
type Files []Flagged

// A Flagged is a path, and the flag that gave it.
type Flagged struct{ Flag, Path string }

// Check refuses paths that cannot be written, or that clash with each other, with an input, or with JSON
// on standard output.
func (files Files) Check(json bool, inputs []string) error {
	for i, file := range files {
		if file.Path == "" {
			continue
		}
		if json && file.Path == Stdout {
			return fault.At(file.Flag, "--json already takes standard output")
		}
		for _, other := range files[:i] {
			if other.Path != "" && Same(file.Path, other.Path) {
				return fault.At(file.Flag, "%s already writes to %s", other.Flag, file.Path)
			}
		}
		for _, input := range inputs {
			if input != "" && Same(file.Path, input) {
				return fault.At(file.Flag, "this would replace the input %s", file.Path)
			}
		}
		if err := Check(file.Path); err != nil {
			return fault.Place(file.Flag, err)
		}
	}
	return nil
}

// WriteIf is Write, for a path that is empty if the file was not asked for.
func WriteIf(path string, write func(io.Writer) error) error {
	if path == "" {
		return nil
	}
	return Write(path, write)
}

// UsesStdout reports whether one of the files is standard output.
func (files Files) UsesStdout() bool {
	for _, file := range files {
		if file.Path == Stdout {
			return true
		}
	}
	return false
}

// Console returns where a command prints its summary: standard output, or standard error if a file takes that.
func (files Files) Console() io.Writer {
	if files.UsesStdout() {
		return &pipe{to: os.Stderr}
	}
	return &pipe{to: os.Stdout}
}
