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

// Defines are the macros that specialize a shader.
type Defines map[string]string

// Int defines a whole number. It returns d.
func (d Defines) Int(name string, value int) Defines {
	d[name] = strconv.Itoa(value)
	return d
}

// Bool defines 0 or 1. It returns d.
func (d Defines) Bool(name string, value bool) Defines {
	if value {
		return d.Int(name, 1)
	}
	return d.Int(name, 0)
}

// List defines NAME(x), which applies the macro x to each row. It returns d.
func (d Defines) List(name string, rows [][]int) Defines {
	var list strings.Builder
	for _, row := range rows {
		fmt.Fprintf(&list, "x(%s) ", strings.ReplaceAll(strings.Trim(fmt.Sprint(row), "[]"), " ", ","))
	}
	d[name+"(x)"] = list.String()
	return d
}

// Range defines NAME(x), which applies the macro x to 0..n-1. It returns d.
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

func expand(out *strings.Builder, file string, defines Defines) error {
	content, err := fs.ReadFile(shaders.Files, file)
	if err != nil {
		return err
	}
	for line := range strings.Lines(string(content)) {
		switch included, includes := strings.CutPrefix(line, "#include "); {
		case includes:
			if err := expand(out, strings.Trim(included, "\"\r\n"), defines); err != nil {
				return err
			}
		case strings.HasPrefix(line, "#version"):
			out.WriteString(line + "#define SPECIALIZED\n")
			for _, name := range slices.Sorted(maps.Keys(defines)) {
				fmt.Fprintf(out, "#define %s %s\n", name, defines[name])
			}
		case !strings.Contains(line, "GL_GOOGLE_include_directive"):
			out.WriteString(line)
		}
	}
	return nil
}
