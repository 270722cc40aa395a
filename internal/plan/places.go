package plan

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	"golang.org/x/text/unicode/norm"

	"github.com/epigpu/epigpu/internal/base/fault"
	"github.com/epigpu/epigpu/internal/base/memory"
	"github.com/epigpu/epigpu/internal/format/text"
)

// maxPlaceSamples is the limit on the numbers in the time series of all places.
const maxPlaceSamples = 50_000_000

// ungrouped names the group of the cities that lack the attribute.
const ungrouped = "(none)"

// planGroups reads the key group-by. The groups are in the order of their first cities.
func (p *Plan) planGroups() error {
	s, c, names := p.Scenario, p.Cities, p.Graph.Names
	if s.GroupBy == "" {
		return nil
	}
	attribute := names.Attribute(s.GroupBy)
	if attribute == "" {
		known := slices.Sorted(maps.Keys(names.Attributes))
		return p.Errorf("group-by", "the cities have no attribute %q%s", s.GroupBy, fault.Suggest(s.GroupBy, known))
	}
	numbers := map[string]int{}
	lacking := 0
	for _, value := range names.Attributes[attribute] {
		// NA is not taken for a missing value, as it stands for Namibia and for North America.
		name := norm.NFC.String(strings.TrimSpace(value))
		if name == "" {
			name = ungrouped
			lacking++
		}
		if _, known := numbers[name]; !known {
			numbers[name] = len(c.Groups)
			c.Groups = append(c.Groups, name)
		}
		c.GroupOf = append(c.GroupOf, numbers[name])
	}
	if lacking > 0 {
		p.Notef("the group %s has the %s with no %s", ungrouped, text.Count(lacking, "node"), attribute)
	}
	return nil
}

// Places returns the number of the groups of cities, or of the cities if they are not grouped.
func (c *Cities) Places() int { return cmp.Or(len(c.Groups), len(c.People)) }

// PlaceOf returns the place that a city counts toward.
func (c *Cities) PlaceOf(city int) int {
	if c.Groups == nil {
		return city
	}
	return c.GroupOf[city]
}

// PlaceColumns returns the width of a sample of all places. It refuses a time series of a known length that is too long.
func (p *Plan) PlaceColumns() (int, error) {
	return p.Cities.Places() * len(p.Columns), p.CheckPlaceSamples(p.LeastSamples())
}

// CheckPlaceSamples refuses so many samples of all places, if they are past the limit or would not fit.
func (p *Plan) CheckPlaceSamples(samples int) error {
	places := p.Cities.Places()
	numbers := samples * places * len(p.Columns)
	if numbers > maxPlaceSamples {
		return fault.At("--place-series", "%s of %s are past the limit of %s; sample less often with --every, or use --group-by",
			text.Count(samples, "sample"), text.Count(places, "place"), text.Count(maxPlaceSamples, "number"))
	}
	// Each worker has the rows of its run too, in a slice that may have room for as many again.
	return fault.Place("--place-series", memory.Check(8*numbers*(p.copiesOfTotals()+2*p.workers())))
}
