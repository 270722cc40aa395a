package network

import (
	"bufio"
	"bytes"
	"strings"

	"github.com/epigpu/epigpu/internal/format/text"
)

// In the format of the Large Graph Layout program, which igraph writes, a line "# NODE" starts each node. A line
// for each neighbor follows, perhaps with a weight.

// isLGL tells that format from an edge list with comments. In LGL, what look like comments name nodes that the
// other lines name too.
func isLGL(head []byte) bool {
	head = head[:bytes.LastIndexByte(head, '\n')+1]
	neighbors := map[string]bool{}
	nodes := 0
	// knownNodes counts the nodes that an earlier line has named as a neighbor.
	knownNodes := 0
	weighted := false
	for line := range strings.Lines(string(head)) {
		words := strings.Fields(line)
		switch {
		case len(words) == 0:
		case strings.ContainsAny(line, ",;|"):
			return false // The file is a table.
		case len(words) == 2 && words[0] == "#":
			nodes++
			if neighbors[words[1]] {
				knownNodes++
			}
		case nodes > 0 && isLGLNeighbor(words):
			neighbors[words[0]] = true
			weighted = weighted || len(words) == 2
		default:
			return false
		}
	}
	if !weighted {
		return len(neighbors) > 0 // Lines of one word can be no edge list.
	}
	return knownNodes > 0 && 4*knownNodes >= nodes-1
}

// isLGLNeighbor recognizes a name, alone or with a weight.
func isLGLNeighbor(words []string) bool {
	if strings.HasPrefix(words[0], "#") {
		return false
	}
	return len(words) == 1 || len(words) == 2 && text.IsNumber(words[1])
}

func (b *builder) readLGL(r *bufio.Reader) error {
	lines := bufio.NewScanner(r)
	line := 0
	from := 0
	for lines.Scan() {
		line++
		words := strings.Fields(lines.Text())
		switch {
		case len(words) == 0:
		case len(words) > 2 || words[0] == "#" && len(words) == 1:
			return b.errorf(line, `in LGL, a line is "# NODE", or a neighbor and perhaps its weight`)
		case words[0] == "#":
			from = b.node(words[1], line)
		default:
			weight := text.Row{Fields: words}.Field(1)
			if err := b.edge(from, b.node(words[0], line), weight, line); err != nil {
				return err
			}
		}
	}
	if b.options.Format == "" {
		b.note("this was read as LGL, in which a # starts each node's neighbors; --format edges reads it as an edge list")
	}
	return lines.Err()
}
