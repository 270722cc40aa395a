//go:build cgo

package reedfrost_test

import (
	"testing"

	"github.com/epigpu/epigpu/cpu"
	"github.com/epigpu/epigpu/gpu/internal/gputest"
	"github.com/epigpu/epigpu/internal/testkit"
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
