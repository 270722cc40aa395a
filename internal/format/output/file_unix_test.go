//go:build unix

package output

import (
	"fmt"
	"os"
	"syscall"
	"testing"
)

func TestReplacingKeepsLinksAndPermissions(t *testing.T) {
	t.Chdir(t.TempDir())
	must(t, os.WriteFile("private", []byte("old"), 0o600))
	must(t, os.Symlink("private", "link"))
	must(t, Write("link", writing("new", nil)))

	wantContent(t, "private", "new")
	info, err := os.Stat("private")
	must(t, err)
	if info.Mode().Perm() != 0o600 {
		t.Errorf("the permissions have become %v", info.Mode())
	}
}

func TestSameSeesThroughLinks(t *testing.T) {
	t.Chdir(t.TempDir())
	must(t, os.Mkdir("folder", 0o700))
	must(t, os.Symlink("folder", "link"))
	if !Same("folder/new", "link/new") {
		t.Error("a file that is not there yet has two names through a link to its folder")
	}
	if Same("folder/new", "new") {
		t.Error("files of one name in two folders are taken for one")
	}
}

func TestAPipeWhoseReaderLeavesIsNoFailure(t *testing.T) {
	t.Chdir(t.TempDir())
	must(t, syscall.Mkfifo("pipe", 0o600))
	must(t, Check("pipe")) // This would wait forever if it opened the pipe.
	reader, err := os.OpenFile("pipe", os.O_RDONLY|syscall.O_NONBLOCK, 0)
	must(t, err)
	f, err := Create("pipe")
	must(t, err)

	fmt.Fprint(f, "head")
	must(t, f.Flush())
	got := make([]byte, 4)
	_, err = reader.Read(got)
	if err != nil || string(got) != "head" || f.ReaderGone() {
		t.Errorf("the reader got %q, %v, and ReaderGone is %v", got, err, f.ReaderGone())
	}

	must(t, reader.Close())
	fmt.Fprint(f, "tail")
	must(t, f.Commit())
	if !f.ReaderGone() {
		t.Error("the reader's leaving went unnoticed")
	}
}
