package model

import (
	"bytes"
	"os"

	"github.com/epigpu/epigpu/internal/format/text"
)

// The rules that a scenario can follow.
const (
	// FirstRules read files, count cases and take the default time step as the first release did. Work that
	// was stored then ends under the rules that it began with, and its results repeat.
	FirstRules = 1
	// PresentRules are the default.
	PresentRules = 2
)

// lacksRules reports whether a stored scenario does not say how it was run, in a model whose rules have changed.
func (s *Scenario) lacksRules() bool {
	m, _ := Describe(s.Model) // it has been read, so the model is known
	return m.lacksRules != nil && m.lacksRules(s)
}

// isSavedWindow reports whether a scenario file starts with the promise of a digest, as the window writes it.
func isSavedWindow(path string) bool {
	const promise = "# epigpu run on this file gives the digest"
	if info, err := os.Stat(path); err != nil || !info.Mode().IsRegular() {
		return false // a pipe cannot be read twice
	}
	head, _ := text.ReadFile(path, len(promise)) // a longer file is an error, and gives its start all the same
	return bytes.HasPrefix(head, []byte(promise))
}
