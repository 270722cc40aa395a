//go:build cgo

package network

import (
	"github.com/epigpu/epigpu/gpu/internal/device"
	"github.com/epigpu/epigpu/internal/ensemble"
	"github.com/epigpu/epigpu/internal/models/network"
	"github.com/epigpu/epigpu/internal/plan"
)

// A Turn is a choice for some steps.
type Turn struct {
	Sparse bool
	Steps  int
}

// A Probe is the chooser of a kernel under test. It goes round its turns. If it has none, it lets the real one choose.
type Probe struct {
	chooser
	turns []Turn
	taken int
	// Choices has those that have been made, without repeats.
	Choices []bool
	kernel  *kernel
}

// NewProbed returns an engine and its probe.
func NewProbed(d *device.Device, p *plan.Plan, schema ensemble.Schema, turns []Turn) (*network.Run, *Probe, error) {
	l, err := chooseLayout(d, []*plan.Plan{p}, schema)
	if err != nil {
		return nil, nil, err
	}
	probe := &Probe{chooser: &lengthChooser{words: p.Population * l.words}, turns: turns}
	k, err := buildKernel(d, []*plan.Plan{p}, l, probe)
	if err != nil {
		return nil, nil, err
	}
	probe.kernel = k
	r, err := network.NewRun(p, k)
	return r, probe, err
}

// LongestList returns the most entries that a pass visited in the last sparse steps.
func (p *Probe) LongestList() int { return p.kernel.longestList }

func (p *Probe) next(wasSparse bool, entries, coming int) (bool, int) {
	var turn Turn
	turn.Sparse, turn.Steps = p.chooser.next(wasSparse, entries, coming)
	if len(p.turns) > 0 {
		turn = p.turns[p.taken%len(p.turns)]
		p.taken++
	}
	if len(p.Choices) == 0 || p.Choices[len(p.Choices)-1] != turn.Sparse {
		p.Choices = append(p.Choices, turn.Sparse)
	}
	return turn.Sparse, min(turn.Steps, coming)
}
