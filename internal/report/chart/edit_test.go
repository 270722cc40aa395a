package chart_test

import (
	"fmt"
	"math"
	"testing"

	"github.com/epigpu/epigpu/internal/report/chart"
	"github.com/epigpu/epigpu/internal/testkit/plantest"
)

func TestAStretchCutsLinesAtItsEndsAndInventsNoDots(t *testing.T) {
	x, y := []float64{0, 2, 4, 6}, []float64{0, 20, 40, 0}
	whole := chart.Panel{
		Lines: []chart.Line{{X: x, Y: y}, {X: x, Y: y, Style: chart.Dots}},
		Bands: []chart.Band{{X: x, Low: x, High: y}},
	}
	part := whole.Between(1, 5).Scaled(0.1)
	plantest.AllNear(t, "X", part.Lines[0].X, []float64{1, 2, 4, 5}, 0)
	plantest.AllNear(t, "Y", part.Lines[0].Y, []float64{1, 2, 4, 2}, 1e-12)
	plantest.AllNear(t, "the band", part.Bands[0].Low, []float64{0.1, 0.2, 0.4, 0.5}, 1e-12)
	plantest.Equal(t, "the dots", fmt.Sprint(part.Lines[1].Y), "[NaN 2 4 NaN]")
	plantest.Equal(t, "the axis", *whole.Between(1, math.Inf(1)).X.Range, [2]float64{1, 6})
	plantest.Equal(t, "the numbers of the whole", y, []float64{0, 20, 40, 0})
}

func TestALogarithmicPanelStandsBandsOnItsFoot(t *testing.T) {
	x := []float64{0, 1, 2}
	panel := chart.Panel{
		Lines: []chart.Line{{X: x, Y: []float64{1e8, 5, 1e-20}}},
		Bands: []chart.Band{{X: x, Low: []float64{0, 2, 0}, High: []float64{9, 9, 9}}},
	}.Logarithmic()
	plantest.Equal(t, "the line", panel.Lines[0].Y, []float64{1e8, 5, 0})
	plantest.Equal(t, "the band", panel.Bands[0].Low, []float64{1, 2, 1})
}
