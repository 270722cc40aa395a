package network_test

import (
	"errors"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/epigpu/epigpu/internal/base/fault"
	"github.com/epigpu/epigpu/internal/testkit"
	"github.com/epigpu/epigpu/model/network"
)

func airports() *network.Graph {
	return &network.Graph{
		Nodes: 3,
		IDs:   []string{"PDX", "PWM", "SYD"},
		Attributes: map[string][]string{
			"label":      {"Portland", "Portland", "Sydney"},
			"Population": {"652,503", "NA", "5,300,000"},
			"Position":   {"N453000 W1223600", "", "S335624 E1511030"},
		},
	}
}

func wantRefusal(t *testing.T, err error, want string) {
	t.Helper()
	if !errors.Is(err, fault.ErrInput) || !strings.Contains(err.Error(), want) {
		t.Errorf("got the error %v, want bad input with %q", err, want)
	}
}

func TestFindTakesAnIDOrAUniqueLabel(t *testing.T) {
	g := airports()
	for name, want := range map[string]int{"PWM": 1, "Sydney": 2} {
		if got, err := g.Find(name); got != want || err != nil {
			t.Errorf("%s is node %d, %v", name, got, err)
		}
	}
	for name, want := range map[string]string{"Portland": "such as PDX or PWM", "Sidney": "did you mean Sydney?", "1": `no node "1"`} {
		_, err := g.Find(name)
		wantRefusal(t, err, want)
	}

	numbered := &network.Graph{Nodes: 3}
	if got, err := numbered.Find("2"); got != 2 || err != nil {
		t.Errorf("2 is node %d, %v", got, err)
	}
	_, err := numbered.Find("3")
	wantRefusal(t, err, `no node "3"`)
}

func TestAttributesAsNumbers(t *testing.T) {
	g := airports()
	got, err := g.Numbers("population", "")
	if err != nil || got[0] != 652503 || !math.IsNaN(got[1]) || got[2] != 5.3e6 {
		t.Errorf("got %v, %v", got, err)
	}
	_, err = g.Numbers("label", "")
	wantRefusal(t, err, "the label of node PDX")
	_, err = g.Numbers("populaton", "")
	wantRefusal(t, err, "did you mean Population?")
}

func TestCoordinatesFromDegreesMinutesAndSeconds(t *testing.T) {
	g := airports()
	x, y, err := g.Coordinates(nil, "")
	testkit.OK(t, err)
	testkit.Near(t, "122 36' W", x[0], -122.6, 1e-12)
	testkit.Near(t, "45 30' N", y[0], 45.5, 1e-12)
	testkit.Near(t, "151 10' 30\" E", x[2], 151.175, 1e-12)
	testkit.Near(t, "33 56' 24\" S", y[2], -33.94, 1e-12)
	if !math.IsNaN(x[1]) || !math.IsNaN(y[1]) {
		t.Errorf("a node without a position lies at %v, %v", x[1], y[1])
	}

	// A longitude and a latitude go before a position.
	g.Attributes["LAT"] = []string{"4", "5", "6"}
	g.Attributes["LON"] = []string{"1", "2", "3"}
	x, y, err = g.Coordinates(nil, "")
	if err != nil || !slices.Equal(x, []float64{1, 2, 3}) || !slices.Equal(y, []float64{4, 5, 6}) {
		t.Errorf("got %v, %v, %v", x, y, err)
	}
}

func TestANegativeWeightIsReportedWithItsLine(t *testing.T) {
	testkit.OK(t, open(t, testkit.File(t, "g", "a b 1\nb c 0\n")).CheckWeights())
	g := open(t, testkit.File(t, "g", "a b 1\nb c -2\nc d -3\n"))
	wantRefusal(t, g.CheckWeights(), "g:2: the weight -2 is negative")
}
