//go:build cgo

// Package known has the answers that a kernel must give for a miniature of its work, before a GPU is trusted with the
// work itself. They are those of the reference back end.
package known

import (
	"context"
	"errors"

	"github.com/epigpu/epigpu/cpu"
	"github.com/epigpu/epigpu/internal/backends/public"
	"github.com/epigpu/epigpu/internal/engine"
	"github.com/epigpu/epigpu/internal/ensemble"
	"github.com/epigpu/epigpu/internal/run"
)

// Reference returns the back end whose answers are the known ones.
func Reference() engine.Backend { return public.Of(cpu.Reference()) }

// ErrOtherResult is the error for a miniature that does not end as the reference's does.
var ErrOtherResult = errors.New("its result is not the reference's")

// Agree makes some runs of a miniature with a batch, and holds their totals to the reference's. The parts need no totals.
func Agree(batch engine.JointBatch, schema ensemble.Schema, parts []engine.Part) error {
	for i := range parts {
		parts[i].Into = ensemble.New(schema)
	}
	if _, err := batch.RunParts(context.Background(), parts); err != nil {
		return err
	}
	for _, part := range parts {
		want := run.New(part.Plan, schema)
		want.Next = part.From
		if err := want.Complete(context.Background(), Reference(), part.To); err != nil {
			return err
		}
		if !part.Into.Equal(want.Totals) {
			return ErrOtherResult
		}
	}
	return nil
}
