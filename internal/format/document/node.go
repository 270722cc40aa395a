// Package document is the typed tree that TOML files, JSON files and flags are all read into, so that one
// piece of code interprets a key wherever it was given. Each value remembers where that was.
package document

import (
	"slices"
	"strconv"
	"strings"

	"github.com/epigpu/epigpu/internal/base/fault"
	"github.com/epigpu/epigpu/internal/format/text"
)

// A Kind is the shape of a value.
type Kind int

// The kinds of value.
const (
	// A String is text, which may still spell a number.
	String Kind = iota
	// A Literal is a number, true or false.
	Literal
	List
	Table
)

// A Node is a value in a document: a string, a literal, a list or a table.
type Node struct {
	Kind Kind
	// Name is the value's key, if it is in a table.
	Name string
	// Text is the content of a string, or the spelling of a literal.
	Text string
	// Items are the elements of a list or the entries of a table, in the order in which they were given.
	Items []*Node
	// Where names the flag, or the file and line, that gave the value. Error messages start with it.
	Where string
}

func (n *Node) isScalar() bool { return n.Kind == String || n.Kind == Literal }

// Text makes a string.
func Text(s string) *Node { return &Node{Kind: String, Text: s} }

// Int makes a whole number.
func Int(n int) *Node { return &Node{Kind: Literal, Text: strconv.Itoa(n)} }

// Float makes a number.
func Float(v float64) *Node { return &Node{Kind: Literal, Text: text.FormatFloat(v)} }

// Bool makes true or false.
func Bool(b bool) *Node { return &Node{Kind: Literal, Text: strconv.FormatBool(b)} }

// Texts makes a list of strings.
func Texts(items []string) *Node {
	list := &Node{Kind: List}
	for _, item := range items {
		list.Items = append(list.Items, Text(item))
	}
	return list
}

// NewTable makes an empty table.
func NewTable() *Node { return &Node{Kind: Table} }

// Put adds a value under a name, unless the value is nil or an empty list or table. It returns n.
func (n *Node) Put(name string, value *Node) *Node {
	if value != nil && (value.isScalar() || len(value.Items) > 0) {
		value.Name = name
		n.Items = append(n.Items, value)
	}
	return n
}

// Get returns the value of a table under a name, or nil.
func (n *Node) Get(name string) *Node {
	for _, item := range n.Items {
		if item.Name == name {
			return item
		}
	}
	return nil
}

// LocateAsFlag makes a flag the place of a value and of all that it holds. The entry I of the flag --init is at "--init I".
func (n *Node) LocateAsFlag(flag string) {
	n.Where = flag
	for _, item := range n.Items {
		item.LocateAsFlag(strings.TrimSpace(flag + " " + item.Name))
	}
}

// Errorf reports a mistake in this value.
func (n *Node) Errorf(format string, args ...any) error { return fault.At(n.Where, format, args...) }

// Scalar returns the text of a single value.
func (n *Node) Scalar() (string, error) {
	if !n.isScalar() {
		return "", n.Errorf("expected a single value, not a list or table")
	}
	return n.Text, nil
}

// Parse interprets a single value, and gives any error the value's place.
func Parse[T any](n *Node, parse func(string) (T, error)) (value T, err error) {
	s, err := n.Scalar()
	if err == nil {
		value, err = parse(s)
	}
	return value, fault.Place(n.Where, err)
}

// Elements returns the items of a list. Anything else is a list of one, and nil a list of none.
func (n *Node) Elements() []*Node {
	switch {
	case n == nil:
		return nil
	case n.Kind == List:
		return n.Items
	}
	return []*Node{n}
}

// Strings returns the texts of Elements.
func (n *Node) Strings() (items []string, err error) {
	for _, item := range n.Elements() {
		s, err := item.Scalar()
		if err != nil {
			return nil, err
		}
		items = append(items, s)
	}
	return items, nil
}

// Expect checks that n is a table that has all the required keys, and that any other key is one of the optional ones.
func (n *Node) Expect(required []string, optional ...string) error {
	if n.Kind != Table {
		return n.Errorf("expected a table")
	}
	known := slices.Concat(required, optional)
	for _, item := range n.Items {
		if !slices.Contains(known, item.Name) {
			return item.Errorf("unknown key%s", fault.Suggest(item.Name, known))
		}
	}
	for _, name := range required {
		if n.Get(name) == nil {
			return n.Errorf("the key %q is missing", name)
		}
	}
	return nil
}

// CheckVersion checks that a file's top table states a format version that this program reads.
func (n *Node) CheckVersion(newest int) error {
	stated := n.Get("version")
	if stated == nil {
		return n.Errorf("the file states no version; add the line: version = %d", newest)
	}
	version, err := Parse(stated, text.Int)
	if err == nil && (version < 1 || version > newest) {
		return stated.Errorf("this epigpu reads version %d, not %d", newest, version)
	}
	return err
}
