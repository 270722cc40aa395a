package backends

import (
	"testing"

	"github.com/epigpu/epigpu/gpu"
)

// A mockGPU counts how often it is closed.
type mockGPU struct {
	fallibleGPU
	hasFailed bool
	closings  int
}

func (m *mockGPU) HasFailed() bool { return m.hasFailed }

func (m *mockGPU) Close() error {
	m.closings++
	return nil
}

func TestAGPUIsKeptUntilItHasFailedAndItsLastUserIsDone(t *testing.T) {
	const missing = 999
	device := &mockGPU{}
	kept := KeptGPUs{byDevice: map[int]*keptGPU{missing: {fallibleGPU: device, users: 1}}}
	options := gpu.Options{Device: missing}
	command, _ := kept.open(options)
	simulation, _ := kept.open(options)
	Close(command)
	device.hasFailed = true
	if _, err := kept.open(options); err == nil || device.closings != 0 {
		t.Fatalf("a failed GPU that is in use gave %v, and was closed %d times", err, device.closings)
	}
	Close(simulation)
	if device.closings != 1 {
		t.Errorf("it was closed %d times", device.closings)
	}
}
