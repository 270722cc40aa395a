package network

import (
	"bufio"
	"bytes"
	"strings"

	"github.com/epigpu/epigpu/internal/format/text"
)

// In the format of the Large Graph Layout program, which igraph writes, a line "# NODE" starts each node. A line
// for each neighbor follows, perhaps with a weight.

// isLGL tells that from an edge list with comments: its "comments" name nodes that the other lines name too.
func isLGL(head []byte) bool {
	head = head[:bytes.LastIndexByte(head, '\n')+1]
	neighbors := map[string]bool{}
	nodes := 0
	named := 0
	weighted := false
	for line := range strings.Lines(string(head)) {
		switch words := strings.Fields(line); {
		case len(words) == 0:
		case strings.ContainsAny(line, ",;|"): // it is a table
			return false
		case len(words) == 2 && words[0] == "#":
			nodes++
			if neighbors[words[1]] {
				named++
			}
		case nodes > 0 && words[0][0] != '#' && (len(words) == 1 || len(words) == 2 && text.IsNumber(words[1])):
			neighbors[words[0]] = true
			weighted = weighted || len(words) == 2
		default:
			return false
		}
	}
	// Lines of one word can be no edge list.
	return len(neighbors) > 0 && (!weighted || named > 0 && 4*named >= nodes-1)
}

func (b *builder) readLGL(r *bufio.Reader) error {
	lines, from := bufio.NewScanner(r), 0
	for line := 1; lines.Scan(); line++ {
		switch words := strings.Fields(lines.Text()); {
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
