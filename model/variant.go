package model

import (
	"slices"
	"strings"

	"github.com/epigpu/epigpu/internal/base/fault"
	"github.com/epigpu/epigpu/internal/format/document"
)

// A Variant is a named alternative, such as a policy, for a sweep to compare.
type Variant struct {
	Name string
	// Keys holds the keys that the variant overrides. Its Model field is not used.
	Keys Scenario
}

// Variants are read and written outside the table of keys, since they hold keys themselves.
const variantKey = "variant"

func (s *Scenario) readVariants(m Model, list *document.Node) error {
	for _, entry := range list.Elements() {
		named := entry.Get("name")
		if named == nil || entry.Kind != document.Table {
			return entry.Errorf(`a variant needs a name, as in: name = "traced"`)
		}
		v := Variant{Name: named.Text, Keys: Scenario{Model: s.Model, folder: s.folder}}
		isTaken := slices.ContainsFunc(s.Variants, func(other Variant) bool { return other.Name == v.Name })
		if v.Name == "" || isTaken {
			return named.Errorf("each variant needs a name of its own")
		}
		for _, item := range entry.Items {
			if item == named {
				continue
			}
			if err := v.Keys.read(m, item); err != nil {
				return err
			}
		}
		v.Keys.folder = ""
		s.Variants = append(s.Variants, v)
	}
	return nil
}

func (s *Scenario) variantsDocument() *document.Node {
	list := &document.Node{Kind: document.List}
	for _, v := range s.Variants {
		v.Keys.Model = s.Model
		entry := document.NewTable().Put("name", document.Text(v.Name))
		list.Items = append(list.Items, v.Keys.putKeys(entry))
	}
	return list
}

// Variant returns a copy of the scenario with a variant's keys in place, and no variants.
func (s *Scenario) Variant(name string) (*Scenario, error) {
	chosen, err := s.Clone()
	if err != nil {
		return nil, err
	}
	m, _ := Describe(s.Model) // Clone has checked the model's name.
	var known []string
	for _, v := range s.Variants {
		known = append(known, v.Name)
		if v.Name != name {
			continue
		}
		v.Keys.Model = s.Model
		for _, item := range v.Keys.putKeys(document.NewTable()).Items {
			locate(item, v.Keys.Origin(item.Name))
			if err == nil {
				err = chosen.read(m, item)
			}
		}
		chosen.Variants = nil
		return chosen, err
	}
	return nil, fault.New("the scenario has no variant %q%s", name, fault.Suggest(name, known))
}

// Without returns a copy of the scenario in which a key, such as "steps" or "set.beta", is not set.
func (s *Scenario) Without(key string) (*Scenario, error) {
	root := s.document()
	table, name := root, key
	outer, inner, nested := strings.Cut(key, ".")
	switch {
	case nested && outer == "also":
		without := *s
		without.Also = slices.DeleteFunc(slices.Clone(s.Also), func(column string) bool { return column == inner })
		return without.Clone()
	case nested && outer == "set" && s.hasOwnKey(inner):
		name = inner
	case nested && root.Get(outer) != nil:
		table = root.Get(outer)
		name = inner
	}
	table.Items = slices.DeleteFunc(table.Items, func(item *document.Node) bool { return item.Name == name })
	return s.reread(root)
}
