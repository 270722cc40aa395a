package main

import (
	"flag"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

const committed = "../vector_amd64.s"

// assembly returns the text of a file without its first line, which names the command that wrote it.
func assembly(t *testing.T, path string) string {
	t.Helper()
	content, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	_, body, _ := strings.Cut(string(content), "\n")
	return body
}

// generated is what main wrote. It can run only once in a process, because avo keeps its state in its package.
var generated string

func TestAssemblyIsWhatItsGeneratorWrites(t *testing.T) {
	if generated == "" {
		fresh := filepath.Join(t.TempDir(), "fresh.s")
		if err := flag.Set("out", fresh); err != nil {
			t.Fatal(err)
		}
		main()
		generated = assembly(t, fresh)
	}
	if generated != assembly(t, committed) {
		t.Error("vector_amd64.s is out of date; run go generate")
	}
}

// When the sixteen registers of AVX2 run out, avo does not fail, but takes those that only AVX-512 has.
func TestAVX2KernelsUseOnlyTheRegistersOfAVX2(t *testing.T) {
	onlyInAVX512 := regexp.MustCompile(`\b([XY](1[6-9]|[23]\d)|[ZK]\d+)\b`)
	checked := 0
	for function := range strings.SplitSeq(assembly(t, committed), "\nTEXT ") {
		name, _, _ := strings.Cut(function, "(")
		if !strings.HasSuffix(name, "AVX2") {
			continue
		}
		checked++
		if register := onlyInAVX512.FindString(function); register != "" {
			t.Errorf("%s uses %s, which needs AVX-512", name, register)
		}
	}
	if checked == 0 {
		t.Error("no kernel for AVX2 was found")
	}
}
