package document

import (
	"bytes"
	"encoding/json"
	"fmt"

	"github.com/epigpu/epigpu/internal/base/fault"
)

// ParseJSON reads the content of the named file. A key whose value is null counts as absent.
func ParseJSON(file string, content []byte) (*Node, error) {
	root, err := parseJSON(file, content)
	if err == nil && (root == nil || root.Kind != Table) {
		err = fault.At(file, "expected a JSON object")
	}
	return root, err
}

// ParseJSONValue is ParseJSON for a value of any kind but null.
func ParseJSONValue(where string, content []byte) (*Node, error) {
	value, err := parseJSON(where, content)
	if err == nil && value == nil {
		err = fault.At(where, "expected a value, not null")
	}
	return value, err
}

func parseJSON(file string, content []byte) (*Node, error) {
	if err := json.Unmarshal(content, new(json.RawMessage)); err != nil {
		return nil, fault.At(file, "not valid JSON: %v", err)
	}
	r := jsonReader{
		lineCounter: lineCounter{file: file, content: content},
		decoder:     json.NewDecoder(bytes.NewReader(content)),
	}
	r.decoder.UseNumber()
	root, err := r.readValue("", 0)
	return root, fault.Place(file, err)
}

// A jsonReader builds the tree token by token, since decoding into a map would lose the order and the lines of keys.
type jsonReader struct {
	lineCounter
	decoder *json.Decoder
}

// readValue reads the next value, whose key is name. It returns nil for null.
func (r *jsonReader) readValue(name string, depth int) (*Node, error) {
	token, err := r.decoder.Token()
	if err != nil || token == nil {
		return nil, err
	}
	n := &Node{Kind: Literal, Name: name, Where: r.place(int(r.decoder.InputOffset()), name)}
	switch token := token.(type) {
	case string:
		n.Kind = String
		n.Text = token
	case json.Delim:
		n.Kind = List
		if token == '{' {
			n.Kind = Table
		}
		return n, r.readItems(n, depth+1)
	default:
		n.Text = fmt.Sprint(token)
	}
	return n, nil
}

// readItems reads the members of an object or the elements of an array, and then its closing bracket.
func (r *jsonReader) readItems(n *Node, depth int) error {
	if depth > maxDepth {
		return n.Errorf("nested past the limit of %d levels", maxDepth)
	}
	for r.decoder.More() {
		var name string
		if n.Kind == Table {
			token, err := r.decoder.Token()
			if err != nil {
				return err
			}
			name, _ = token.(string)
			if n.Get(name) != nil {
				return n.Errorf("the key %q stands twice", name)
			}
		}
		item, err := r.readValue(name, depth)
		if err != nil {
			return err
		}
		if item != nil {
			n.Items = append(n.Items, item)
		}
	}
	_, err := r.decoder.Token()
	return err
}

// MarshalJSON writes the tree, keeping the order of keys.
func (n *Node) MarshalJSON() ([]byte, error) {
	switch n.Kind {
	case String:
		return json.Marshal(n.Text)
	case Literal:
		return []byte(n.Text), nil
	case List:
		if len(n.Items) == 0 {
			return []byte("[]"), nil // A nil slice would be written as null.
		}
		return json.Marshal(n.Items)
	}
	var entries [][]byte
	for _, item := range n.Items {
		name, err := json.Marshal(item.Name)
		if err != nil {
			return nil, err
		}
		value, err := item.MarshalJSON()
		if err != nil {
			return nil, err
		}
		entries = append(entries, fmt.Appendf(nil, "%s:%s", name, value))
	}
	return fmt.Appendf(nil, "{%s}", bytes.Join(entries, []byte(","))), nil
}
