package palette_test

import (
	"fmt"
	"image/color"
	"slices"
	"strings"
	"testing"

	"github.com/epigpu/epigpu/internal/state/palette"
)

func hex(colors ...color.RGBA) string {
	var codes []string
	for _, c := range colors {
		codes = append(codes, fmt.Sprintf("%02X%02X%02X", c.R, c.G, c.B))
	}
	return strings.Join(codes, " ")
}

// Okabe and Ito's blue is 0072B2, their vermilion D55E00, bluish green 009E73, orange E69F00 and reddish purple CC79A7.
func TestTheUsualCompartmentsKeepTheirColors(t *testing.T) {
	for names, want := range map[string]string{
		"S I R":     "0072B2 D55E00 009E73",
		"R E I S":   "009E73 E69F00 D55E00 0072B2",
		"V S I":     "009E73 0072B2 D55E00",
		"S E L I R": "0072B2 E69F00 CC79A7 D55E00 009E73",
	} {
		if got := hex(palette.Stored.Compartments(strings.Fields(names))...); got != want {
			t.Errorf("%s are %s, want %s", names, got, want)
		}
	}
}

// A PNG state file is read by its colors, so two states with one color could not be told apart.
func TestEveryStateHasItsOwnColor(t *testing.T) {
	check := func(what string, colors []color.RGBA, states int) {
		distinct := map[color.RGBA]bool{}
		for _, c := range colors {
			distinct[c] = true
		}
		if len(colors) != states || len(distinct) != states {
			t.Errorf("%s have %d colors, of which %d differ", what, len(colors), len(distinct))
		}
	}
	check("256 compartments", palette.Compartments(slices.Repeat([]string{"I", "x"}, 128)), 256)
	for infectious := 1; infectious <= 255; infectious++ {
		immune := 255 - infectious
		for _, scheme := range []palette.Scheme{palette.Stored, palette.Shown} {
			check(fmt.Sprintf("%d and %d stages", infectious, immune), scheme.Stages(infectious, immune), 256)
		}
	}
}

func TestOneStageEachLooksLikeSIR(t *testing.T) {
	if got := hex(palette.Stored.Stages(1, 1)...); got != "0072B2 D55E00 009E73" {
		t.Errorf("got %s", got)
	}
}

func TestBlendAndTint(t *testing.T) {
	// A quarter of the way from 0 to 255 is 63.75, from 200 to 100 it is 175, and from 255 to 0 it is 191.25.
	got := palette.Blend(color.RGBA{G: 200, B: 255}, color.RGBA{R: 255, G: 100}, 1, 4)
	if want := (color.RGBA{R: 63, G: 175, B: 191, A: 255}); got != want {
		t.Errorf("the blend is %v, want %v", got, want)
	}
	if got := hex(palette.Tint(color.RGBA{R: 255}, 20)); got != "FFCCCC" {
		t.Errorf("a fifth of red is %s", got)
	}
}

func TestTheScaleGrowsLighterAndStopsAtItsEnds(t *testing.T) {
	luma := func(v float64) uint8 {
		c := palette.Scale(v)
		y, _, _ := color.RGBToYCbCr(c.R, c.G, c.B)
		return y
	}
	for v := 0.0; v < 0.98; v += 0.02 {
		if luma(v+0.02) <= luma(v) {
			t.Errorf("the scale is no lighter at %.2f than at %.2f", v+0.02, v)
		}
	}
	if palette.Scale(-3) != palette.Scale(0) || palette.Scale(3) != palette.Scale(1) {
		t.Error("values beyond the ends have other colors than the ends")
	}
}

func TestTheSusceptibleAreShownFarDarkerThanTheImmune(t *testing.T) {
	gray := func(c color.RGBA) int { return int(color.GrayModel.Convert(c).(color.Gray).Y) }
	sir := palette.Compartments([]string{"S", "I", "R"})
	if gray(sir[1])-gray(sir[0]) < 35 || gray(sir[2])-gray(sir[1]) < 35 {
		t.Errorf("in gray, S, I and R are %d, %d and %d", gray(sir[0]), gray(sir[1]), gray(sir[2]))
	}
	stages := palette.Shown.Stages(1, 44)
	for _, immune := range stages[2:] {
		if gray(immune)-gray(stages[0]) < 35 {
			t.Errorf("the stage %v is as dark as S", immune)
		}
	}
}
