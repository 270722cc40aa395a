//go:build cgo

package reedfrost_test

import (
	"math/rand/v2"
	"testing"

	"github.com/go-gl/gl/v4.3-core/gl"

	"github.com/epigpu/epigpu/gpu/internal/device"
	"github.com/epigpu/epigpu/gpu/internal/gputest"
	"github.com/epigpu/epigpu/internal/gl/glsl"
	"github.com/epigpu/epigpu/internal/numeric/binomial"
	"github.com/epigpu/epigpu/internal/numeric/binomial/binomialtest"
	"github.com/epigpu/epigpu/internal/numeric/random"
	"github.com/epigpu/epigpu/internal/testkit"
)

// A trial is the struct Trial of shaders/sampler.comp. Its 64-bit numbers have their high word first.
type trial struct {
	place, step, run, number      uint32
	first, second, p              [2]uint32
	n, drawn, attempted, accepted uint32
	_                             [2]uint32
}

const trialsPerDispatch = 64 * device.WorkGroupSize

func highAndLow(x uint64) [2]uint32 { return [2]uint32{uint32(x >> 32), uint32(x)} }

// runSampler launches shaders/sampler.comp, which fills in the results of the trials.
func runSampler(d *device.Device, seed uint64, trials *[trialsPerDispatch]trial) error {
	const seedLocation = 4
	objects := d.NewObjects()
	defer objects.Close()
	return d.Do(func() error {
		program, err := objects.Compile("sampler.comp", glsl.Defines{})
		if err != nil {
			return err
		}
		words := device.WordsOf(trials)
		buffer := objects.NewBufferOf(words)
		buffer.BindStorage(0)
		objects.NewBufferOf(device.WordsOf(&binomial.Lookup)).BindStorage(1)
		program.Use()
		gl.Uniform2ui(seedLocation, uint32(seed), uint32(seed>>32))
		device.Dispatch(len(trials))
		copy(words, objects.Read(buffer, 0, len(words)))
		return nil
	})
}

// checkSampler holds the shader to package binomial, with n and p differing in every invocation.
func checkSampler(t *testing.T, dispatches int) {
	_, d := gputest.OpenUnproven(t)
	source := rand.New(rand.NewPCG(1, 2))
	for range dispatches {
		seed := source.Uint64()
		attempts := binomialtest.Borderline(source, trialsPerDispatch/2)
		trials := new([trialsPerDispatch]trial)
		for i, a := range attempts {
			trials[i] = trial{
				place: source.Uint32(), step: source.Uint32(), run: source.Uint32(), number: source.Uint32N(binomial.MaxDraws),
				first: highAndLow(a.First), second: highAndLow(a.Second), p: highAndLow(uint64(a.P)), n: a.N,
			}
		}
		testkit.OK(t, runSampler(d, seed, trials))
		for i, a := range attempts {
			got := trials[i]
			at := binomial.Address{Stream: random.Stream{Seed: seed, Run: got.run}, Place: got.place, Step: got.step, Number: got.number}
			if want := binomial.Draw(at, a.N, a.P); got.drawn != want {
				t.Fatalf("the draw with n = %d and p = %d/2^63 is %d, want %d", a.N, a.P, got.drawn, want)
			}
			result := binomialtest.Result{Count: got.attempted, Accepted: got.accepted != 0}
			if result != a.Result() {
				t.Fatalf("%+v gives %+v, want %+v", a, result, a.Result())
			}
		}
	}
}

func TestPortableSampler(t *testing.T) { checkSampler(t, 1) }

func TestSamplerOnManyParameters(t *testing.T) {
	testkit.Slow(t)
	checkSampler(t, 100)
}
