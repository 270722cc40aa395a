// Package fault tells mistakes in what a user gave from failures of the machine.
// The command exits with 2 for the first kind and 1 for the second.
package fault

import (
	"errors"
	"fmt"
	"io/fs"
)

// ErrInput matches, through errors.Is, every error that this package makes.
var ErrInput = errors.New("bad input")

// An inputError is a mistake in what the user gave. Its place, where, is empty if it is not known.
type inputError struct {
	where, message string
}

func (e inputError) Error() string {
	if e.where == "" {
		return e.message
	}
	return e.where + ": " + e.message
}

func (inputError) Is(target error) bool { return target == ErrInput }

// At reports a mistake at a place: a flag, a file, or a file and line.
func At(where, format string, args ...any) error {
	return inputError{where, fmt.Sprintf(format, args...)}
}

// New reports a mistake whose place the caller does not know.
func New(format string, args ...any) error { return At("", format, args...) }

// Place makes err a mistake at where, unless it already has a place. Nil stays nil.
func Place(where string, err error) error {
	if err == nil {
		return nil
	}
	if known, ok := errors.AsType[inputError](err); ok && known.where != "" {
		return err
	}
	if path, ok := errors.AsType[*fs.PathError](err); ok {
		err = path.Err // The place names the file, so the message need not.
	}
	return inputError{where, err.Error()}
}

// Move is Place, but it replaces any place that err has.
func Move(where string, err error) error {
	if known, ok := errors.AsType[inputError](err); ok {
		return inputError{where, known.message}
	}
	return Place(where, err)
}

// Line returns the place that is a line of a file.
func Line(file string, line int) string { return fmt.Sprintf("%s:%d", file, line) }
