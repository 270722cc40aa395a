package bench

import (
	"slices"
	"testing"
)

func TestARatioWithinTheNoiseIsLevel(t *testing.T) {
	for _, c := range []struct {
		name         string
		ours, theirs []float64
		want         string
	}{
		{name: "ranges apart", ours: []float64{9, 10, 11}, theirs: []float64{11.5, 12, 13}, want: "faster"},
		{name: "ranges that overlap", ours: []float64{9, 10, 19}, theirs: []float64{18, 20, 22}, want: "level"},
		{name: "close medians", ours: []float64{10, 10, 10}, theirs: []float64{10.9, 10.9, 10.9}, want: "level"},
		{name: "few timings", ours: []float64{10, 10}, theirs: []float64{14, 14}, want: "level"},
		{name: "few timings far apart", ours: []float64{10}, theirs: []float64{16}, want: "faster"},
	} {
		ours, theirs := spreadOf(c.ours), spreadOf(c.theirs)
		if got := newSpeedup(ours, theirs, len(c.ours), 1).Verdict; got != c.want {
			t.Errorf("with %s, epigpu is %s, want %s", c.name, got, c.want)
		}
		opposite := map[string]string{"faster": "slower", "level": "level"}
		if got := newSpeedup(theirs, ours, len(c.ours), 1).Verdict; got != opposite[c.want] {
			t.Errorf("with %s and the sides swapped, epigpu is %s", c.name, got)
		}
	}
}

// timed makes a program that made 10 runs in each of some times of stepping, with a second of set-up.
func timed(name string, result float64, seconds ...float64) *program {
	p := &program{name: name}
	if name != oneThread {
		p.over = oneThread
		p.isBaseline = name != otherBuild
	}
	for _, stepping := range seconds {
		p.executions = append(p.executions, execution{stepping: stepping, whole: stepping + 1, result: &estimate{mean: result}, runs: 10})
	}
	return p
}

func comparedReport() *Report {
	r := &Report{Software: true}
	r.describeEngine("cpu", "a chip")
	r.addWorkload(&workload{name: "dense", unit: "cells", unitsPerRun: 100, atLeast: 3}, []*program{
		timed(oneThread, 7, 2, 1, 4),
		timed(otherBuild, 7, 1),
		timed("library", 7, 200),
		timed("loop", 7, 8, 10, 5),
	})
	// The peer's outbreaks happen to be twice as large, so in half of the time it has four times the rate.
	r.addWorkload(&workload{name: "sparse", unit: "cases", atLeast: 1}, []*program{
		timed(oneThread, 30, 3),
		timed("loop", 60, 1.5),
	})
	return r
}

func TestTheReportLeadsWithItsWorstRow(t *testing.T) {
	const want = `Worst: sparse: 0.25x the speed of loop.
On one thread, over 2 workloads, stepping has 0.25x to 4x the speed of the strongest baseline.
Whole commands have 0.625x to 3x, and the worst is sparse.
gpu ran on a software driver: its figures are not those of a GPU.

Speed over the strongest baseline, on one thread, from the worst up
  work     epigpu's rate   peer   stepping                 whole command
  sparse   100 cases       loop   0.25x, slower            0.625x, slower
  dense    500 cells       loop   4x (1.2 to 10), faster   3x (1.2 to 5.5), faster

Speed over other peers, with equal threads
  work    epigpu's rate   peer          stepping                   whole command
  dense   500 cells       other build   0.5x (0.25 to 1), level    0.667x (0.4 to 1), level
  dense   500 cells       library       100x (50 to 200), faster   67x (40 to 100), faster

cpu   a chip

dense, in cells
  engine          rate    seconds of stepping   of the whole command   timings   result
  cpu, 1 thread   500     2 (1 to 4)            3 (2 to 5)             3         7
  other build     1,000   1                     2                      1         7
  library         5       200                   201                    1         7
  loop            125     8 (5 to 10)           9 (6 to 11)            3         7

sparse, in cases
  engine          rate   seconds of stepping   of the whole command   timings   result
  cpu, 1 thread   100    3                     4                      1         30
  loop            400    1.5                   2.5                    1         60

dense, over loop    4x      met: at least 3
sparse, over loop   0.25x   MISSED: at least 1
`
	if got := written(t, comparedReport()); got != want {
		t.Errorf("got\n%s\nwant\n%s", got, want)
	}
}

func TestTheRateOfEachTimingIsAMeasurement(t *testing.T) {
	// Ten runs of 100 cells took 1, 2 and 4 seconds.
	want := Measurement{Work: "dense", Engine: oneThread, Axis: "runs", At: 10, Unit: "cells", Value: 500, Least: 250, Most: 1000}
	if got := comparedReport().Measurements; len(got) != 6 || !slices.Contains(got, want) {
		t.Errorf("got %+v", got)
	}
}
