// Package output writes files atomically, that is, whole or not at all: the content goes to a temporary file in the
// same folder, which is then renamed. The package also writes CSV and JSON, and checks a command's output paths.
package output

import (
	"bufio"
	"errors"
	"fmt"
	"hash/crc32"
	"io"
	"io/fs"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"

	"github.com/epigpu/epigpu/internal/base/fault"
)

// Stdout is the path that stands for standard output.
const Stdout = "-"

// A File is being written. Until Commit, any file at its path stays as it was.
type File struct {
	*bufio.Writer
	path string
	file *os.File
	pipe pipe
	// target is the name that Commit gives the temporary file. It is empty for a device or a pipe, which is
	// written directly.
	target string
}

// Check reports, before any work is done, a path that cannot be written.
func Check(path string) error {
	if _, special := resolve(path); special {
		return nil // Opening a pipe would wait for its reader, and closing it would end the reader's input.
	}
	f, err := Create(path)
	if err != nil {
		return fault.New("%v", err)
	}
	f.Discard()
	return nil
}

// resolve follows symbolic links. It also reports whether the path is special: standard output, a device or a
// pipe, none of which a rename can replace.
func resolve(path string) (target string, special bool) {
	if path == Stdout {
		return path, true
	}
	info, err := os.Stat(path)
	if err == nil && !info.Mode().IsRegular() && !info.IsDir() {
		return path, true
	}
	target, err = filepath.EvalSymlinks(path)
	if err != nil {
		return path, false
	}
	return target, false
}

// Same reports whether two paths lead to one file, or would once it is made. The null device may be named twice.
func Same(a, b string) bool {
	return a != os.DevNull && canonicalPath(a) == canonicalPath(b)
}

// canonicalPath returns an absolute path without symbolic links. The folder is resolved on its own, since the
// file may not exist yet.
func canonicalPath(path string) string {
	path, _ = resolve(path)
	folder, _ := resolve(filepath.Dir(path))
	absolute, err := filepath.Abs(filepath.Join(folder, filepath.Base(path)))
	if err != nil {
		return path
	}
	return absolute
}

// Create starts a file. The caller ends it with Commit or Discard.
func Create(path string) (f *File, err error) {
	f = &File{path: path}
	target, special := resolve(path)
	switch {
	case path == Stdout:
		f.file = os.Stdout
	case special:
		f.file, err = os.OpenFile(path, os.O_WRONLY, 0)
	default:
		f.target = target
		f.file, err = createTemporary(target)
	}
	if err != nil {
		return nil, f.explain(err)
	}
	f.pipe.to = f.file
	f.Writer = bufio.NewWriterSize(&f.pipe, 1<<16)
	return f, nil
}

// createTemporary makes the file that will replace the target. It takes the permissions of any file that is there.
func createTemporary(target string) (*os.File, error) {
	if target == "" {
		return nil, errors.New("the path is empty")
	}
	mode := fs.FileMode(0o666)
	info, err := os.Stat(target)
	exists := err == nil
	switch {
	case exists && info.IsDir(), os.IsPathSeparator(target[len(target)-1]):
		return nil, errors.New("it is a folder")
	case exists:
		// A rename would replace even a file that the user has made read-only.
		probe, err := os.OpenFile(target, os.O_WRONLY, 0)
		if err != nil {
			return nil, err
		}
		_ = probe.Close() // Nothing was written to it.
		mode = info.Mode().Perm()
	case !errors.Is(err, fs.ErrNotExist):
		return nil, err
	}
	name := fmt.Sprintf("%s%016x.tmp", temporaryPrefix(target), rand.Uint64())
	return os.OpenFile(filepath.Join(filepath.Dir(target), name), os.O_WRONLY|os.O_CREATE|os.O_EXCL, mode)
}

// temporaryPrefix starts the names of a target's temporary files. It has a checksum in place of the target's name,
// which may already be as long as a name can be.
func temporaryPrefix(target string) string {
	return fmt.Sprintf(".epigpu-%08x-", crc32.ChecksumIEEE([]byte(filepath.Base(target))))
}

// Tidy removes the temporary files that a killed process left of its attempts to write a path.
func Tidy(path string) {
	target, _ := resolve(path)
	RemoveWithPrefix(filepath.Dir(target), temporaryPrefix(target))
}

// RemoveWithPrefix removes the files of a folder whose names begin in some way.
func RemoveWithPrefix(folder, prefix string) {
	entries, _ := os.ReadDir(folder) // Files that cannot be removed are no reason to stop.
	for _, entry := range entries {
		if strings.HasPrefix(entry.Name(), prefix) {
			_ = os.Remove(filepath.Join(folder, entry.Name()))
		}
	}
}

// explain names the user's path in an error, in place of the temporary file's.
func (f *File) explain(err error) error {
	if path, ok := errors.AsType[*fs.PathError](err); ok {
		err = path.Err
	}
	return fmt.Errorf("cannot write %s: %w", f.path, err)
}

// Commit puts the file in place.
func (f *File) Commit() error {
	defer f.Discard()
	err := f.Flush()
	if err == nil && f.target != "" {
		err = errors.Join(f.file.Sync(), f.file.Close())
		if err == nil {
			err = os.Rename(f.file.Name(), f.target)
		}
	}
	if err != nil {
		return f.explain(err)
	}
	return nil
}

// Discard drops whatever was not committed.
func (f *File) Discard() {
	if f.path != Stdout {
		_ = f.file.Close() // Commit may have closed it.
	}
	if f.target != "" {
		_ = os.Remove(f.file.Name()) // Commit may have renamed it.
	}
}

// Write creates a file, has write fill it, and commits it. If write fails, any earlier file stays as it was.
func Write(path string, write func(io.Writer) error) error {
	f, err := Create(path)
	if err != nil {
		return err
	}
	if err := write(f); err != nil {
		f.Discard()
		if errors.Is(err, fault.ErrInput) {
			return fault.Place(path, err)
		}
		return f.explain(err)
	}
	return f.Commit()
}
