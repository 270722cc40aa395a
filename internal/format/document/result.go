package document

import (
	"encoding/json"
	"os"

	"github.com/epigpu/epigpu/internal/base/fault"
	"github.com/epigpu/epigpu/internal/base/memory"
	"github.com/epigpu/epigpu/internal/format/text"
)

// maxResultBytes is the limit on the JSON of a result, which has an entry for each city.
const maxResultBytes = 1 << 30

// ReadResultFile is ReadFile for a file that may be the JSON result of a run. A result can be far larger than
// MaxBytes. Only the digest and the scenario of such a file are kept, as they are all that running it again needs.
func ReadResultFile(path string) (*Node, error) {
	root, readErr := ReadFile(path)
	if readErr == nil {
		return root, nil
	}
	info, err := os.Stat(path)
	if err != nil || info.Size() <= MaxBytes || info.Size() > maxResultBytes {
		return root, readErr
	}
	const copies = 4 // The buffer is copied as it grows.
	if err := memory.Check(copies * int(info.Size())); err != nil {
		return nil, fault.Place(path, err)
	}
	result, isResult := readLargeResult(path)
	if !isResult {
		return nil, readErr
	}
	scenario, err := ParseJSON(path+": scenario", result.Scenario)
	return NewTable().Put("digest", Text(result.Digest)).Put("scenario", scenario), err
}

// A largeResult is what is kept of a result that is too large to read as a tree.
type largeResult struct {
	Digest   string          `json:"digest"`
	Scenario json.RawMessage `json:"scenario"`
}

func readLargeResult(path string) (result largeResult, isResult bool) {
	content, err := text.ReadFile(path, maxResultBytes)
	if err != nil {
		return result, false
	}
	if err := json.Unmarshal(content, &result); err != nil {
		return result, false
	}
	return result, result.Digest != "" && result.Scenario != nil && len(result.Scenario) <= MaxBytes
}
