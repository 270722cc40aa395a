package model

import (
	"embed"
	"maps"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"

	"github.com/epigpu/epigpu/internal/base/fault"
	"github.com/epigpu/epigpu/internal/format/arithmetic"
	"github.com/epigpu/epigpu/internal/format/document"
	"github.com/epigpu/epigpu/internal/format/input"
)

const diseaseVersion = 1

//go:embed presets/*.toml
var presetFiles embed.FS

// Presets returns the names of the built-in diseases.
func Presets() (names []string) {
	entries, _ := presetFiles.ReadDir("presets") // The folder is embedded, so reading it cannot fail.
	for _, entry := range entries {
		names = append(names, strings.TrimSuffix(entry.Name(), ".toml"))
	}
	return names
}

// ReadDisease returns the preset of that name, or else reads the TOML file at that path.
func ReadDisease(nameOrPath string) (*Disease, error) {
	return findDisease(nameOrPath, "")
}

func findDisease(name, folder string) (*Disease, error) {
	if d, err := preset(strings.ToLower(name)); err == nil {
		return d, nil
	}
	path := within(folder, name)
	_, err := os.Stat(path)
	isMissing := err != nil || name == ""
	looksLikePath := strings.ContainsAny(name, `./\`)
	if isMissing && !looksLikePath {
		return nil, fault.New("%q is neither a preset nor a file%s", name, fault.Suggest(name, Presets()))
	}
	root, err := document.ReadFile(path)
	if err != nil {
		return nil, err
	}
	if err := root.CheckVersion(diseaseVersion); err != nil {
		return nil, err
	}
	return readDisease(root, strings.TrimSuffix(filepath.Base(path), filepath.Ext(path)))
}

func preset(name string) (*Disease, error) {
	content, err := presetFiles.ReadFile("presets/" + name + ".toml")
	if err != nil {
		return nil, err
	}
	root, err := document.ParseTOML(name, content)
	if err != nil {
		return nil, err
	}
	return readDisease(root, name)
}

// readDisease interprets the top table of a disease file, or the [disease] table of a scenario.
func readDisease(n *document.Node, name string) (d *Disease, err error) {
	if n.Get("version") != nil {
		if err := n.CheckVersion(diseaseVersion); err != nil {
			return nil, err
		}
	}
	err = n.Expect([]string{"compartments", "transition"}, "version", "name", "parameters", "defaults", "stationary", "meanings")
	if err != nil {
		return nil, err
	}
	d = &Disease{Name: name}
	if stated := n.Get("name"); stated != nil {
		if d.Name, err = stated.Scalar(); err != nil {
			return nil, err
		}
	}
	if d.Compartments, err = readNames(n.Get("compartments")); err != nil {
		return nil, err
	}
	if d.Parameters, err = readNames(n.Get("parameters")); err != nil {
		return nil, err
	}
	if d.Stationary, err = readNames(n.Get("stationary")); err != nil {
		return nil, err
	}
	if err := readValues(n.Get("defaults"), &d.Defaults); err != nil {
		return nil, err
	}
	if d.Meanings, err = readMeanings(n.Get("meanings")); err != nil {
		return nil, err
	}
	entries := n.Get("transition").Elements()
	for _, entry := range entries {
		t, err := readTransition(entry)
		if err != nil {
			return nil, err
		}
		d.Transitions = append(d.Transitions, t)
	}
	return d, d.check(func(transition int, field string) string {
		table := n
		if transition != noTransition {
			table = entries[transition]
		}
		if value := table.Get(field); value != nil {
			return value.Where
		}
		return table.Where
	})
}

// readNames reads a list of names, which may be absent.
func readNames(n *document.Node) ([]string, error) {
	if n != nil && n.Kind == document.Table {
		return nil, n.Errorf(`expected a list of names, such as ["a", "b"]; values go under defaults`)
	}
	return n.Strings()
}

// readMeanings reads a table of texts, which may be absent.
func readMeanings(n *document.Node) (meanings map[string]string, err error) {
	if n == nil {
		return nil, nil
	}
	if n.Kind != document.Table {
		return nil, n.Errorf(`expected a table, such as { I = "ill in bed" }`)
	}
	for _, item := range n.Items {
		meaning, err := item.Scalar()
		if err != nil {
			return nil, err
		}
		put(&meanings, item.Name, meaning)
	}
	return meanings, nil
}

// readTransition reads one transition. Its key by is either a table of relative infectiousness, or a list of
// compartments that all have the infectiousness 1.
func readTransition(n *document.Node) (t Transition, err error) {
	if err := n.Expect([]string{"from", "to", "rate"}, "by"); err != nil {
		return t, err
	}
	if t.From, err = n.Get("from").Scalar(); err != nil {
		return t, err
	}
	if t.To, err = n.Get("to").Scalar(); err != nil {
		return t, err
	}
	if t.Rate, err = n.Get("rate").Scalar(); err != nil {
		return t, err
	}
	by := n.Get("by")
	if by == nil {
		return t, nil
	}
	t.By = map[string]string{}
	if by.Kind != document.Table {
		causes, err := by.Strings()
		for _, cause := range causes {
			t.By[cause] = "1"
		}
		return t, err
	}
	for _, cause := range by.Items {
		if t.By[cause.Name], err = cause.Scalar(); err != nil {
			return t, err
		}
	}
	return t, nil
}

// isPreset reports whether the disease is the preset of its name, with the same meanings or with none.
func (d *Disease) isPreset() bool {
	known, err := preset(d.Name)
	if err != nil {
		return false
	}
	if d.Meanings == nil {
		known.Meanings = nil
	}
	return reflect.DeepEqual(known, d)
}

// document names a preset, and spells out any other disease so that a scenario needs no second file.
func (d *Disease) document() *document.Node {
	if d.isPreset() {
		return document.Text(d.Name)
	}
	transitions := &document.Node{Kind: document.List}
	for _, t := range d.Transitions {
		entry := document.NewTable().
			Put("from", document.Text(t.From)).
			Put("to", document.Text(t.To)).
			Put("rate", document.Text(t.Rate)).
			Put("by", table(t.By, document.Text))
		transitions.Items = append(transitions.Items, entry)
	}
	return document.NewTable().
		Put("name", document.Text(d.Name)).
		Put("compartments", document.Texts(d.Compartments)).
		Put("parameters", document.Texts(d.Parameters)).
		Put("defaults", table(d.Defaults, document.Float)).
		Put("stationary", document.Texts(d.Stationary)).
		Put("meanings", table(d.Meanings, document.Text)).
		Put("transition", transitions)
}

// readValues adds the NAME=VALUE pairs of a node, which may be absent, to values.
func readValues(n *document.Node, values *map[string]float64) error {
	if n == nil {
		return nil
	}
	pairs, err := n.Pairs()
	for _, pair := range pairs {
		value, err := document.Parse(pair, arithmetic.Float)
		if err != nil {
			return err
		}
		put(values, pair.Name, value)
	}
	return err
}

// table writes a map as a table, in the order of its names.
func table[T any](entries map[string]T, value func(T) *document.Node) *document.Node {
	n := document.NewTable()
	for _, name := range slices.Sorted(maps.Keys(entries)) {
		n.Put(name, value(entries[name]))
	}
	return n
}

// put adds an entry to a map, which it makes if the map is nil.
func put[T any](entries *map[string]T, name string, value T) {
	if *entries == nil {
		*entries = map[string]T{}
	}
	(*entries)[name] = value
}

// within resolves a path that a file in folder gave.
func within(folder, path string) string {
	if folder == "" || filepath.IsAbs(path) || input.IsMemoryName(path) {
		return path
	}
	return filepath.Join(folder, path)
}
