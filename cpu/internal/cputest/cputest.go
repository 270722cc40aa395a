// Package cputest has the back ends that the tests of the CPU's engines run on.
package cputest

import (
	"github.com/epigpu/epigpu/cpu"
	"github.com/epigpu/epigpu/cpu/internal/machine"
	"github.com/epigpu/epigpu/cpu/internal/simd"
	"github.com/epigpu/epigpu/internal/backends/public"
	"github.com/epigpu/epigpu/internal/engine"
	"github.com/epigpu/epigpu/model"
)

// Tuned is the cpu back end as users get it.
var Tuned = cpu.New(cpu.Options{})

// TunedVariants returns the cpu back end with each set of vector kernels that this processor has, on several numbers
// of threads.
func TunedVariants() []model.Backend {
	movable := public.Of(Tuned).(interface {
		On(machine.Machine) engine.Backend
	})
	var all []model.Backend
	for i, kernels := range simd.Sets() {
		for _, threads := range []int{1 + i, 5} {
			all = append(all, public.Publish(movable.On(machine.Machine{Threads: threads, Kernels: kernels})))
		}
	}
	return all
}

// WithReference returns those variants, and last the reference that they are held to.
func WithReference() []model.Backend { return append(TunedVariants(), cpu.Reference()) }
