//go:build cgo

package gpu

import (
	"time"

	"github.com/epigpu/epigpu/gpu/internal/device"
	"github.com/epigpu/epigpu/internal/backends/public"
	"github.com/epigpu/epigpu/internal/base/fault"
	"github.com/epigpu/epigpu/internal/engine"
	"github.com/epigpu/epigpu/internal/ensemble"
	"github.com/epigpu/epigpu/internal/plan"
	"github.com/epigpu/epigpu/model"
)

// New opens a device. It takes a software driver if that is what the options lead to.
func New(options Options) (model.Backend, error) {
	opened, err := options.open()
	if err != nil {
		return nil, err
	}
	return public.Publish(&backend{device: opened}), nil
}

// A backend is the engine.Backend of one open device.
type backend struct{ device *device.Device }

func (b *backend) NewRun(p *plan.Plan, schema ensemble.Schema) (engine.Run, error) {
	create := table[p.Engine].run
	if create == nil {
		return nil, fault.New("the gpu back end cannot step this model")
	}
	return create(b.device, p, schema)
}

func (b *backend) NewBatch(p *plan.Plan, schema ensemble.Schema) (engine.Batch, error) {
	create := table[p.Engine].batch
	if create == nil {
		return nil, nil
	}
	joint, err := create(b.device, []*plan.Plan{p}, schema)
	if joint == nil || err != nil {
		return nil, err
	}
	return engine.BatchOf(joint, p), nil
}

// Family implements engine.Joiner.
func (b *backend) Family(p *plan.Plan) string {
	family := table[p.Engine].family
	if family == nil {
		return ""
	}
	return family(b.device, p)
}

// NewJointBatch implements engine.Joiner.
func (b *backend) NewJointBatch(plans []*plan.Plan, schema ensemble.Schema) (engine.JointBatch, error) {
	return table[plans[0].Engine].batch(b.device, plans, schema)
}

func (*backend) Name() string               { return "gpu" }
func (b *backend) RunsAs(*plan.Plan) string { return b.Name() }
func (b *backend) Device() string           { return Device(b.device.Info).String() }
func (b *backend) Emulated() bool           { return b.device.Software }

// CheckGenerator holds the shaders' random number generator to its known answers. Package selfcheck calls it.
func (b *backend) CheckGenerator() error { return b.device.CheckGenerator() }

// HasFailed reports whether the device refuses all further work. Package backends calls it.
func (b *backend) HasFailed() bool { return b.device.HasFailed() }

// TimeCopies is that of the device, and Busy the time so far in its driver or waiting for it. Package bench calls both.
func (b *backend) TimeCopies(mebibytes, times int) (time.Duration, error) {
	return b.device.TimeCopies(mebibytes, times)
}
func (b *backend) Busy() time.Duration { return b.device.Busy }

// Opened returns the device. Tests use it to lower its limits, and to force the shapes of kernels.
func (b *backend) Opened() *device.Device { return b.device }

func (b *backend) Close() error {
	b.device.Close()
	return nil
}
