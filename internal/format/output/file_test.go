package output

import (
	"errors"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/epigpu/epigpu/internal/base/fault"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// writing returns a function for Write, which writes some text and then returns an error or nil.
func writing(content string, result error) func(io.Writer) error {
	return func(w io.Writer) error {
		_, err := io.WriteString(w, content)
		return errors.Join(err, result)
	}
}

func wantContent(t *testing.T, path, want string) {
	t.Helper()
	got, err := os.ReadFile(path)
	if err != nil || string(got) != want {
		t.Errorf("%s holds %.40q, %v; want %q", path, got, err, want)
	}
}

// wantFiles checks all that the working folder holds.
func wantFiles(t *testing.T, want ...string) {
	t.Helper()
	got, err := filepath.Glob("*")
	if err != nil || !slices.Equal(got, want) {
		t.Errorf("the folder holds %q, %v; want %q", got, err, want)
	}
}

func wantRefusal(t *testing.T, err error, want string) {
	t.Helper()
	if !errors.Is(err, fault.ErrInput) || !strings.HasPrefix(err.Error(), want) {
		t.Errorf("got the error %v, want bad input that starts with %q", err, want)
	}
}

func TestAFileChangesOnlyAtCommit(t *testing.T) {
	t.Chdir(t.TempDir())
	must(t, os.WriteFile("out", []byte("old"), 0o600))
	f, err := Create("out")
	must(t, err)
	_, err = f.WriteString("new ")
	must(t, err)
	must(t, f.Flush())
	wantContent(t, "out", "old")

	_, err = f.WriteString("text")
	must(t, err)
	must(t, f.Commit())
	wantContent(t, "out", "new text")
	wantFiles(t, "out")
}

func TestAFailedWriteLeavesTheOldFile(t *testing.T) {
	t.Chdir(t.TempDir())
	must(t, os.WriteFile("out", []byte("old"), 0o600))
	pastTheBuffer := strings.Repeat("x", 1<<17)

	err := Write("out", writing(pastTheBuffer, errors.New("disk full")))
	if err == nil || err.Error() != "cannot write out: disk full" || errors.Is(err, fault.ErrInput) {
		t.Errorf("a failure of the machine gives %v", err)
	}
	wantRefusal(t, Write("out", writing(pastTheBuffer, fault.New("too wide"))), "out: too wide")
	wantContent(t, "out", "old")
	wantFiles(t, "out")
}

func TestWriteIfSkipsAnEmptyPath(t *testing.T) {
	t.Chdir(t.TempDir())
	must(t, WriteIf("", writing("text", nil)))
	must(t, WriteIf("out", writing("text", nil)))
	wantFiles(t, "out")
}

func TestTidyRemovesOnlyThatFilesTemporaries(t *testing.T) {
	t.Chdir(t.TempDir())
	must(t, os.WriteFile("out", []byte("old"), 0o600))
	abandoned, err := Create("out")
	must(t, err)
	must(t, abandoned.file.Close()) // The system does so for a process that is killed.
	other, err := Create("other")
	must(t, err)

	Tidy("out")
	must(t, other.Commit())
	wantFiles(t, "other", "out")
}

func TestPathsThatClashOrCannotBeWritten(t *testing.T) {
	t.Chdir(t.TempDir())
	must(t, os.Mkdir("folder", 0o700))
	inputs := []string{"", "input"}
	for _, test := range []struct {
		csv, png string
		json     bool
		// want starts the refusal, and is empty if there is none.
		want string
	}{
		{csv: "a", png: "b", json: true},
		{csv: "", png: ""},
		{csv: "-", png: "b"},
		{csv: os.DevNull, png: os.DevNull},
		{csv: "a", png: "folder/../a", want: "--png: --csv already writes to"},
		{csv: "-", png: "-", want: "--png: --csv already writes to -"},
		{csv: "-", json: true, want: "--csv: --json already takes standard output"},
		{png: "./input", want: "--png: this would replace the input"},
		{csv: "folder", want: "--csv: cannot write folder: it is a folder"},
		{csv: "new/", want: "--csv: cannot write new/: it is a folder"},
		{csv: "absent/a", want: "--csv: cannot write absent/a: "},
	} {
		err := Files{{"--csv", test.csv}, {"--png", test.png}}.Check(test.json, inputs)
		if test.want != "" {
			wantRefusal(t, err, test.want)
		} else if err != nil {
			t.Errorf("%+v is refused: %v", test, err)
		}
	}
	wantFiles(t, "folder")
}

func TestALockKeepsOthersOutUntilItIsReleased(t *testing.T) {
	t.Chdir(t.TempDir())
	first, err := TakeLock("state")
	must(t, err)
	must(t, Write("state", writing("replaced", nil)))
	Tidy("state")
	_, err = TakeLock("./state")
	wantRefusal(t, err, "./state: another epigpu is working on this file")

	other, err := TakeLock("other")
	must(t, err)
	other.Release()

	first.Release()
	second, err := TakeLock("state")
	must(t, err)
	second.Release()
	wantFiles(t, "state")
}
