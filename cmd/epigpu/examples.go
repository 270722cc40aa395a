package main

import (
	"context"
	"fmt"
	"io"
	"io/fs"
	"os"
	"strings"

	"github.com/epigpu/epigpu/examples"
	"github.com/epigpu/epigpu/internal/base/fault"
	"github.com/epigpu/epigpu/internal/format/document"
	"github.com/epigpu/epigpu/internal/format/output"
	"github.com/epigpu/epigpu/internal/report"
)

func examplesVerb(_ context.Context, c *command) error {
	c.example = "spirals spirals.toml"
	args, err := c.parse(0, 2)
	if err != nil {
		return err
	}
	scenarios, _ := fs.Glob(examples.Files, "*.toml") // the patterns are valid
	diseases, _ := fs.Glob(examples.Files, "diseases/*.toml")
	var names []string
	list := report.Columns(os.Stdout)
	for _, file := range append(scenarios, diseases...) {
		content, _ := examples.Files.ReadFile(file) // it is embedded
		names = append(names, strings.TrimSuffix(file, ".toml"))
		if len(args) > 0 && strings.TrimSuffix(args[0], ".toml")+".toml" == file {
			return writeExample(content, append(args, output.Stdout)[1])
		}
		root, err := document.ParseTOML(file, content)
		if err != nil {
			return err
		}
		if kind := root.Get("model"); kind != nil {
			fmt.Fprintf(list, "%s\t%s\t%s\n", names[len(names)-1], kind.Text, root.Get("description").Text)
		} else {
			first, _, _ := strings.Cut(string(content), "\n")
			fmt.Fprintf(list, "%s\ta disease\t%s\n", names[len(names)-1], strings.TrimPrefix(first, "# "))
		}
	}
	if len(args) > 0 {
		return fault.New("there is no example %q%s", args[0], fault.Suggest(args[0], names))
	}
	fmt.Fprint(list, "\nTo write one out and watch it:\n  epigpu examples spirals spirals.toml\n  epigpu view spirals.toml\n")
	return list.Flush()
}

func writeExample(content []byte, path string) error {
	if there, err := os.ReadFile(path); path != output.Stdout && err == nil && len(there) > 0 && string(there) != string(content) {
		return fault.At(path, "the file exists and differs; delete it, or choose another name")
	}
	if err := output.Check(path); err != nil {
		return err
	}
	return output.Write(path, func(w io.Writer) error {
		_, err := w.Write(content)
		return err
	})
}
