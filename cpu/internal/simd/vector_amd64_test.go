package simd

import (
	"bytes"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"testing"
)

func TestAssemblyIsWhatItsGeneratorWrites(t *testing.T) {
	fresh := filepath.Join(t.TempDir(), "fresh.s")
	if printed, err := exec.Command("go", "run", "./generate", "-out", fresh).CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, printed)
	}
	var bodies [2][]byte
	for i, path := range []string{fresh, "vector_amd64.s"} {
		content, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		_, bodies[i], _ = bytes.Cut(content, []byte("\n")) // the first line names the output
	}
	if !bytes.Equal(bodies[0], bodies[1]) {
		t.Error("vector_amd64.s is out of date; run go generate")
	}
	// avo takes registers that only AVX-512 has, rather than fail, if AVX2's sixteen run out.
	for function := range bytes.SplitSeq(bodies[1], []byte("\nTEXT ")) {
		if name, _, _ := bytes.Cut(function, []byte("(")); bytes.HasSuffix(name, []byte("AVX2")) && regexp.MustCompile(`\b[XY](1[6-9]|[23]\d)\b`).Match(function) {
			t.Errorf("%s needs AVX-512", name)
		}
	}
}
