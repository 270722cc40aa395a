package backends

import (
	"github.com/epigpu/epigpu/gpu"
	"github.com/epigpu/epigpu/internal/engine"
)

// KeptGPUs holds GPUs open for a process that serves many commands, so that each kernel is compiled and tested once.
// The zero value is ready to use, by one goroutine at a time.
type KeptGPUs struct {
	byDevice map[int]*keptGPU
}

// A fallibleGPU is what package gpu opens.
type fallibleGPU interface {
	engine.Backend
	engine.Joiner
	HasFailed() bool
}

// A keptGPU closes when its last user does. While it is kept, that counts as one.
type keptGPU struct {
	fallibleGPU
	users int
}

// open returns the GPU that is kept. One that has failed gets a fresh start, as it would with a new process.
func (k *KeptGPUs) open(options gpu.Options) (engine.Backend, error) {
	kept := k.byDevice[options.Device]
	if kept != nil && kept.HasFailed() {
		Close(kept)
		delete(k.byDevice, options.Device)
		kept = nil
	}
	if kept == nil {
		b, err := newGPU(options)
		if err != nil {
			return nil, err
		}
		kept = &keptGPU{fallibleGPU: b.(fallibleGPU), users: 1}
		if k.byDevice == nil {
			k.byDevice = map[int]*keptGPU{}
		}
		k.byDevice[options.Device] = kept
	}
	kept.users++
	return kept, nil
}

// Close implements engine.Backend.
func (g *keptGPU) Close() error {
	g.users--
	if g.users > 0 {
		return nil
	}
	return g.fallibleGPU.Close()
}
