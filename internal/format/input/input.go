// Package input opens what readers read: a file on disk, or its content in memory.
package input

import (
	"bytes"
	"errors"
	"io"
	"os"
	"strings"
)

// A File is something to read.
type File struct {
	// Name is the path, and is what messages call the file.
	Name string
	// Content, if it is not nil, is read in place of the file at that path.
	Content []byte
}

// Path returns the file at a path.
func Path(path string) File { return File{Name: path} }

// MemoryName returns the name that stands for an input in memory, where a path would.
func MemoryName(label string) string { return "<" + label + ">" }

// IsMemoryName reports whether a name is one that MemoryName makes.
func IsMemoryName(name string) bool {
	return strings.HasPrefix(name, "<") && strings.HasSuffix(name, ">")
}

var errNotInMemory = errors.New("this was given in memory and not as a file, so it must be given again")

// A Reader is a file that is open.
type Reader struct {
	io.Reader
	// Size is in bytes. That of a pipe is -1.
	Size int64
	file *os.File
}

// Close releases the file. That cannot lose anything, as it was only read.
func (r *Reader) Close() {
	if r.file != nil {
		_ = r.file.Close()
	}
}

// Open starts reading.
func (f File) Open() (*Reader, error) {
	if f.Content != nil {
		return &Reader{Reader: bytes.NewReader(f.Content), Size: int64(len(f.Content))}, nil
	}
	file, err := os.Open(f.Name)
	if err != nil {
		if IsMemoryName(f.Name) {
			err = errNotInMemory
		}
		return nil, err
	}
	r := &Reader{Reader: file, Size: -1, file: file}
	if info, err := file.Stat(); err == nil && info.Mode().IsRegular() {
		r.Size = info.Size()
	}
	return r, nil
}

// CanBeReadTwice reports whether the file is there, and is no pipe.
func (f File) CanBeReadTwice() bool {
	if f.Content != nil {
		return true
	}
	info, err := os.Stat(f.Name)
	return err == nil && info.Mode().IsRegular()
}
