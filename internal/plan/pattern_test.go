package plan_test

import "testing"

// pattern loads a Golly pattern of 3x2 cells, under a rule and after some comments.
func pattern(t *testing.T, comments, rule string) edit {
	t.Helper()
	header := "x = 3, y = 2"
	if rule != "" {
		header += ", rule = " + rule
	}
	return load(t, "cells.rle", comments+header+"\n.AB$A.A!\n")
}

func TestAPatternFillsInWhatTheScenarioLeavesOut(t *testing.T) {
	const (
		widened   = "whose edges it cannot pass by step 10"
		unbounded = "its grid is unbounded in Golly, and here has edges"
	)
	for _, c := range []struct {
		rule, keys, setting string
		notes               []string
	}{
		{"/1234/3V:T8,6", "", "8x6 cells, von-neumann, wrap", nil},
		{"/12345678/3:P8,6", "", "8x6 cells, moore, closed", nil},
		{"/1234/3V:P8,6", "size=8x6 boundary=closed neighborhood=von-neumann", "8x6 cells, von-neumann, closed", nil},
		{"/1234/3V:P8,6", "boundary=wrap", "8x6 cells, von-neumann, wrap", []string{"--boundary: wrap takes the place of closed, which"}},
		{"/1234/3V:T8,6", "neighborhood=moore", "8x6 cells, moore, wrap", []string{"--neighborhood: moore takes the place of von-neumann"}},
		{"/1234/3V:T8,6", "size=9x6", "9x6 cells, von-neumann, wrap", []string{"--size: 9x6 takes the place of 8x6"}},
		{"/1234/3V:T8,6", "size=8x7", "8x7 cells, von-neumann, wrap", []string{"--size: 8x7 takes the place of 8x6"}},
		{"/1234/3V:K8,6", "boundary=wrap", "8x6 cells, von-neumann, wrap", []string{"wrap takes the place of a Klein bottle"}},

		// An infinite side gets a margin of one cell for each step, at both ends.
		{"/1234/3V", "", "23x22 cells, von-neumann, closed", []string{widened}},
		{"/1234/3V:T8,0", "", "8x22 cells, von-neumann, wrap", []string{widened}},
		{"/1234/3V:T0,6", "boundary=wrap", "23x6 cells, von-neumann, wrap", []string{widened}},
		{"/1234/3V", "size=9", "9x9 cells, von-neumann, wrap", []string{unbounded}},
		{"/1234/3V", "boundary=closed", "3x2 cells, von-neumann, closed", []string{unbounded}},
		{"/1234/3V:T8,0", "size=8x9", "8x9 cells, von-neumann, wrap", []string{unbounded}},
		{"", "", "3x2 cells, von-neumann, wrap", []string{"it names no rule"}},
	} {
		p := planOf(t, "gh steps=10 "+c.keys, pattern(t, "", c.rule))
		equal(t, c.rule+" "+c.keys, p.Setting, "on "+c.setting)
		notes(t, p, c.notes...)
	}
}

func TestPatternsThatCannotBeRun(t *testing.T) {
	refused(t, "is on a Klein bottle, which gh cannot run", "gh", pattern(t, "", "/1234/3V:K8,6"))
	refused(t, "its grid is unbounded, and with room for 1000000 steps", "gh steps=1000000", pattern(t, "", "/1234/3V"))
	for _, keys := range []string{"gh", lattice} {
		refused(t, "expected a header", keys, load(t, "cells.rle", "A!\n"))
	}
	refused(t, "expected a header", "gh", load(t, "cells.rle", "A!\n"), firstRules)
	refused(t, "cells.rle", "gh", load(t, "cells.rle", "x = 1, y = 1, rule = /1234/3V\nA?!\n"))
	refused(t, "cells.rle", "gh", load(t, "cells.rle", "x = 1, y = 1, rule = /1234/3V:T4,4\nA?!\n"))
	refused(t, "--load: this is for a lattice", "gh graph=complete:n=3", load(t, "cells.rle", "A!\n"))
}

func TestADiseaseTakesOnlyTheNeighborhoodOfAPattern(t *testing.T) {
	const ours = "#C epigpu: neighborhood=moore\n"
	p := planOf(t, "lattice "+sir, pattern(t, ours, "//3"))
	equal(t, "the setting", p.Setting, "on 3x2 cells, moore, wrap")
	equal(t, "the cells", cells(p, 0), []uint8{0, 1, 2, 1, 0, 1})
	notes(t, p)

	p = planOf(t, "lattice "+sir, pattern(t, "", "/12345678/3"))
	equal(t, "under a rule of Golly's", p.Setting, "on 3x2 cells, von-neumann, wrap")
	notes(t, p, `cells.rle: its rule "/12345678/3" is not used`)

	notes(t, planOf(t, "lattice "+sir, pattern(t, "", "")))
	notes(t, planOf(t, "lattice neighborhood=moore "+sir, pattern(t, "#C epigpu:\n", "//3")))
	notes(t, planOf(t, "lattice "+sir, pattern(t, "#C a\n#CXRLE Pos=0,0\n", "")), "Pos is passed over")
}

func TestPatternsOfTheFirstRelease(t *testing.T) {
	saved := pattern(t, "#C gh (a 5, g 3) on 3x2 cells, moore, closed; step 4, seed 1\n", "//9:P3,2")
	const differs = "to go on in the same way, give --infectious-steps, --immune-steps, --neighborhood and --boundary"
	notes(t, planOf(t, "gh neighborhood=moore boundary=closed", saved))
	notes(t, planOf(t, "gh neighborhood=moore boundary=closed immune-steps=4", saved), differs)
	notes(t, planOf(t, "gh neighborhood=moore", saved), differs)

	// That release read neither the rule nor the boundary of any pattern.
	p := planOf(t, "gh", pattern(t, "", "/12345678/3:P8,6"), firstRules)
	equal(t, "under the first rules", p.Setting, "on 8x6 cells, von-neumann, wrap")
}
