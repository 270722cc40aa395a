package network

import (
	"maps"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/text/unicode/norm"

	"github.com/epigpu/epigpu/internal/base/fault"
	"github.com/epigpu/epigpu/internal/format/text"
)

// Attribute returns the first of some attributes that the nodes have, in any case, or "".
func (g *Graph) Attribute(names ...string) string {
	known := slices.Sorted(maps.Keys(g.Attributes))
	for _, name := range names {
		if g.Attributes[name] != nil {
			return name
		}
		if at := slices.IndexFunc(known, func(k string) bool { return strings.EqualFold(k, name) }); at >= 0 {
			return known[at]
		}
	}
	return ""
}

// Numbers returns an attribute as numbers, with NaN for the nodes that lack it. decimal is as in Options.
func (g *Graph) Numbers(name, decimal string) ([]float64, error) {
	found := g.Attribute(name)
	if found == "" {
		return nil, fault.New("the nodes have no attribute %q%s", name, fault.Suggest(name, slices.Sorted(maps.Keys(g.Attributes))))
	}
	column := text.Column{Mark: text.DecimalMark(decimal)}
	for node, value := range g.Attributes[found] {
		if text.IsMissing(value) {
			value = "NaN"
		}
		line := 0
		if g.table.lines != nil {
			line = g.table.lines[node]
		}
		if err := column.Add(value, line); err != nil {
			return nil, fault.New("the %s of node %s: %v", found, g.ID(node), err)
		}
	}
	return column.Values, column.Finish(g.table.delimiter)
}

// position is a latitude and a longitude in degrees, minutes and seconds, such as N444827 W0684941.
var position = regexp.MustCompile(`^([NS])(\d\d)(\d\d)(\d\d) +([EW])(\d\d\d)(\d\d)(\d\d)$`)

// Coordinates returns where the nodes lie, with NaN for those that do not say, or nil if none does. With no
// names it looks for longitude and latitude, x and y, or a position in degrees, minutes and seconds.
func (g *Graph) Coordinates(names []string, decimal string) (x, y []float64, err error) {
	if names == nil {
		for _, pair := range [][]string{{"longitude", "latitude"}, {"lon", "lat"}, {"lng", "lat"}, {"long", "lat"}, {"x", "y"}} {
			if g.Attribute(pair[0]) != "" && g.Attribute(pair[1]) != "" {
				return g.Coordinates(pair, decimal)
			}
		}
		x, y = g.positions()
		return x, y, nil
	}
	if len(names) != 2 {
		return nil, nil, fault.New("expected two attributes, such as lon,lat")
	}
	x, err = g.Numbers(names[0], decimal)
	if err == nil {
		y, err = g.Numbers(names[1], decimal)
	}
	return x, y, err
}

func (g *Graph) positions() (x, y []float64) {
	values := g.Attributes[g.Attribute("position")]
	if !slices.ContainsFunc(values, position.MatchString) {
		return nil, nil
	}
	for _, value := range values {
		longitude, latitude := math.NaN(), math.NaN()
		if match := position.FindStringSubmatch(value); match != nil {
			latitude = decimalDegrees(match[1], match[2], match[3], match[4])
			longitude = decimalDegrees(match[5], match[6], match[7], match[8])
		}
		x = append(x, longitude)
		y = append(y, latitude)
	}
	return x, y
}

// decimalDegrees returns an angle that is negative to the south and the west.
func decimalDegrees(hemisphere, degrees, minutes, seconds string) float64 {
	value := func(digits string) float64 {
		n, _ := strconv.Atoi(digits) // The pattern has checked them.
		return float64(n)
	}
	angle := value(degrees) + value(minutes)/60 + value(seconds)/3600
	if hemisphere == "S" || hemisphere == "W" {
		return -angle
	}
	return angle
}

// Index returns the node of each ID, and of each label that no other node has.
func (g *Graph) Index() map[string]int {
	index := map[string]int{}
	repeated := []string{""} // An empty label names no node either.
	for _, attribute := range labelAttributes {
		for node, label := range g.Attributes[attribute] {
			if other, taken := index[label]; taken && other != node {
				repeated = append(repeated, label)
			}
			index[label] = node
		}
	}
	for _, label := range repeated {
		delete(index, label)
	}
	for node := range g.Nodes {
		index[g.ID(node)] = node
	}
	// An accent can be part of its letter or follow it, and programs differ in that. A CSV file guards a
	// name that looks like a formula.
	for name, node := range maps.Clone(index) {
		for _, form := range []string{norm.NFC.String(name), norm.NFD.String(name), plainID(name), guarded(name)} {
			if _, taken := index[form]; !taken {
				index[form] = node
			}
		}
	}
	return index
}
