package document

import (
	"bytes"

	"github.com/epigpu/epigpu/internal/base/fault"
	"github.com/epigpu/epigpu/internal/format/text"
)

// These limit the size of a document's file, and how deep its JSON may be nested.
const (
	MaxBytes = 1 << 20
	maxDepth = 32
)

// ReadFile reads a TOML file, or a JSON file if it starts with a brace.
func ReadFile(path string) (*Node, error) {
	content, err := text.ReadFile(path, MaxBytes)
	if err != nil {
		return nil, err
	}
	if bytes.HasPrefix(bytes.TrimSpace(content), []byte("{")) {
		return ParseJSON(path, content)
	}
	return ParseTOML(path, content)
}

// A lineCounter turns offsets in a file into line numbers. The offsets must come in rising order.
type lineCounter struct {
	file    string
	content []byte
	// breaks is the number of line breaks before offset.
	offset, breaks int
}

// place names an offset as "file:line", or as "file:line: key" if there is a key.
func (c *lineCounter) place(offset int, key string) string {
	if offset > c.offset {
		c.breaks += bytes.Count(c.content[c.offset:offset], []byte("\n"))
		c.offset = offset
	}
	line := fault.Line(c.file, c.breaks+1)
	if key == "" {
		return line
	}
	return line + ": " + key
}
