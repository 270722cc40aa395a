package document

import "strings"

// Pairs returns the entries of a table, or of its spelling on a command line: "I=20,R=10%".
// It refuses a name that stands twice.
func (n *Node) Pairs() ([]*Node, error) {
	if n.Kind == Table {
		return n.Items, nil
	}
	table := NewTable()
	for _, element := range n.Elements() {
		s, err := element.Scalar()
		if err != nil {
			return nil, err
		}
		for pair := range strings.SplitSeq(s, ",") {
			name, value, found := strings.Cut(pair, "=")
			name = strings.TrimSpace(name)
			if !found || name == "" {
				return nil, n.Errorf("expected NAME=VALUE, not %q", pair)
			}
			if table.Get(name) != nil {
				return nil, n.Errorf("%s is given twice", name)
			}
			table.Put(name, &Node{Kind: String, Text: strings.TrimSpace(value), Where: n.Where + " " + name})
		}
	}
	return table.Items, nil
}
