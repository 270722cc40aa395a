// Package glsl turns a file of package shaders into source that an OpenGL driver accepts.
package glsl

import (
	"fmt"
	"io/fs"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/epigpu/epigpu/shaders"
)

// Defines are the macros that specialize a shader, by name. Its methods return it, so that calls can be chained.
type Defines map[string]string

// Int defines a macro as a whole number.
func (d Defines) Int(name string, value int) Defines {
	d[name] = strconv.Itoa(value)
	return d
}

// Bool defines a macro as 1 for true, or 0 for false.
func (d Defines) Bool(name string, value bool) Defines {
	if value {
		return d.Int(name, 1)
	}
	return d.Int(name, 0)
}

// List defines an X macro, NAME(x), which applies the macro x to each row. The rows {1, 2} and {3, 4} give
// "x(1,2) x(3,4)". A shader uses it to write out code for each row, in place of a loop.
func (d Defines) List(name string, rows [][]int) Defines {
	var list strings.Builder
	for _, row := range rows {
		arguments := make([]string, len(row))
		for i, value := range row {
			arguments[i] = strconv.Itoa(value)
		}
		fmt.Fprintf(&list, "x(%s) ", strings.Join(arguments, ","))
	}
	d[name+"(x)"] = list.String()
	return d
}

// Range defines NAME(x), which applies the macro x to each of 0..n-1.
func (d Defines) Range(name string, n int) Defines {
	rows := make([][]int, n)
	for i := range rows {
		rows[i] = []int{i}
	}
	return d.List(name, rows)
}

// Source returns a shader with its macros defined and, since drivers have no #include, its includes in place.
func Source(file string, defines Defines) (string, error) {
	var out strings.Builder
	err := expand(&out, file, defines)
	return out.String(), err
}

// expand writes a file and, recursively, those that it includes.
func expand(out *strings.Builder, file string, defines Defines) error {
	content, err := fs.ReadFile(shaders.Files, file)
	if err != nil {
		return err
	}
	for line := range strings.Lines(string(content)) {
		switch {
		case strings.HasPrefix(line, "#include "):
			quoted := strings.TrimPrefix(line, "#include ")
			included := strings.Trim(quoted, "\"\r\n")
			if err := expand(out, included, defines); err != nil {
				return err
			}
		case strings.HasPrefix(line, "#version"):
			// The version must come first. SPECIALIZED turns off the example values that a shader has for its macros.
			out.WriteString(line)
			out.WriteString("#define SPECIALIZED\n")
			for _, name := range slices.Sorted(maps.Keys(defines)) {
				fmt.Fprintf(out, "#define %s %s\n", name, defines[name])
			}
		case strings.Contains(line, "GL_GOOGLE_include_directive"):
			// This line lets a validator follow the includes. Drivers lack the extension, so it is left out.
		default:
			out.WriteString(line)
		}
	}
	return nil
}
