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
	r.rates(ghWork, "bgolly", map[int]float64{1024: 2})
	r.rates(ghWork, "copy", map[int]float64{4096: 4000})
	r.rates(countedWork, "cpu", map[int]float64{4096: 750})
	r.rates(countedWork, "gpu", map[int]float64{4096: 200})
	r.rates(sirsWork, "cpu", map[int]float64{4096: 50}) // Its peer is missing, so it has no ratio.
	r.rates(networkWork, "gpu", map[int]float64{1: 300})
	r.rates(networkWork, "cpu", map[int]float64{1: 100})
	r.rates(networkWork, "reference", map[int]float64{1: 9e9})
	r.rates(networkWork, "graph-tool", map[int]float64{1: 10})
	r.rates(latticeMemory, "cpu", map[int]float64{1: 600})
	r.rates(latticeMemory, "allowed", map[int]float64{1: 400})
	r.rates(windowWork, "cpu", map[int]float64{1: 100})
	r.rates(windowWork, "cpu, window", map[int]float64{1: 40})
	r.computeRatios()
	want := []Ratio{
		{Name: "gh 4096, gpu over bgolly", Value: 500, AtLeast: 600},
		{Name: "gh 4096, gpu over the copy", Value: 0.25, Met: true},
		{Name: "gh 4096, cpu over bgolly", Value: 1500, AtLeast: 1500, Met: true},
		{Name: "gh 4096, cpu over the copy", Value: 0.75, Met: true},
		{Name: "gh 4096, cost of counting each step on gpu", Value: 5, AtMost: 4},
		{Name: "gh 4096, cost of counting each step on cpu", Value: 4, AtMost: 4, Met: true},
		{Name: "network, over graph-tool", Value: 30, AtLeast: 20, Met: true},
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
			r.rates(work, "bgolly", map[int]float64{300: 1})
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
	r.rates(ghWork, "bgolly", map[int]float64{256: 2e6})
	r.add(Measurement{Work: "one point", Engine: "cpu", Axis: "nodes", At: 7, Unit: "bytes"}, 12)
	r.findCrossovers()
	r.computeRatios()
	return r
}

func TestTheWrittenReport(t *testing.T) {
	const want = `gpu   a card
cpu   a chip
PARTIAL: it was interrupted. A quick run: its figures are not to be trusted. gpu ran on a software driver: its figures are not those of a GPU.

gh, in cell updates a second
  side    gpu         cpu         bgolly
  256                 1,234       2 million
  4,096   3 billion   2 billion

one point, in bytes
  nodes   cpu
  7       12

gh 4096, gpu over bgolly   1,500x   met: at least 600
gh 4096, cpu over bgolly   1,000x   MISSED: at least 1,500
gh: gpu overtakes cpu from a side of 4096
equal: the cells
skipped NumPy: absent
`
	var written strings.Builder
	testkit.OK(t, exampleReport().Write(&written))
	var got string
	for line := range strings.Lines(written.String()) {
		got += strings.TrimRight(line, " \n") + "\n"
	}
	if got != want {
		t.Errorf("got\n%s\nwant\n%s", got, want)
	}
}

func TestThePlotLeavesOutSinglePoints(t *testing.T) {
	path := filepath.Join(t.TempDir(), "speed.svg")
	testkit.OK(t, exampleReport().Plot(path))
	content, err := os.ReadFile(path)
	testkit.OK(t, err)
	for words, want := range map[string]bool{"epigpu bench: a card": true, "bgolly": true, "PARTIAL": true, "one point": false} {
		if strings.Contains(string(content), words) != want {
			t.Errorf("the plot should have %q: %v", words, want)
		}
	}
}
