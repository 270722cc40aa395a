// Package fault tells mistakes in what a user gave from failures of the machine.
// The command exits with 2 for the first kind and 1 for the second.
package fault

import (
	"errors"
	"fmt"
	"io/fs"
	"strings"

	"github.com/agnivade/levenshtein"
)

// ErrInput matches, through errors.Is, every error that this package makes.
var ErrInput = errors.New("bad input")

type input struct {
	where, message string
}

func (e input) Error() string {
	if e.where == "" {
		return e.message
	}
	return e.where + ": " + e.message
}

func (input) Is(target error) bool { return target == ErrInput }

// At reports a mistake at a place: a flag, a file, or a file and line.
func At(where, format string, args ...any) error {
	return input{where, fmt.Sprintf(format, args...)}
}

// New reports a mistake whose place the caller does not know.
func New(format string, args ...any) error { return At("", format, args...) }

// Place makes err a mistake at where, unless it already has a place. Nil stays nil.
func Place(where string, err error) error {
	if err == nil {
		return nil
	}
	if known, ok := errors.AsType[input](err); ok && known.where != "" {
		return err
	}
	if path, ok := errors.AsType[*fs.PathError](err); ok {
		err = path.Err
	}
	return input{where, err.Error()}
}

// Move is Place, but it replaces any place that err has.
func Move(where string, err error) error {
	if known, ok := errors.AsType[input](err); ok {
		return input{where, known.message}
	}
	return Place(where, err)
}

// Line names a line of a file.
func Line(file string, line int) string { return fmt.Sprintf("%s:%d", file, line) }

// Nearest returns the choice that word is most likely a misspelling of, or "".
func Nearest(word string, choices []string) string {
	word = strings.ToLower(word)
	best, least := "", len(word)/3+2
	for _, choice := range choices {
		lower := strings.ToLower(choice)
		distance := levenshtein.ComputeDistance(word, lower)
		if len(word) >= 4 && distance > 2 && strings.Contains(lower, word) {
			distance = 2
		}
		if distance < least && distance < max(len(word), len(lower)) {
			best, least = choice, distance
		}
	}
	return best
}

// Suggest ends a message about an unknown word: with the nearest choice, or else with all of them.
func Suggest(word string, choices []string) string {
	if near := Nearest(word, choices); near != "" {
		return fmt.Sprintf("; did you mean %s?", near)
	}
	if len(choices) == 0 {
		return ""
	}
	const most = 40
	if len(choices) > most {
		return "; choose from " + strings.Join(choices[:most], ", ") + ", ..."
	}
	return "; choose from " + strings.Join(choices, ", ")
}
