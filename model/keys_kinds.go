package model

import "github.com/epigpu/epigpu/internal/format/document"

// This file has a constructor for each kind of key. Its argument at returns the key's field of a scenario.

// field makes the key of a field whose zero value means that it is not set.
func field[T comparable](k Key, at func(*Scenario) *T, parse func(string) (T, error), write func(T) *document.Node) key {
	return key{
		Key: k,
		read: func(s *Scenario, n *document.Node) error {
			value, err := document.Parse(n, parse)
			if err == nil {
				*at(s) = value
			}
			return err
		},
		write: func(s *Scenario) *document.Node {
			var unset T
			if *at(s) == unset {
				return nil
			}
			return write(*at(s))
		},
	}
}

// optional makes the key of a whole number for which 0 is a value like any other.
func optional[T int | int64](k Key, at func(*Scenario) **T, least, most int) key {
	parse := func(s string) (*T, error) {
		n, err := whole(least, most)(s)
		return new(T(n)), err
	}
	return field(k, at, parse, func(n *T) *document.Node { return document.Int(int(*n)) })
}

// number makes the key of a number for which 0 is a value like any other.
func number(k Key, at func(*Scenario) **float64, parse func(string) (float64, error)) key {
	return field(k, at, func(s string) (*float64, error) {
		v, err := parse(s)
		return &v, err
	}, func(v *float64) *document.Node { return document.Float(*v) })
}

// positive makes the key of a number above 0, so that 0 can mean that it is not set.
func positive(k Key, at func(*Scenario) *float64) key {
	return field(k, at, between(1e-9, maxSteps), document.Float)
}

// toggle makes the key of a switch, whose flag takes no value.
func toggle(name, help string, at func(*Scenario) *bool) key {
	return field(flagKey(name, "", help), at, parseSwitch, document.Bool)
}

func names(keys []key) (all []string) {
	for _, k := range keys {
		all = append(all, k.Name)
	}
	return all
}

// choice makes the key of a field that takes one of a few words, of which the first is the default.
func choice[T ~string](name, help string, at func(*Scenario) *T, options ...T) key {
	k := flagKey(name, "KIND", help+": "+string(options[0])+" (default)")
	for _, option := range options[1:] {
		k.Help += " or " + string(option)
	}
	return field(k, at, oneOf(options...), func(v T) *document.Node { return document.Text(string(v)) })
}

// pathKey makes the key of an input file. In a scenario file its path is relative to that file.
func pathKey(k Key, at func(*Scenario) *string) key {
	plain := field(k.input(), at, parsePath, document.Text)
	plain.file = at
	read := plain.read
	plain.read = func(s *Scenario, n *document.Node) error {
		err := read(s, n)
		if err == nil {
			*at(s) = within(s.folder, *at(s))
		}
		return err
	}
	return plain
}
