//go:build cgo

package network

import (
	"slices"

	"github.com/epigpu/epigpu/gpu/internal/device"
	"github.com/epigpu/epigpu/internal/models/network"
	"github.com/epigpu/epigpu/internal/plan"
)

// A chooser says whether steps are to be sparse or dense. Nothing but speed depends on it.
type chooser interface {
	// restart says that new runs have been loaded.
	restart()
	// next chooses for the coming steps, given the kind of the last and about how many entries a worklist would have. It
	// says for how many of them the choice holds, which go to the device with no read-back between them.
	next(wasSparse bool, entries, coming int) (sparse bool, steps int)
}

// chooserFor returns nil if a plan's layers are so small that a dense step takes about as long as its launches.
func chooserFor(d *device.Device, p *plan.Plan, l layout) chooser {
	leastWords := 1 << 18
	if d.Software {
		leastWords = 1 << 15
	}
	words := p.Population * l.words
	if words < leastWords {
		return nil
	}
	return &lengthChooser{words: words}
}

// A lengthChooser goes by the share of a layer's words that are in a worklist. An entry costs several times as much as
// a word of a dense step, for it is reached at random, and by atomic operations.
type lengthChooser struct {
	words int
	// age is the number of steps since the restart. The last choice was made at so many entries, for so many steps.
	age, entries, steps int
}

func (c *lengthChooser) restart() { *c = lengthChooser{words: c.words} }

func (c *lengthChooser) next(wasSparse bool, entries, coming int) (sparse bool, steps int) {
	const (
		// Sparse steps end above one entry in so many words, and begin below half of that.
		wordsPerEntry = 4
		mostSteps     = 16
	)
	limit := c.words / wordsPerEntry
	sparse = entries <= limit/2 || wasSparse && entries <= limit
	// A young outbreak can change quickly, and one that has just doubled may soon outgrow the lists.
	steps = min(1+c.age/2, mostSteps, coming)
	if sparse && entries > 2*c.entries {
		steps = min(steps, max(c.steps/2, 1))
	}
	c.age += steps
	c.entries = entries
	c.steps = steps
	return sparse, steps
}

// entries returns about how many the worklists of the next step would have. After sparse steps that is known. Otherwise
// it goes by the last tally, as if all nodes had the mean degree and no two runs had a node in common.
func (k *kernel) entries(live []uint64) int {
	if k.isSparse {
		return k.longestList
	}
	p := k.plan
	total := func(row int) (sum float64) {
		for lane, count := range k.lastTally[row*k.Width():][:k.Width()] {
			sum += float64(count) * float64(live[lane/64]>>(lane%64)&1)
		}
		return sum
	}
	degree := float64(len(p.Graph.Neighbors)) / float64(p.Population)
	entries := degree * total(len(p.Compartments)+network.EnclosedRow)
	if q := k.rule.Quarantine; q != nil && !q.Endless {
		entries += total(len(p.Compartments) + network.QuarantinedRow)
	}
	for _, c := range k.activeCompartments {
		entries += total(c)
		if slices.Contains(p.Transmitting, c) {
			entries += degree * total(c)
		}
	}
	return int(entries)
}

// activeCompartments returns those whose states are network.ActiveStates.
func activeCompartments(p *plan.Plan) []int {
	var compartments []int
	for _, state := range network.ActiveStates(p) {
		compartments = append(compartments, p.CompartmentOf[state])
	}
	slices.Sort(compartments)
	return slices.Compact(compartments)
}
