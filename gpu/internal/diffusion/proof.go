//go:build cgo

package diffusion

import (
	"cmp"
	"errors"
	"fmt"

	"gonum.org/v1/gonum/floats"

	"github.com/epigpu/epigpu/gpu/internal/device"
	"github.com/epigpu/epigpu/gpu/internal/known"
	"github.com/epigpu/epigpu/internal/engine"
	"github.com/epigpu/epigpu/internal/ensemble"
	"github.com/epigpu/epigpu/internal/models/diffusion"
	"github.com/epigpu/epigpu/internal/state/field"
)

// prove tests the programs on a few steps of a tiny soup, which is in slabs if the real lattice is.
func (k *kernel) prove() error {
	return k.Prove("diffusion.comp", func(objects *device.Objects) error {
		const width, height, steps = 21, 13, 3
		maxRows := height
		if len(k.slabs) > 1 {
			maxRows = height / 2
		}
		p := diffusion.Miniature(k.plan, width, height)
		miniature, err := newKernel(objects, p, maxRows)
		if err != nil {
			return err
		}
		reference, err := known.Reference().NewRun(p, p.SummarySchema())
		if err != nil {
			return err
		}
		defer reference.Close()
		var states [2]engine.State
		runs := [2]engine.Run{diffusion.NewRun(p, miniature), reference}
		for i, r := range runs {
			err := cmp.Or(r.Start(0, ensemble.New(p.SummarySchema())), r.Advance(p.StepTime(steps), false), r.Read(&states[i]))
			if err != nil {
				return err
			}
		}
		if x, y, _, gap := field.LargestDifference(states[0].Shares, states[1].Shares); !(gap <= field.Tolerance) {
			return fmt.Errorf("a share of cell %d,%d is off by %.2g", x, y, gap)
		}
		if !floats.EqualApprox(runs[0].Counts(), runs[1].Counts(), field.Tolerance) {
			return errors.New("its cells are right, and its sums are not")
		}
		return nil
	})
}
