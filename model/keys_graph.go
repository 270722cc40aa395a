package model

import (
	"slices"
	"strings"

	"github.com/epigpu/epigpu/internal/base/fault"
	"github.com/epigpu/epigpu/internal/format/document"
	"github.com/epigpu/epigpu/model/network"
)

var (
	graphKeys      = names(graphFileKeys)
	nodeSourceHelp = keyHelp{"NODE", "an initial case: an id, a label or degree=K; repeatable (default a random node)"}
)

var graphFileKeys = []key{
	{
		Key: flagKey("graph", "FILE|SPEC", "a file, or a generator such as regular:n=1000,k=3; the others are "+
			"er:n,m|p ba:n,m ws:n,k,p powerlaw:n,exponent complete:n grid:side helix:side cities:n").input(),
		read: func(s *Scenario, n *document.Node) (err error) {
			s.Graph, err = document.Parse(n, parsePath)
			if !network.IsGenerator(s.Graph) {
				s.Graph = within(s.folder, s.Graph)
			}
			return err
		},
		readOne: func(s *Scenario, n *document.Node) error {
			if !network.IsGenerator(s.Graph) {
				return n.Errorf("only a generated graph has parts; give one with --graph")
			}
			name, list, _ := strings.Cut(s.Graph, ":")
			pairs := slices.DeleteFunc(strings.Split(list, ","), func(pair string) bool {
				return pair == "" || strings.HasPrefix(pair, n.Name+"=")
			})
			pairs = append(pairs, n.Name+"="+n.Text)
			s.Graph = name + ":" + strings.Join(pairs, ",")
			return nil
		},
		write: func(s *Scenario) *document.Node { return textIfAny(s.Graph) },
		file: func(s *Scenario) *string {
			if network.IsGenerator(s.Graph) {
				return nil
			}
			return &s.Graph
		},
	},
	field(flagKey("format", "KIND", "the kind of table, if that is unclear: edges, matrix or adjacency"),
		func(s *Scenario) *string { return &s.Format }, oneOf("edges", "matrix", "adjacency"), document.Text),
	words(flagKey("columns", "A,B[,W]", "an edge list's node and weight columns, by name or number from 1"), func(s *Scenario) *[]string { return &s.Columns }),
	field(flagKey("weight-attr", "NAME", "the weights' attribute or column (default weight, value, or third)"),
		func(s *Scenario) *string { return &s.WeightAttr }, verbatim, document.Text),
	field(flagKey("header", "yes|no", "whether a table has a header row, if that is unclear"),
		func(s *Scenario) *string { return &s.Header }, oneOf("yes", "no"), document.Text),
	field(flagKey("decimal", "point|comma", "the decimal mark, if that is unclear"),
		func(s *Scenario) *string { return &s.Decimal }, oneOf("point", "comma"), document.Text),
	toggle("undirected", "let every edge go both ways, whatever the file says or suggests", func(s *Scenario) *bool { return &s.Undirected }),
}

var directedKey = toggle("directed", "let every edge go one way, even if the file does not say so", func(s *Scenario) *bool { return &s.Directed })

func textIfAny(s string) *document.Node {
	if s == "" {
		return nil
	}
	return document.Text(s)
}

// readWords reads a list, or a text divided by commas.
func readWords(n *document.Node) (words []string, err error) {
	words, err = n.Strings()
	if n.Kind != document.List && err == nil {
		words = strings.Split(words[0], ",")
	}
	for i := range words {
		words[i] = strings.TrimSpace(words[i])
		if words[i] == "" {
			return nil, fault.New("an item of the list is empty")
		}
	}
	return words, err
}

// words makes the key of a list of words.
func words(k Key, at func(*Scenario) *[]string) key {
	return key{
		Key: k,
		read: func(s *Scenario, n *document.Node) (err error) {
			*at(s), err = readWords(n)
			return err
		},
		write: func(s *Scenario) *document.Node { return document.Texts(*at(s)) },
	}
}
