package document

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
)

// TOML writes a table. Lists of tables, and tables that hold one, get headers; the rest goes inline.
func (n *Node) TOML() string {
	var out strings.Builder
	n.writeTable(&out, "")
	return out.String()
}

func (n *Node) isTableList() bool {
	return n.Kind == List && len(n.Items) > 0 && n.Items[0].Kind == Table
}

func (n *Node) needsHeader() bool {
	return n.isTableList() || n.Kind == Table && slices.ContainsFunc(n.Items, (*Node).needsHeader)
}

// writeTable writes the inline entries first, since TOML gives any key below a header to that header's table.
// prefix is the dotted key of n, with its last dot.
func (n *Node) writeTable(out *strings.Builder, prefix string) {
	for _, item := range n.Items {
		if !item.needsHeader() {
			fmt.Fprintf(out, "%s = %s\n", tomlKey(item.Name), item.inline())
		}
	}
	for _, item := range n.Items {
		if !item.needsHeader() {
			continue
		}
		name := prefix + tomlKey(item.Name)
		header := "[" + name + "]"
		if item.Kind == List {
			header = "[[" + name + "]]"
		}
		for _, table := range item.Elements() {
			fmt.Fprintf(out, "\n%s\n", header)
			table.writeTable(out, name+".")
		}
	}
}

// inline returns the TOML of a value on one line.
func (n *Node) inline() string {
	var parts []string
	for _, item := range n.Items {
		if n.Kind == Table {
			parts = append(parts, tomlKey(item.Name)+" = "+item.inline())
		} else {
			parts = append(parts, item.inline())
		}
	}
	switch n.Kind {
	case Table:
		return "{ " + strings.Join(parts, ", ") + " }"
	case List:
		return "[" + strings.Join(parts, ", ") + "]"
	case String:
		return quote(n.Text)
	default:
		return n.Text
	}
}

var bareKey = regexp.MustCompile(`^[A-Za-z0-9_-]+$`)

// tomlKey quotes a key, unless TOML allows it bare.
func tomlKey(name string) string {
	if bareKey.MatchString(name) {
		return name
	}
	return quote(name)
}

// quote returns a TOML basic string. It escapes a byte-order mark too, which package text would drop on reading.
func quote(s string) string {
	var out strings.Builder
	for _, r := range s {
		switch {
		case r == '"' || r == '\\':
			out.WriteString(`\` + string(r))
		case r < ' ' || r == 0x7F || r == 0xFEFF:
			fmt.Fprintf(&out, `\u%04X`, r)
		default:
			out.WriteRune(r)
		}
	}
	return `"` + out.String() + `"`
}
