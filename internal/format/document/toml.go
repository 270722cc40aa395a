package document

import (
	"errors"
	"strings"

	"github.com/pelletier/go-toml/v2"
	"github.com/pelletier/go-toml/v2/unstable"

	"github.com/epigpu/epigpu/internal/base/fault"
)

// ParseTOML reads the content of the named file.
func ParseTOML(file string, content []byte) (*Node, error) {
	// The text is read twice. The library's decoder enforces TOML's rules about repeated keys, but only its
	// parser tells the order and the lines of the keys.
	if err := toml.Unmarshal(content, new(map[string]any)); err != nil {
		where := file
		if located, ok := errors.AsType[*toml.DecodeError](err); ok {
			line, _ := located.Position()
			where = fault.Line(file, line)
		}
		return nil, fault.At(where, "not valid TOML: %s", strings.TrimPrefix(err.Error(), "toml: "))
	}
	r := tomlReader{lineCounter: lineCounter{file: file, content: content}}
	r.parser.Reset(content)
	root := &Node{Kind: Table, Where: file}
	table := root // Keys belong to the table of the last header.
	for r.parser.NextExpression() {
		expression := r.parser.Expression()
		switch expression.Kind {
		case unstable.KeyValue:
			r.fill(r.descend(table, expression), expression.Value())
		case unstable.ArrayTable:
			list := r.descend(root, expression)
			table = &Node{Kind: Table, Where: r.where}
			list.Kind = List
			list.Items = append(list.Items, table)
		default:
			table = r.descend(root, expression)
		}
	}
	return root, fault.Place(file, r.parser.Error())
}

type tomlReader struct {
	lineCounter
	parser unstable.Parser
	// where is the place of the last key that was read.
	where string
}

// descend follows a dotted key from a table, making the tables that are missing. A key that passes through an
// array of tables means its last table.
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

// fill gives a node the kind and the content of a parsed value. Dates and times become strings.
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
		n.Kind = String
		n.Text = string(value.Data)
	}
}
