package main

import (
	"bytes"
	"context"
	"fmt"
	"io"
	"io/fs"
	"os"
	"slices"
	"strings"

	"github.com/epigpu/epigpu/examples"
	"github.com/epigpu/epigpu/internal/base/fault"
	"github.com/epigpu/epigpu/internal/format/document"
	"github.com/epigpu/epigpu/internal/format/output"
	"github.com/epigpu/epigpu/internal/report"
	"github.com/epigpu/epigpu/model"
)

func examplesVerb(_ context.Context, c *command) error {
	c.example = "spirals spirals.toml"
	args, err := c.parse(0, 2)
	if err != nil {
		return err
	}
	if len(args) == 0 {
		return listExamples()
	}
	name := strings.TrimSuffix(args[0], ".toml")
	names := exampleNames()
	if !slices.Contains(names, name) {
		return fault.New("there is no example %q%s", args[0], fault.Suggest(args[0], names))
	}
	path := output.Stdout
	if len(args) == 2 {
		path = args[1]
	}
	return writeExample(readExample(name), path)
}

// exampleNames lists the scenarios, and then the diseases.
func exampleNames() []string {
	names := model.Examples()
	files, _ := fs.Glob(examples.Files, "diseases/*.toml") // The pattern is valid.
	for _, file := range files {
		names = append(names, strings.TrimSuffix(file, ".toml"))
	}
	return names
}

// readExample returns the file of one of exampleNames.
func readExample(name string) []byte {
	content, _ := examples.Files.ReadFile(name + ".toml") // It is embedded, so reading it cannot fail.
	return content
}

// listExamples describes a scenario by its model and its description, and a disease by its first comment.
func listExamples() error {
	out := report.Columns(os.Stdout)
	for _, name := range exampleNames() {
		content := readExample(name)
		root, err := document.ParseTOML(name+".toml", content)
		if err != nil {
			return err
		}
		if modelName := root.Get("model"); modelName != nil {
			fmt.Fprintf(out, "%s\t%s\t%s\n", name, modelName.Text, root.Get("description").Text)
		} else {
			firstLine, _, _ := strings.Cut(string(content), "\n")
			fmt.Fprintf(out, "%s\ta disease\t%s\n", name, strings.TrimPrefix(firstLine, "# "))
		}
	}
	fmt.Fprint(out, "\nEvery command takes the name of a scenario. To watch one, and to write it out for editing:\n  epigpu view spirals\n  epigpu examples spirals spirals.toml\n")
	return out.Flush()
}

// writeExample does not replace a file that the user may have edited.
func writeExample(content []byte, path string) error {
	if path != output.Stdout {
		existing, err := os.ReadFile(path)
		if err == nil && len(existing) > 0 && !bytes.Equal(existing, content) {
			return fault.At(path, "the file exists and differs; delete it, or choose another name")
		}
	}
	if err := output.Check(path); err != nil {
		return err
	}
	return output.Write(path, func(w io.Writer) error {
		_, err := w.Write(content)
		return err
	})
}
