package statefile_test

import (
	"errors"
	"slices"
	"strings"
	"testing"

	"github.com/epigpu/epigpu/internal/base/fault"
	"github.com/epigpu/epigpu/internal/format/statefile"
	"github.com/epigpu/epigpu/internal/testkit"
	"github.com/epigpu/epigpu/model"
)

func open(t *testing.T, content string) *statefile.Pattern {
	t.Helper()
	p, err := statefile.OpenPattern(testkit.File(t, "s.rle", content))
	testkit.OK(t, err)
	return p
}

func withRule(t *testing.T, rule string) *statefile.Pattern {
	t.Helper()
	return open(t, "x = 1, y = 1, rule = "+rule+"\nA!\n")
}

func TestRulesInEachSpelling(t *testing.T) {
	for want, rules := range map[statefile.Dynamics]string{
		{Infectious: 1, Immune: 3, Neighborhood: model.VonNeumann}: "/1234/5V /4321/05v B1234/S/5V B1234/S/C5V b1234/s/g5v S/B1234/5V " +
			"B1234//5V /1234V/5 B1234/SV/C5 g5b1234sv /1234/5V, /1234/5V:K9",
		{Infectious: 1, Immune: 254, Neighborhood: model.Moore}:    "/12345678/256 B12345678/S/C256 G256/B12345678/S",
		{Infectious: 1, Immune: 0, Neighborhood: model.VonNeumann}: "B1234/SV /1234V b1234v B1234SV /1234/2V SB1234V",
		{Infectious: 1, Immune: 0, Neighborhood: model.Moore}:      "B12345678/S S/B12345678 B12345678 /12345678 B12345678/",
		{}: "B3/S23 /2/3 /1234/5 /123/5V /01234/5V /12345678/5V 1/1234/5V 1234//5V 1234/V B1234/S1V S1234/BV /1234/5H /123456/5H " +
			"/1234/1V /1234/257V /1234/5VV /12V34/5 /1c2345678/3 //9 WireWorld R1,C5,M0,S0..0,B1..4,NN",
	} {
		for rule := range strings.FieldsSeq(rules) {
			if got := withRule(t, rule).Dynamics; got != want {
				t.Errorf("%s is %+v, want %+v", rule, got, want)
			}
		}
	}
	if p := open(t, "#r /1234/3V\nx = 1, y = 1\nA!"); p.Dynamics.Immune != 1 {
		t.Errorf("the rule of a #r line gives %+v", p.Dynamics)
	}
}

func TestGridsInEachSpelling(t *testing.T) {
	const shifted = "a grid with shifted or twisted edges"
	for want, grids := range map[statefile.Bounds]string{
		{}: ": :T :P0 :t0,0",
		{Width: 30, Height: 20, Boundary: model.Wrap}:       ":T30,20 :t30+0,20 :T30,20-20 :T30,20,",
		{Width: 8, Height: 8, Boundary: model.Closed}:       ":P8 :p8,8",
		{Height: 20, Boundary: model.Wrap}:                  ":T0,20 :T,20",
		{Width: 30, Boundary: model.Closed}:                 ":P30,0",
		{Width: 30, Height: 20, Foreign: shifted}:           ":T30+5,20 :T30,20-2 :T30*,20",
		{Width: 30, Height: 20, Foreign: "a Klein bottle"}:  ":K30*,20 :K30,20 :k30*+1,20",
		{Width: 30, Height: 20, Foreign: "a cross-surface"}: ":C30,20",
		{Width: 30, Height: 30, Foreign: "a sphere"}:        ":S30",
		{Foreign: "a grid that Golly does not know"}:        ":Q30 :T30x20",
	} {
		for grid := range strings.FieldsSeq(grids) {
			if got := withRule(t, "/1234/3V"+grid).Bounds; got != want {
				t.Errorf("%s is %+v, want %+v", grid, got, want)
			}
		}
	}
}

func TestOurCommentCountsOnlyBesideAPlaceholder(t *testing.T) {
	const comment = "#C epigpu: infectious-steps=5 immune-steps=3 neighborhood=moore\n"
	for rule, want := range map[string]statefile.Dynamics{
		"//9":      {Infectious: 5, Immune: 3, Neighborhood: model.Moore},
		"/1234/9V": {Infectious: 1, Immune: 7, Neighborhood: model.VonNeumann},
		"B3/S23":   {},
	} {
		if got := open(t, comment+"x = 1, y = 1, rule = "+rule+"\nA!").Dynamics; got != want {
			t.Errorf("%s is %+v, want %+v", rule, got, want)
		}
	}
}

func TestPatternsAsPeopleSaveThem(t *testing.T) {
	for _, content := range []string{
		"\ufeffx = 3, y = 2\r\n.CH$\r\nE.A!",
		"x=3,y=2,rule=//9:T3,2\n#C one\n #C two\nb C H $E\nbo",
		"#C " + strings.Repeat("long ", 30000) + "\n\nx = 0, y = 0\n.CH$E.x!",
		"x = 1, y = 1\n.CH9.$E.A3$! and then a remark",
		"x = 30, y = 20, rule = //9:P3,2\n.CHAA$E.A$AAA!",
	} {
		checkSample(t, testkit.File(t, "s.rle", content))
	}
}

func TestLongRunsCrossWords(t *testing.T) {
	g, err := open(t, "x = 300, y = 1\n3.190E107.!").Cells(nine, 0, 0)
	testkit.OK(t, err)
	got := make([]uint8, g.Width)
	g.Unpack(0, got)
	if want := slices.Concat(make([]uint8, 3), slices.Repeat([]uint8{5}, 190), make([]uint8, 107)); !slices.Equal(got, want) {
		t.Errorf("the row is %v", got)
	}
}

func FuzzPattern(f *testing.F) {
	f.Add("#CXRLE Pos=-2,1 Gen=4\n#r /1234/3V\nx = 2, y = 1, rule = B1234/S/C5V:T10+3,6\n#C hi\n2A$pAx!")
	f.Add("#C epigpu: infectious-steps=5 immune-steps=3 neighborhood=moore\nx = 0, y = 0, rule = //9:P0,7\n70B3$o")
	f.Fuzz(func(t *testing.T, content string) {
		p, err := statefile.OpenPattern(testkit.File(t, "s.rle", content))
		if err == nil {
			_, err = p.Cells(nine, 10, 7)
		}
		if err != nil && !errors.Is(err, fault.ErrInput) {
			t.Errorf("%v is not marked as bad input", err)
		}
	})
}
