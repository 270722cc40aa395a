package backends

import (
	"github.com/epigpu/epigpu/internal/plan"
)

// A Work is what a command is about to simulate. With no plans, nothing is known of its size.
type Work struct {
	Plans []*plan.Plan
	// Times, if above 1, says that all the plans are run about so often, as in a fit.
	Times int
}

// These are assumptions about a GPU, in seconds. Opening it and testing its kernels take some time, and so does each pass
// over a population, however small. What is left is taken to cost far less than on the CPU.
const (
	openingSeconds = 0.05
	passSeconds    = 10e-6
	// A batch shares its passes among so many groups of 32 cells, words of 32 runs on a graph, or runs of Reed-Frost.
	batchWidth = 1 << 20
)

// whyNotGPU says why a CPU with so many threads would be done sooner than a GPU, or is empty if it would not.
func (w Work) whyNotGPU(threads int) string {
	if len(w.Plans) == 0 {
		return ""
	}
	var coreSeconds, sharedPasses, longest float64
	for _, p := range w.Plans {
		e := p.Effort()
		coreSeconds += e.Seconds * float64(p.Runs)
		sharedPasses += e.Passes * float64(p.Runs) * min(e.Width/batchWidth, 1)
		longest = max(longest, e.Passes)
	}
	times := float64(max(w.Times, 1))
	onCPU := times * coreSeconds / float64(threads)
	waiting := times * max(sharedPasses, longest) * passSeconds
	switch {
	case onCPU > openingSeconds+waiting:
		return ""
	case onCPU > openingSeconds:
		return "each step of this job is too small to keep a GPU busy"
	}
	return "this job is too small to repay opening a GPU"
}
