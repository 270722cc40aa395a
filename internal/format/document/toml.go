package document

import (
	"bytes"
	"errors"
	"strings"

	"github.com/pelletier/go-toml/v2"
	"github.com/pelletier/go-toml/v2/unstable"

	"github.com/epigpu/epigpu/internal/base/fault"
	"github.com/epigpu/epigpu/internal/format/text"
)

// Limits of a document.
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

// ParseTOML reads the content of the named file.
func ParseTOML(file string, content []byte) (*Node, error) {
	// The decoder knows TOML's rules about repeated keys, and the parser knows the lines.
	if err := toml.Unmarshal(content, new(map[string]any)); err != nil {
		where := file
		if located, ok := errors.AsType[*toml.DecodeError](err); ok {
			line, _ := located.Position()
			where = fault.Line(file, line)
		}
		return nil, fault.At(where, "not valid TOML: %s", strings.TrimPrefix(err.Error(), "toml: "))
	}
	r := tomlReader{lines: lines{file: file, content: content}}
	r.parser.Reset(content)
	root := &Node{Kind: Table, Where: file}
	table := root
	for r.parser.NextExpression() {
		switch expression := r.parser.Expression(); expression.Kind {
		case unstable.KeyValue:
			r.fill(r.descend(table, expression), expression.Value())
		case unstable.ArrayTable:
			list := r.descend(root, expression)
			table = &Node{Kind: Table, Where: r.where}
			list.Kind, list.Items = List, append(list.Items, table)
		default:
			table = r.descend(root, expression)
		}
	}
	return root, fault.Place(file, r.parser.Error())
}

type tomlReader struct {
	lines
	parser unstable.Parser
	where  string // of the last key read
}

// descend follows a dotted key from a table, making the tables that are missing.
func (r *tomlReader) descend(from *Node, expression *unstable.Node) *Node {
	for key := expression.Key(); key.Next(); {
		if from.Kind == List {
			from = from.Items[len(from.Items)-1]
		}
		name := string(key.Node().Data)
		r.where = r.place(int(key.Node().Raw.Offset), name)
		next := from.Get(name)
		if next == nil {
			next = &Node{Kind: Table, Name: name, Where: r.where}
			from.Items = append(from.Items, next)
		}
		from = next
	}
	return from
}

func (r *tomlReader) fill(n *Node, value *unstable.Node) {
	switch value.Kind {
	case unstable.InlineTable:
		n.Kind = Table
		for entry := value.Children(); entry.Next(); {
			r.fill(r.descend(n, entry.Node()), entry.Node().Value())
		}
	case unstable.Array:
		n.Kind = List
		for element := value.Children(); element.Next(); {
			item := &Node{Where: n.Where}
			r.fill(item, element.Node())
			n.Items = append(n.Items, item)
		}
	case unstable.Integer, unstable.Float, unstable.Bool:
		n.Kind = Literal
		n.Text = strings.ReplaceAll(string(value.Data), "_", "")
	default:
		n.Kind, n.Text = String, string(value.Data)
	}
}

// lines turns offsets, which must come in order, into places.
type lines struct {
	file           string
	content        []byte
	offset, breaks int
}

func (l *lines) place(offset int, key string) string {
	if offset > l.offset {
		l.breaks += bytes.Count(l.content[l.offset:offset], []byte("\n"))
		l.offset = offset
	}
	if key == "" {
		return fault.Line(l.file, l.breaks+1)
	}
	return fault.Line(l.file, l.breaks+1) + ": " + key
}
