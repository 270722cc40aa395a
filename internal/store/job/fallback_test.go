package job

import (
	"errors"
	"path/filepath"
	"testing"

	"github.com/epigpu/epigpu/cpu"
	"github.com/epigpu/epigpu/internal/engine"
	"github.com/epigpu/epigpu/internal/engine/cells"
	"github.com/epigpu/epigpu/internal/ensemble"
	"github.com/epigpu/epigpu/internal/plan"
	"github.com/epigpu/epigpu/internal/testkit"
)

// A failingBackend is a CPU that passes for a GPU. It fails once a run has got past some step, and then falls back.
type failingBackend struct {
	engine.Backend
	hasFailed bool
	// resumedAt is the step from which the first run after the failure has advanced, or -1.
	resumedAt int
}

const failingStep = 100

type failingKernel struct {
	cells.Kernel
	backend *failingBackend
}

func (k failingKernel) Advance(span cells.Span, tallies []engine.Tally) error {
	b := k.backend
	if !b.hasFailed && span.Step > failingStep {
		return &engine.DeviceError{Device: "a mock", Err: errors.New("it has failed")}
	}
	if b.hasFailed && b.resumedAt < 0 {
		b.resumedAt = span.Step
	}
	return k.Kernel.Advance(span, tallies)
}

func (b *failingBackend) NewRun(p *plan.Plan, schema ensemble.Schema) (engine.Run, error) {
	r, err := b.Backend.NewRun(p, schema)
	if lattice, is := r.(*cells.Run); is {
		lattice.Kernel = failingKernel{lattice.Kernel, b}
	}
	return r, err
}

func (b *failingBackend) FallBack(err error) bool {
	fallsBack := !b.hasFailed && engine.IsDeviceError(err)
	b.hasFailed = true
	return fallsBack
}

func TestAfterAFallBackARunGoesOnFromItsCheckpoint(t *testing.T) {
	const keys = "lattice size=20 init=I=30% steps=900 runs=2 " + testkit.SIRS
	want := testkit.Run(t, cpu.Reference(), testkit.Plan(t, keys)).Totals
	for _, hasCheckpoint := range []bool{true, false} {
		j := newJob(t, keys)
		if hasCheckpoint {
			j.Checkpoint, j.Every = filepath.Join(t.TempDir(), "job"), 0
		}
		b := &failingBackend{Backend: backendFor(j), resumedAt: -1}
		testkit.OK(t, quietlyOn(t.Context(), t, j, b))
		if !j.sessions[0].Totals.Equal(want) || b.resumedAt < 0 || (b.resumedAt > failingStep) != hasCheckpoint {
			t.Errorf("with a checkpoint being %v, it went on from step %d to the digest %v", hasCheckpoint, b.resumedAt, j.sessions[0].Totals.Digest)
		}
	}
}
