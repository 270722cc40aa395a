//go:build cgo

package device

import (
	"fmt"
	"slices"

	"github.com/epigpu/epigpu/internal/engine"
	"github.com/epigpu/epigpu/internal/plan"
)

// Prove makes sure that the programs which an engine has compiled so far give a known answer. Unless they have done so
// before, it calls check. That must run a miniature with the objects that it is given, and return an error if its
// result is wrong. No program is specialized by the size of its work, so a miniature runs the very code that the job
// will. Prove is called outside Do.
func (o *Objects) Prove(what string, check func(miniature *Objects) error) error {
	return o.prove(what, "", check)
}

// ProveIn is Prove for programs that must give a known answer in each of some regimes.
func (o *Objects) ProveIn(regimes []plan.Regime, what string, check func(miniature *Objects, regime plan.Regime) error) error {
	for _, regime := range regimes {
		if err := o.prove(what, regime.Key(), func(miniature *Objects) error { return check(miniature, regime) }); err != nil {
			return err
		}
	}
	return nil
}

// A proof names a test that some programs have passed.
type proof struct{ what, regime, programs string }

func (o *Objects) prove(what, regime string, check func(miniature *Objects) error) error {
	d := o.Device
	wanted := proof{what: what, regime: regime, programs: fmt.Sprint(slices.Compact(slices.Sorted(slices.Values(o.programs))))}
	if o.IsMiniature || d.CompileOnly || d.hasPassed(wanted) {
		return nil
	}
	miniature := d.NewObjects()
	miniature.IsMiniature = true
	defer miniature.Close()
	err := check(miniature)
	if engine.IsDeviceError(err) {
		return err
	}
	if err != nil {
		return d.Fail(fmt.Errorf("%s fails a test with a known answer (%w), so the GPU or its driver is faulty", what, err))
	}
	d.mutex.Lock()
	defer d.mutex.Unlock()
	d.proofs[wanted] = true
	for _, program := range miniature.programs {
		d.proven[program] = true
	}
	return nil
}

func (d *Device) hasPassed(p proof) bool {
	d.mutex.Lock()
	defer d.mutex.Unlock()
	return d.proofs[p]
}

// Unproven returns the sources of the programs that have given no known answer. It needs no context.
func (d *Device) Unproven() []string {
	d.mutex.Lock()
	defer d.mutex.Unlock()
	return slices.DeleteFunc(d.Sources(), func(source string) bool { return d.proven[d.programs[source]] })
}
