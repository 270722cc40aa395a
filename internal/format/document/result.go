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

// ReadResultFile is ReadFile for what may be a result. Of one that is past MaxBytes, it keeps only the digest and the scenario.
func ReadResultFile(path string) (*Node, error) {
	root, tooLarge := ReadFile(path)
	info, err := os.Stat(path)
	if tooLarge == nil || err != nil || info.Size() <= MaxBytes || info.Size() > maxResultBytes {
		return root, tooLarge
	}
	const copies = 4 // as the text grows
	if err := memory.Check(copies * int(info.Size())); err != nil {
		return nil, fault.Place(path, err)
	}
	var kept struct {
		Digest   string          `json:"digest"`
		Scenario json.RawMessage `json:"scenario"`
	}
	content, err := text.ReadFile(path, maxResultBytes)
	if err != nil || json.Unmarshal(content, &kept) != nil || kept.Digest == "" || kept.Scenario == nil || len(kept.Scenario) > MaxBytes {
		return nil, tooLarge
	}
	scenario, err := ParseJSON(path+": scenario", kept.Scenario)
	return NewTable().Put("digest", Text(kept.Digest)).Put("scenario", scenario), err
}
