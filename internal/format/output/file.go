// Package output writes files whole or not at all.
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
	// target is where the temporary file goes. It is empty for a device or a pipe, which is written directly.
	target string
}

// Check reports, before any work is done, a path that cannot be written.
func Check(path string) error {
	if _, special := resolve(path); special {
		return nil // opening a pipe would wait for its reader, and closing it would end the reader's input
	}
	f, err := Create(path)
	if err != nil {
		return fault.New("%v", err)
	}
	f.Discard()
	return nil
}

// resolve follows links, and reports whether the path leads to something that cannot be replaced.
func resolve(path string) (target string, special bool) {
	if info, err := os.Stat(path); path == Stdout || err == nil && !info.Mode().IsRegular() && !info.IsDir() {
		return path, true
	}
	if target, err := filepath.EvalSymlinks(path); err == nil {
		return target, false
	}
	return path, false
}

// Same reports whether two paths lead to one file, or would.
func Same(a, b string) bool {
	absolute := func(path string) string {
		path, _ = resolve(path)
		folder, _ := resolve(filepath.Dir(path))
		if full, err := filepath.Abs(filepath.Join(folder, filepath.Base(path))); err == nil {
			return full
		}
		return path
	}
	return a != os.DevNull && absolute(a) == absolute(b)
}

// Create starts a file.
func Create(path string) (f *File, err error) {
	f = &File{path: path, file: os.Stdout}
	if target, special := resolve(path); !special {
		f.target = target
		f.file, err = createBeside(target)
	} else if path != Stdout {
		f.file, err = os.OpenFile(path, os.O_WRONLY, 0)
	}
	if err != nil {
		return nil, f.explain(err)
	}
	f.pipe.to = f.file
	f.Writer = bufio.NewWriterSize(&f.pipe, 1<<16)
	return f, nil
}

func createBeside(target string) (*os.File, error) {
	mode := fs.FileMode(0o666)
	switch info, err := os.Stat(target); {
	case target == "":
		return nil, errors.New("the path is empty")
	case err == nil && info.IsDir(), os.IsPathSeparator(target[len(target)-1]):
		return nil, errors.New("it is a folder")
	case err == nil:
		// A rename would replace even a file that the user has made read-only.
		probe, err := os.OpenFile(target, os.O_WRONLY, 0)
		if err != nil {
			return nil, err
		}
		mode, _ = info.Mode().Perm(), probe.Close()
	case !errors.Is(err, fs.ErrNotExist):
		return nil, err
	}
	name := filepath.Join(filepath.Dir(target), fmt.Sprintf("%s%016x.tmp", temporaryPrefix(target), rand.Uint64()))
	return os.OpenFile(name, os.O_WRONLY|os.O_CREATE|os.O_EXCL, mode)
}

func temporaryPrefix(target string) string {
	return fmt.Sprintf(".epigpu-%08x-", crc32.ChecksumIEEE([]byte(filepath.Base(target))))
}

// Tidy removes what a killed process left of its attempts to write a file.
func Tidy(path string) {
	target, _ := resolve(path)
	entries, _ := os.ReadDir(filepath.Dir(target)) // litter is no reason to stop
	for _, entry := range entries {
		if strings.HasPrefix(entry.Name(), temporaryPrefix(target)) {
			_ = os.Remove(filepath.Join(filepath.Dir(target), entry.Name()))
		}
	}
}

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
		_ = f.file.Close() // it may be closed already
	}
	if f.target != "" {
		_ = os.Remove(f.file.Name()) // or renamed
	}
}

// Write makes a file in one go.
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
