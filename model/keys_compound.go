package model

import (
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/epigpu/epigpu/internal/base/fault"
	"github.com/epigpu/epigpu/internal/format/document"
	"github.com/epigpu/epigpu/internal/format/text"
	"github.com/epigpu/epigpu/internal/state/planes"
)

// This file has the keys whose values are more than one number or word.

var diseaseKey = key{
	Key: flagKey("disease", "NAME|FILE", "a TOML file, or a preset (default sir): "+strings.Join(Presets(), ", ")).input(),
	read: func(s *Scenario, n *document.Node) (err error) {
		var d *Disease
		if n.Kind == document.Table {
			d, err = readDisease(n, "custom")
		} else {
			d, err = document.Parse(n, func(name string) (*Disease, error) { return findDisease(name, s.folder) })
		}
		if err == nil {
			s.Disease = d
		}
		return err
	},
	write: func(s *Scenario) *document.Node {
		if s.Disease == nil {
			return nil
		}
		return s.Disease.document()
	},
}

var setKey = key{
	Key:     flagKey("set", "NAME=V,...", "values for any parameters of the disease").repeated(),
	read:    func(s *Scenario, n *document.Node) error { return readEach(s, n, readParameter) },
	readOne: readParameter,
	write: func(s *Scenario) *document.Node {
		others := maps.Clone(s.Parameters)
		maps.DeleteFunc(others, func(name string, _ float64) bool { return s.hasOwnKey(name) })
		return table(others, document.Float)
	},
}

// checkSetOnce refuses a table that gives a parameter both as a key and under set.
func checkSetOnce(n *document.Node) error {
	set := n.Get("set")
	if set == nil {
		return nil
	}
	// In a [[change]] entry any key is a parameter. In a scenario most are not, and may share a name with one.
	isChange := n.Get("model") == nil
	pairs, err := set.Pairs()
	for _, pair := range pairs {
		other := n.Get(pair.Name)
		if other != nil && (isChange || slices.Contains(parameterKeys, pair.Name)) {
			return pair.Errorf("already given at %s", other.Where)
		}
	}
	return err
}

var initKey = key{
	Key: flagKey("init", "I=20,R=10%", "starting counts or percentages, placed at random").repeated(),
	read: func(s *Scenario, n *document.Node) error {
		s.Init = nil
		return readEach(s, n, readAmount)
	},
	readOne: readAmount,
	write:   func(s *Scenario) *document.Node { return table(s.Init, Amount.document) },
}

func readAmount(s *Scenario, n *document.Node) error {
	amount, err := document.Parse(n, parseAmount)
	if err == nil {
		put(&s.Init, n.Name, amount)
		put(&s.origins, "init."+n.Name, n.Where)
	}
	return err
}

// readEach calls read for each NAME=VALUE pair of a node.
func readEach(s *Scenario, n *document.Node, read func(*Scenario, *document.Node) error) error {
	pairs, err := n.Pairs()
	for _, pair := range pairs {
		if err := read(s, pair); err != nil {
			return err
		}
	}
	return err
}

var sourceKey = key{
	Key: flagKey("source", "X,Y", "an initial case, counting from 0,0 at the top left; repeatable (default the middle)").repeated(),
	read: func(s *Scenario, n *document.Node) (err error) {
		s.Sources, err = readPlaces(n)
		return err
	},
	write: func(s *Scenario) *document.Node { return document.Texts(s.Sources) },
}

// readPlaces reads one or several nodes or cells. A cell is "3,4" or, within a list, [3, 4].
func readPlaces(n *document.Node) (places []string, err error) {
	for _, place := range n.Elements() {
		parts, err := place.Strings()
		if err != nil {
			return nil, err
		}
		places = append(places, strings.Join(parts, ","))
	}
	return places, nil
}

var sizeKey = key{
	Key: flagKey("size", "W[xH]", "width and height (default: that of --load, or 1024)"),
	read: func(s *Scenario, n *document.Node) error {
		parts, err := n.Strings() // The size is written as "64x32" or as [64, 32].
		if err != nil {
			return err
		}
		size := strings.Join(parts, "x")
		normalized := strings.ReplaceAll(strings.ToLower(size), "×", "x")
		across, down, hasHeight := strings.Cut(normalized, "x")
		if !hasHeight {
			down = across
		}
		width, badWidth := text.Int(across)
		height, badHeight := text.Int(down)
		if badWidth != nil || badHeight != nil {
			return fault.New("%q is not a size such as 1024 or 640x480, with sides up to %d", size, planes.MaxSide)
		}
		if err := planes.CheckSize(width, height); err != nil {
			return err
		}
		s.Width, s.Height = width, height
		return nil
	},
	write: func(s *Scenario) *document.Node {
		if s.Width == 0 && s.Height == 0 {
			return nil
		}
		return document.Text(strconv.Itoa(s.Width) + "x" + strconv.Itoa(s.Height))
	},
}

var changeKey = key{
	Key: Key{Name: "change"},
	read: func(s *Scenario, n *document.Node) error {
		s.Changes = nil
		for i, entry := range n.Elements() {
			change, err := readChange(entry)
			if err != nil {
				return err
			}
			s.Changes = append(s.Changes, change)
			put(&s.origins, "change."+strconv.Itoa(i), entry.Where)
		}
		return nil
	},
	readOne: readPartOfChange,
	write: func(s *Scenario) *document.Node {
		list := &document.Node{Kind: document.List}
		for _, change := range s.Changes {
			entry := document.NewTable().Put("time", document.Float(change.Time))
			entry.Items = append(entry.Items, table(change.Parameters, document.Float).Items...)
			list.Items = append(list.Items, entry)
		}
		return list
	},
}

// readPartOfChange sets the time of a change, or a value that it gives, by a name such as 1.beta. Changes count from 1.
func readPartOfChange(s *Scenario, n *document.Node) error {
	number, part, _ := strings.Cut(n.Name, ".")
	place, err := text.IntIn(number, 1, len(s.Changes))
	if err != nil {
		return n.Errorf("the scenario has %s, which count from 1, as in change.1.beta", text.Count(len(s.Changes), "[[change]] table"))
	}
	change := &s.Changes[place-1]
	parts := append(slices.Sorted(maps.Keys(change.Parameters)), "time")
	if !slices.Contains(parts, part) {
		return n.Errorf("that change gives no %q%s", part, fault.Suggest(part, parts))
	}
	value, err := document.Parse(n, nonNegative)
	switch {
	case err != nil:
		return err
	case part == "time":
		change.Time = value
	default:
		change.Parameters[part] = value
	}
	return nil
}

// readChange reads a [[change]] entry, whose parameters may stand beside its time or under set.
func readChange(n *document.Node) (change Change, err error) {
	when := n.Get("time")
	if when == nil {
		return change, n.Errorf("a change needs the key time, as in: time = 50")
	}
	if change.Time, err = document.Parse(when, nonNegative); err != nil {
		return change, err
	}
	direct := document.NewTable()
	for _, item := range n.Items {
		if item != when && item.Name != "set" {
			direct.Items = append(direct.Items, item)
		}
	}
	for _, values := range []*document.Node{direct, n.Get("set")} {
		if err := readValues(values, &change.Parameters); err != nil {
			return change, err
		}
	}
	if len(change.Parameters) == 0 {
		return change, n.Errorf("the change sets no parameter")
	}
	return change, checkSetOnce(n)
}
