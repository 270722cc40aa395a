package bench

import (
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/epigpu/epigpu/internal/testkit"
)

// rates adds measurements of a work on one engine, by the side of the lattice.
func (r *Report) rates(work, engine string, bySide map[int]float64) {
	for _, side := range slices.Sorted(maps.Keys(bySide)) {
		r.add(cellRate(work, side).on(engine), bySide[side])
	}
}

func TestAMeasurementIsTheMedianOfItsRepeats(t *testing.T) {
	var r Report
	r.add(Measurement{}, 9, 1, 100, 3, 4)
	if want := (Measurement{Value: 4, Least: 1, Most: 100}); r.Measurements[0] != want {
		t.Errorf("got %+v, want %+v", r.Measurements[0], want)
	}
}

func TestRatiosFollowFromTheMeasurements(t *testing.T) {
	var r Report
	r.rates(ghWork, "cpu", map[int]float64{256: 9e9, 4096: 3000}) // Only the side of 4096 counts.
	r.rates(ghWork, "gpu", map[int]float64{4096: 1000})
	r.rates(ghWork, "copy", map[int]float64{4096: 4000})
	r.rates(countedWork, "cpu", map[int]float64{4096: 750})
	r.rates(countedWork, "gpu", map[int]float64{4096: 200})
	r.rates(plainSteps, "cpu", map[int]float64{1: 50}) // The other side of its ratio is missing.
	r.rates(reedFrostMemory, "gpu", map[int]float64{1: 300})
	r.rates(reedFrostMemory, "cpu", map[int]float64{1: 100})
	r.rates(reedFrostMemory, "reference", map[int]float64{1: 9e9})
	r.rates(reedFrostMemory, "allowed", map[int]float64{1: 1000})
	r.rates(latticeMemory, "cpu", map[int]float64{1: 600})
	r.rates(latticeMemory, "allowed", map[int]float64{1: 400})
	r.rates(windowWork, "cpu", map[int]float64{1: 100})
	r.rates(windowWork, "cpu, window", map[int]float64{1: 40})
	r.computeRatios()
	want := []Ratio{
		{Name: "gh 4096, cpu over the copy", Value: 0.75, Met: true},
		{Name: "gh 4096, cost of counting each step on gpu", Value: 5, AtMost: 4},
		{Name: "gh 4096, cost of counting each step on cpu", Value: 4, AtMost: 4, Met: true},
		{Name: "memory of Reed-Frost over 500 MB", Value: 0.3, AtMost: 1, Met: true},
		{Name: "memory on cpu over two copies and 300 MB", Value: 1.5, AtMost: 1},
		{Name: "cpu with the window over without", Value: 0.4, AtLeast: 0.5},
	}
	if !slices.Equal(r.Ratios, want) {
		t.Errorf("got  %+v\nwant %+v", r.Ratios, want)
	}
}

func TestTheSideFromWhichGPUStaysAhead(t *testing.T) {
	for _, c := range []struct {
		gpu  map[int]float64
		want int
	}{
		{map[int]float64{100: 1, 200: 11, 400: 11}, 200},
		{map[int]float64{100: 11, 200: 10, 400: 11}, 400}, // A tie is not ahead.
		{map[int]float64{100: 11, 200: 11, 400: 9}, 0},
	} {
		var r Report
		for _, work := range []string{ghWork, diffusionWork} {
			r.rates(work, "cpu", map[int]float64{100: 10, 200: 10, 400: 10})
			r.rates(work, "gpu", c.gpu)
			r.rates(work, "reference", map[int]float64{300: 1})
		}
		r.rates(sirsWork, "cpu", map[int]float64{100: 10})
		r.findCrossovers()
		if !maps.Equal(r.Overtakes, map[string]int{ghWork: c.want}) {
			t.Errorf("with cpu at 10 and gpu at %v: got %v, want only gh at %d", c.gpu, r.Overtakes, c.want)
		}
	}
}

func exampleReport() *Report {
	r := &Report{Partial: true, Quick: true, Software: true, Checks: []string{"the cells"}, Skipped: []string{"NumPy: absent"}}
	r.describeEngine("gpu", "a card")
	r.describeEngine("cpu", "a chip")
	r.rates(ghWork, "gpu", map[int]float64{4096: 3e9})
	r.rates(ghWork, "cpu", map[int]float64{4096: 2e9, 256: 1234})
	r.rates(ghWork, "reference", map[int]float64{256: 2e6})
	r.rates(countedWork, "gpu", map[int]float64{4096: 1e9})
	r.rates(countedWork, "cpu", map[int]float64{4096: 4e8})
	r.add(Measurement{Work: "one point", Engine: "cpu", Axis: "nodes", At: 7, Unit: "bytes"}, 12)
	r.findCrossovers()
	r.computeRatios()
	return r
}

func TestTheWrittenReport(t *testing.T) {
	const want = `PARTIAL: it was interrupted. A quick run: its figures are not to be trusted. gpu ran on a software driver: its figures are not those of a GPU.
gpu   a card
cpu   a chip

gh, in cell updates a second
  side    gpu         cpu         reference
  256                 1,234       2 million
  4,096   3 billion   2 billion

gh, counted at each step, in cell updates a second
  side    gpu         cpu
  4,096   1 billion   400 million

one point, in bytes
  nodes   cpu
  7       12

gh 4096, cost of counting each step on gpu   3x   met: at most 4
gh 4096, cost of counting each step on cpu   5x   MISSED: at most 4
gh: gpu overtakes cpu from a side of 4096
equal: the cells
skipped NumPy: absent
`
	if got := written(t, exampleReport()); got != want {
		t.Errorf("got\n%s\nwant\n%s", got, want)
	}
}

// written returns the text of a report, without the spaces at the ends of its lines.
func written(t *testing.T, r *Report) (text string) {
	t.Helper()
	var padded strings.Builder
	testkit.OK(t, r.Write(&padded))
	for line := range strings.Lines(padded.String()) {
		text += strings.TrimRight(line, " \n") + "\n"
	}
	return text
}

func TestThePlotLeavesOutSinglePoints(t *testing.T) {
	path := filepath.Join(t.TempDir(), "speed.svg")
	testkit.OK(t, exampleReport().Plot(path))
	content, err := os.ReadFile(path)
	testkit.OK(t, err)
	for words, want := range map[string]bool{"epigpu bench: a card": true, "reference": true, "PARTIAL": true, "one point": false} {
		if strings.Contains(string(content), words) != want {
			t.Errorf("the plot should have %q: %v", words, want)
		}
	}
}
