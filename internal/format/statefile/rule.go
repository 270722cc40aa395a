package statefile

import (
	"cmp"
	"fmt"
	"regexp"
	"strconv"
	"strings"

	"github.com/epigpu/epigpu/internal/state/planes"
	"github.com/epigpu/epigpu/model"
)

// Dynamics is what a pattern can say of how its cells move on.
type Dynamics struct {
	// Infectious and Immune are the steps of Greenberg-Hastings. Infectious is 0 for any other model.
	Infectious, Immune int
	Neighborhood       model.Neighborhood
}

// GollyRule returns the rule to save so many states under. Golly's Generations rules have one state that
// excites its neighbors, so with any other dynamics this is a placeholder.
func (d Dynamics) GollyRule(states int) string {
	switch {
	case d.Infectious != 1:
		return placeholder(states)
	case d.Neighborhood == model.Moore:
		return fmt.Sprintf("/12345678/%d", states)
	}
	return fmt.Sprintf("/1234/%dV", states)
}

// placeholder returns a rule without births, which lets Golly show and edit the states.
func placeholder(states int) string { return fmt.Sprintf("//%d", states) }

func isPlaceholder(rule string) bool { return strings.HasPrefix(rule, "//") }

// ghSpellings match, in lower case and without the V of von Neumann's neighborhood, the ways to write a
// rule in which no cell survives. A rule that gives no number of states has two.
var ghSpellings = []*regexp.Regexp{
	// Survival first: /1234/5, s/b1234/c5, sb1234.
	regexp.MustCompile(`^(?:s?/b?|sb)(?P<births>\d+)(?:/[cg]?(?P<states>\d+))?$`),
	// Births first: b1234/s/5, 1234/s, b1234//5, b1234s, b1234.
	regexp.MustCompile(`^b?(?P<births>\d+)/s(?:/[cg]?(?P<states>\d+))?$`),
	regexp.MustCompile(`^b(?P<births>\d+)(?:s|/|//[cg]?(?P<states>\d+))?$`),
	// States first, as catalogs of patterns have it: g5b1234s.
	regexp.MustCompile(`^g(?P<states>\d+)/?b(?P<births>\d+)/?s$`),
}

// parseGH reads a rule without its grid, and reports whether it is that of Greenberg and Hastings: any
// excited neighbor excites a cell at rest, and no cell stays excited.
func parseGH(rule string) (Dynamics, bool) {
	rule = strings.ToLower(rule)
	neighborhood, counts := model.Moore, "12345678"
	// Golly puts the V last, and other programs put it before the number of states.
	if before, after, found := strings.Cut(rule, "v"); found && (after == "" || after[0] == '/') {
		rule = before + after
		neighborhood, counts = model.VonNeumann, "1234"
	}
	for _, spelling := range ghSpellings {
		match := spelling.FindStringSubmatch(rule)
		if match == nil {
			continue
		}
		births := match[spelling.SubexpIndex("births")]
		sameDigits := strings.Trim(births, counts) == "" && strings.Trim(counts, births) == ""
		states, err := strconv.Atoi(cmp.Or(match[spelling.SubexpIndex("states")], "2"))
		if sameDigits && err == nil && states >= 2 && states <= planes.MaxStates {
			return Dynamics{Infectious: 1, Immune: states - 2, Neighborhood: neighborhood}, true
		}
	}
	return Dynamics{}, false
}

// Bounds is the grid that follows the colon of a rule. The zero value is Golly's unbounded plane.
type Bounds struct {
	// Width and Height are 0 for an infinite side.
	Width, Height int
	// Boundary is empty for the unbounded plane, and for a Foreign grid.
	Boundary model.Boundary
	// Foreign names the grid, if its edges are joined as those of no lattice are.
	Foreign string
}

var gridSpelling = regexp.MustCompile(`^([tpkcs])(\d{0,18})(\*?)([+-]\d{0,18})?(?:,(\d{0,18})(\*?)([+-]\d{0,18})?)?$`)

// parseBounds reads a grid such as T30,20 or K30*+1,20.
func parseBounds(grid string) Bounds {
	if grid == "" {
		return Bounds{}
	}
	match := gridSpelling.FindStringSubmatch(strings.ToLower(grid))
	if match == nil {
		return Bounds{Foreign: "a grid that Golly does not know"}
	}
	topology := match[1]
	twists := match[3] + match[6]
	width := number(match[2])
	shiftAcross := number(match[4])
	height := number(cmp.Or(match[5], match[2]))
	shiftDown := number(match[7])
	// A shift by whole turns is none.
	shifted := shiftAcross%max(width, 1) != 0 || shiftDown%max(height, 1) != 0

	b := Bounds{Width: width, Height: height}
	switch {
	case topology == "k":
		b.Foreign = "a Klein bottle"
	case topology == "c":
		b.Foreign = "a cross-surface"
	case topology == "s":
		b.Foreign = "a sphere"
	case twists != "" || shifted:
		b.Foreign = "a grid with shifted or twisted edges"
	case width == 0 && height == 0:
		// Whatever its letter, this is the unbounded plane.
	case topology == "t":
		b.Boundary = model.Wrap
	default:
		b.Boundary = model.Closed
	}
	return b
}

// number reads a sign and the digits that a pattern has matched, of which there are at most 18. None make 0.
func number(digits string) int {
	n, _ := strconv.Atoi(digits)
	return n
}
