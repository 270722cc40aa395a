//go:build cgo && !egl && linux

package main

import (
	"fmt"
	"image"
	"image/color"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/epigpu/epigpu/internal/testkit"
	"github.com/epigpu/epigpu/model"
)

// These tests use the controls that a lecture needs, in a real window.

// panelWidth returns that of the side panel of a screenshot, whose top row has nothing else.
func panelWidth(picture image.Image) int {
	right := picture.Bounds().Dx() - 1
	width := 1
	for width <= right && picture.At(right-width, 0) == picture.At(right, 0) {
		width++
	}
	return width
}

// inPanel counts the pixels of about a color in the lower part of the side panel, where the chart is.
func inPanel(picture image.Image, shade color.RGBA) (n int) {
	for i := range 300 * 200 {
		at := color.RGBAModel.Convert(picture.At(500+i%300, 340+i/300)).(color.RGBA)
		if math.Hypot(float64(at.R)-float64(shade.R), float64(at.B)-float64(shade.B)) < 45 {
			n++
		}
	}
	return n
}

func (v *viewer) awaitPicture(what string, holds func(image.Image) bool) {
	v.Helper()
	v.await(what, func() bool { return holds(v.screenshot()) })
}

func TestTheGalleryOpensExamplesAndTheirVariants(t *testing.T) {
	testkit.Slow(t)
	v := view(t, nil, "--backend", "gpu")
	v.awaitPicture("the previews", func(picture image.Image) bool { return pixels(picture, sirColors[0]) > 2000 })
	v.do("@ 240 100 key Left Return")
	v.awaitTitle("^epigpu contact: time 0")
	v.do("key greater")
	v.await("the second variant", func() bool { return strings.Contains(v.replay("cpu"), "er:n=2500") })
	v.do("key e")
	v.awaitTitle("examples")
	v.do("key Escape")
	v.awaitTitle("^epigpu contact")

	// The last of the cards, which are five across, is the fourth in the third row.
	v.do("key e")
	v.awaitTitle("examples")
	v.do("@ 550 500 click 1")
	v.awaitTitle("^epigpu lattice: step 0")
	v.do("key period period")
	v.awaitTitle("step 2,")
	if n := pixels(v.screenshot(), sirColors[0]); n < 240_000 {
		t.Errorf("only %d pixels show the lattice", n)
	}
	v.replay("gpu", "cpu")
	v.close("Escape")
}

func TestAModelWithNoParametersStartsFromItsExample(t *testing.T) {
	testkit.Slow(t)
	v := view(t, nil, "lattice", "--size", "50")
	if saved := v.replay("cpu"); !strings.Contains(saved, "xi = 0.012") || !strings.Contains(saved, `"50x50"`) {
		t.Errorf("the scenario is\n%s", saved)
	}
	v.close("q")
}

func TestEveryModelThatNeedsParametersHasAShowcase(t *testing.T) {
	for _, m := range model.Models() {
		isItsExample := func(name string) bool {
			example, err := model.ReadExample(name)
			testkit.OK(t, err)
			return example.Model == m.Name
		}
		if slices.ContainsFunc(showcases, isItsExample) != hasKey("change")(m) {
			t.Errorf("%s has a showcase that it does not need, or lacks one", m.Name)
		}
	}
}

func TestTheTextGrowsAndEscapeClosesOneThingAtATime(t *testing.T) {
	testkit.Slow(t)
	v := view(t, nil, "waves", "--size", "50", "--text-scale", "1.1")
	hasPanel := func(width int) func(image.Image) bool {
		return func(picture image.Image) bool { return panelWidth(picture) == width }
	}
	v.awaitPicture("the flag's larger text", hasPanel(330))
	v.do("key ctrl+0")
	v.awaitPicture("the usual text", hasPanel(300))
	v.do("key ctrl+equal")
	v.awaitPicture("larger text", hasPanel(338))
	v.do("key ctrl+minus F11")
	v.awaitPicture("the full screen", func(picture image.Image) bool { return picture.Bounds().Dx() == 1600 && panelWidth(picture) == 600 })
	v.do("windowfocus " + v.id + " key h Escape")
	if v.screenshot().Bounds().Dx() != 1600 {
		t.Error("Esc left the full screen before it closed the help")
	}
	v.do("key Escape")
	v.awaitPicture("the window as it was", func(picture image.Image) bool { return picture.Bounds().Dx() == 800 })
	v.do("windowfocus " + v.id)
	v.close("Escape")
}

func TestValuesAreTypedAndCurvesHiddenInAWindow(t *testing.T) {
	testkit.Slow(t)
	v := view(t, nil, strings.Fields("lattice --size 100 --beta .4 --gamma .2 --steps 6 --seed 1")...)
	v.do(fmt.Sprintf("@ 760 %d click 1 key 1 slash 3 BackSpace 2 Tab period 3 Return", v.firstSlider()))
	if saved := v.replay("cpu"); !strings.Contains(saved, "beta = 0.5") || !strings.Contains(saved, "gamma = 0.3") {
		t.Errorf("a typed value is missing from\n%s", saved)
	}
	v.do("key 0 Tab 9 Escape space")
	v.awaitTitle("step 6,.*ended")
	if saved := v.replay("cpu"); strings.Contains(saved, "beta = 0.5") || strings.Contains(saved, "beta = 9") {
		t.Errorf("a value that was reset or left is in\n%s", saved)
	}

	linear := v.screenshot()
	v.do("key l")
	v.awaitPicture("a logarithmic scale", func(picture image.Image) bool { return inPanel(picture, sirColors[1]) != inPanel(linear, sirColors[1]) })
	legend := 0
	for color.RGBAModel.Convert(linear.At(520, legend)) != sirColors[0] {
		legend++
	}
	if inPanel(v.screenshot(), sirColors[0]) == 0 {
		t.Fatal("S has no curve")
	}
	v.do(fmt.Sprintf("@ 520 %d click 1", legend+3))
	v.awaitPicture("S to be hidden", func(picture image.Image) bool { return inPanel(picture, sirColors[0]) == 0 })

	v.do("key 2 @ 100 100 click 1")
	v.awaitTitle(`step \d\d+,`)
	v.close("q")
}
