package model

import (
	"bytes"
	"os"

	"github.com/epigpu/epigpu/internal/format/text"
)

// These are the values of [Scenario.Rules], which says which release's behavior a scenario follows.
const (
	// FirstRules read files, count cases and take the default time step as the first release did. Work that
	// the first release stored is finished under these rules, so that its results stay the same.
	FirstRules = 1
	// PresentRules are the default.
	PresentRules = 2
)

// lacksRules reports whether a stored scenario fails to record its rules, in a model for which they make a difference.
func (s *Scenario) lacksRules() bool {
	m, _ := Describe(s.Model) // The scenario has been read, so its model is known.
	return m.lacksRules != nil && m.lacksRules(s)
}

// isSavedWindow reports whether a scenario file was saved from the window, which starts it with a comment on its digest.
func isSavedWindow(path string) bool {
	const promise = "# epigpu run on this file gives the digest"
	info, err := os.Stat(path)
	if err != nil || !info.Mode().IsRegular() {
		return false // A pipe cannot be read twice.
	}
	head, _ := text.ReadFile(path, len(promise)) // A longer file is an error, but its start is still returned.
	return bytes.HasPrefix(head, []byte(promise))
}
