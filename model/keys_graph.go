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
	nodeSourceHelp = [2]string{"NODE", "a first case: an id, a label or degree=K; repeatable (default a random node)"}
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
			pairs := slices.DeleteFunc(strings.Split(list, ","), func(pair string) bool { return pair == "" || strings.HasPrefix(pair, n.Name+"=") })
			s.Graph = name + ":" + strings.Join(append(pairs, n.Name+"="+n.Text), ",")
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
	field(flagKey("format", "KIND", "what a table holds, where that is unclear: edges, matrix or adjacency"), func(s *Scenario) *string { return &s.Format },
		func(s string) (string, error) { return s, checkChoice(s, []string{"edges", "matrix", "adjacency"}) }, document.Text),
	words(flagKey("columns", "A,B[,W]", "an edge list's ends and weight, by name or number from 1"), func(s *Scenario) *[]string { return &s.Columns }),
	field(flagKey("weight-attr", "NAME", "attribute or column of the weights (default weight, value, or the third)"),
		func(s *Scenario) *string { return &s.WeightAttr }, verbatim, document.Text),
	field(flagKey("header", "yes|no", "whether a table has one, where that is unclear"), func(s *Scenario) *string { return &s.Header },
		func(s string) (string, error) { return s, checkChoice(s, []string{"yes", "no"}) }, document.Text),
	field(flagKey("decimal", "point|comma", "the decimal mark, where that is unclear"), func(s *Scenario) *string { return &s.Decimal },
		func(s string) (string, error) { return s, checkChoice(s, []string{"point", "comma"}) }, document.Text),
	toggle("undirected", "let every edge go both ways, whatever the file says or suggests", func(s *Scenario) *bool { return &s.Undirected }),
}

var directedKey = toggle("directed", "keep directions that the file does not declare", func(s *Scenario) *bool { return &s.Directed })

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
