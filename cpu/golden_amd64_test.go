//go:build !amd64.v3

package cpu_test

import (
	"testing"

	"github.com/epigpu/epigpu/cpu"
	"github.com/epigpu/epigpu/cpu/internal/cputest"
)

// Floating point differs where the compiler fuses a multiply and an add.
func TestContinuousStreamsStayAsReleased(t *testing.T) {
	checkDigests(t, cputest.Tuned, map[string]string{
		"contact graph=ba:n=300,m=2 beta=.4 gamma=.3 weights=exponential duration=I=gamma:shape=3 runs=20": "51c6871bdddfa585",
		"contact graph=ba:n=300,m=2 beta=.4 gamma=.3 method=stepwise runs=20":                              "87be7cde4b86a353",
		"mixed population=500 beta=.4 gamma=.2 runs=50":                                                    "567dc416e8f1aa50",
		"metapop graph=cities:n=30 beta=.5 gamma=.25 init=I=20 time=90 runs=3 dt=1":                        "9f4e05c92054711e",
		"diffusion size=50 beta=1 gamma=.2 diffusion=S=1,I=1 time=9":                                       "f0b4f4d223b6dea0",
	})
	checkDigests(t, cpu.Reference(), map[string]string{"contact graph=ba:n=30,m=2 beta=.4 gamma=.3 runs=20": "35b7f19e869d1fa6"})
}
