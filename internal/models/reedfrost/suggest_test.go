package reedfrost_test

import (
	"strings"
	"testing"

	"github.com/epigpu/epigpu/internal/testkit/plantest"
)

func TestTheFastSamplerIsSuggestedWhereItSavesMostOfALongJob(t *testing.T) {
	for keys, want := range map[string]bool{
		"population=1e6 p=2e-6 init=I=100 runs=1e5":                  true,
		"population=1e6 p=2e-6 init=I=100 runs=1e4":                  true,
		"population=1e8 p=2e-8 runs=1e5":                             true,
		"population=2e9 p=1 runs=1e7":                                true,
		"population=2e9 p=1e-10 runs=1e6":                            true,  // One generation of halving is slow enough.
		"population=2e9 p=1e-10 runs=1e4":                            false, // Runs below the threshold are short.
		"population=1e6 p=1e-6 runs=5e3":                             false, // So are most of those at the threshold.
		"population=1e6 p=2e-6 init=I=100 runs=1000":                 false,
		"population=1e6 p=2e-6 init=I=100 runs=1e4 steps=2":          false,
		"population=1e6 p=2e-6 init=I=0 runs=1e9":                    false,
		"population=500 p=.0045 runs=1e9":                            false, // The tables are as fast.
		"population=1e6 p=2e-6 init=I=100 runs=1e5 sampler=original": false,
		"population=1e6 p=2e-6 init=I=100 runs=1e5 sampler=fast":     false,
		"population=1e6 p=2e-6 init=I=100 runs=1e5 individuals=true": false,
	} {
		notes := strings.Join(plantest.Plan(t, "reedfrost "+keys).Notes, "\n")
		plantest.Equal(t, keys, strings.Contains(notes, "--sampler fast"), want)
	}
}
