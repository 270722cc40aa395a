package glsl_test

import (
	"errors"
	"io/fs"
	"maps"
	"strings"
	"testing"

	"github.com/epigpu/epigpu/internal/gl/glsl"
	"github.com/epigpu/epigpu/shaders"
)

func TestDefines(t *testing.T) {
	got := glsl.Defines{}.Int("SHIFT", -3).Bool("WRAP", true).Bool("MOORE", false)
	got.List("EDGES", [][]int{{1, -2}, {3, 4}}).Range("PLANES", 3).Range("NONE", 0)
	want := glsl.Defines{
		"SHIFT":     "-3",
		"WRAP":      "1",
		"MOORE":     "0",
		"EDGES(x)":  "x(1,-2) x(3,4) ",
		"PLANES(x)": "x(0) x(1) x(2) ",
		"NONE(x)":   "",
	}
	if !maps.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestMacrosFollowTheVersionAndIncludesAreInPlace(t *testing.T) {
	source, err := glsl.Source("philox.comp", glsl.Defines{}.Int("C", 3).Int("A", 1).Range("B", 1))
	if err != nil {
		t.Fatal(err)
	}
	if want := "#version 430\n#define SPECIALIZED\n#define A 1\n#define B(x) x(0) \n#define C 3\n"; !strings.HasPrefix(source, want) {
		t.Errorf("the source does not start with %q:\n%s", want, source)
	}
	included, err := fs.ReadFile(shaders.Files, "philox.glsl")
	if err != nil {
		t.Fatal(err)
	}
	_, after, found := strings.Cut(source, string(included))
	if !found || !strings.Contains(after, "void main()") {
		t.Errorf("philox.glsl does not come whole before main:\n%s", source)
	}
}

func TestNoShaderKeepsWhatDriversLack(t *testing.T) {
	files, err := fs.Glob(shaders.Files, "*")
	if err != nil || len(files) == 0 {
		t.Fatalf("found %d shaders, with the error %v", len(files), err)
	}
	for _, file := range files {
		source, err := glsl.Source(file, nil)
		if err != nil {
			t.Errorf("%s: %v", file, err)
		}
		if strings.Contains(source, "#include") || strings.Contains(source, "GL_GOOGLE") {
			t.Errorf("%s still has an include, or its extension", file)
		}
	}
}

func TestAMissingShaderIsAnError(t *testing.T) {
	if _, err := glsl.Source("missing.comp", nil); !errors.Is(err, fs.ErrNotExist) {
		t.Errorf("got the error %v", err)
	}
}
