//go:build cgo

package reedfrost_test

import (
	"fmt"
	"reflect"
	"testing"

	"github.com/epigpu/epigpu/cpu"
	"github.com/epigpu/epigpu/gpu/internal/device"
	"github.com/epigpu/epigpu/gpu/internal/gputest"
	"github.com/epigpu/epigpu/internal/backends/public"
	"github.com/epigpu/epigpu/internal/ensemble"
	"github.com/epigpu/epigpu/internal/plan"
	"github.com/epigpu/epigpu/internal/run"
	"github.com/epigpu/epigpu/internal/testkit"
	"github.com/epigpu/epigpu/model"
)

func TestOtherDrivers(t *testing.T) { gputest.OnOtherDrivers(t) }

func TestPortableReedFrost(t *testing.T) {
	backend, _ := gputest.Open(t)
	for _, p := range testkit.ReedFrostPlans(t) {
		testkit.Agree(t, p, backend, cpu.Reference())
	}
}

func TestLargeReedFrost(t *testing.T) {
	testkit.Slow(t)
	backend, _ := gputest.Open(t)
	for _, keys := range []string{
		"population=500 p=0.0045 runs=600000",
		"population=2e9 p=5.1e-10 runs=3000",
		"population=1e6 p=2e-6 runs=150000 sampler=fast",
		"population=2e9 p=5.1e-10 runs=3000 sampler=fast",
		"population=3e6 p=1e-6 init=I=10 individuals=true",
	} {
		testkit.Agree(t, testkit.Plan(t, "reedfrost "+keys), backend, cpu.New(cpu.Options{}))
	}
}

// With no time series, the device adds the runs up. These have large and small outcomes, and runs that are still going.
func TestPortableSummaries(t *testing.T) {
	backend, _ := gputest.Open(t)
	cases := []string{
		"population=30 p=.05",
		"population=2e9 p=1e-9 init=I=3000 steps=2 sampler=fast",
		"population=9 p=.5 init=I=0",
	}
	for _, keys := range gputest.Cases(cases, 0) {
		agreeOnTotals(t, backend, testkit.Plan(t, "reedfrost runs=4100 "+keys), 0)
	}
}

// agreeOnTotals holds the totals of the runs from one on to the CPU's, down to their stored form.
func agreeOnTotals(t *testing.T, backend model.Backend, p *plan.Plan, from int) {
	t.Helper()
	var totals []*ensemble.Totals
	for _, b := range []model.Backend{backend, cpu.New(cpu.Options{})} {
		s := run.New(p, p.SummarySchema())
		s.First, s.Next = from, from
		testkit.OK(t, s.Complete(t.Context(), public.Of(b), p.Runs))
		totals = append(totals, s.Totals)
	}
	if !reflect.DeepEqual(totals[0], totals[1]) {
		t.Errorf("%s: got %+v, want %+v", p.Title(), totals[0], totals[1])
	}
}

func TestLargeSummaries(t *testing.T) {
	testkit.Slow(t)
	backend, _ := gputest.Open(t)
	for _, keys := range []string{
		"population=500 p=0.0045 runs=600000",
		"population=2e9 p=2e-9 init=I=100 runs=100000 sampler=fast", // The sums of squares pass 64 bits.
		"population=9000 p=.0002 runs=9000 major=5000",
	} {
		agreeOnTotals(t, backend, testkit.Plan(t, "reedfrost "+keys), 0)
	}
	agreeOnTotals(t, backend, testkit.Plan(t, "reedfrost population=40 p=.05 runs=4e9"), 4e9-50_000)
}

func TestPortablePointsShareADispatch(t *testing.T) {
	testkit.Slow(t)
	backend, _ := gputest.Open(t)
	for i, sampler := range []string{"original", "fast"} {
		gputest.AgreeTogether(t, backend, i == 0, gputest.Points(t, "reedfrost sampler="+sampler,
			"population=50 p=.03 runs=70", "population=3000 p=.0006 runs=5 seed=9", "population=40 p=1 init=I=0 runs=3")...)
	}
}

func TestPointsWhoseTablesDoNotFitTogether(t *testing.T) {
	testkit.Slow(t)
	backend, d := gputest.Open(t)
	d.MaxStorageBlock = 4 * device.MaxStorageWords
	points := []string{"p=.001 runs=40000"} // This one has enough runs to go by itself.
	for i := range 12 {
		points = append(points, fmt.Sprintf("p=.00%d runs=30", 11+i))
	}
	gputest.AgreeTogether(t, backend, false, gputest.Points(t, "reedfrost population=1000", points...)...)
}
