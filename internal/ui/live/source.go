package live

import (
	"context"

	"github.com/epigpu/epigpu/internal/engine"
	"github.com/epigpu/epigpu/internal/plan"
)

// A source makes a run, or the runs of an ensemble, and says what they look like. Only one goroutine uses it.
type source interface {
	// advance goes toward a time, but returns within a moment. It adds the counts on the way to a history.
	advance(ctx context.Context, until float64, past *history) error
	time() float64
	// stepLength returns the time that one step of the player covers.
	stepLength() float64
	counts() []float64
	// active reports whether anything can still happen without an edit.
	active() bool
	// follow goes on under a plan that has gained an edit at the present time.
	follow(*plan.Plan) error
	// fill fills in the main area of a frame. It may reuse the memory of the last frame.
	fill(*Frame) error
	// describe returns the text for the site under the pointer, as it is in the last frame.
	describe(Site) (string, error)
	// digest returns the digest of a plain run that ends at the present time.
	digest() (string, error)
	close()
}

// newSource starts the run, and chooses how to show it by the structure of its population.
func (setup Setup) newSource(ctx context.Context, b engine.Backend) (source, error) {
	p := setup.Plan
	if p.WatchedAsEnsemble {
		return newEnsembleSource(ctx, b, p)
	}
	p = p.WithRuns(1)
	if p.Structure == plan.Lattice {
		return newLatticeSource(b, p, setup.Textures)
	}
	run, err := newSingleRun(b, p)
	if err != nil {
		return nil, err
	}
	switch p.Structure {
	case plan.Field:
		return &sharesSource{singleRun: run, state: engine.State{WantsTextures: setup.Textures}}, nil
	case plan.Metapopulation:
		return newCitiesSource(run, setup.positions)
	case plan.Network:
		return &nodesSource{singleRun: run, positions: setup.positions}, nil
	default:
		return &wellMixedSource{singleRun: run}, nil
	}
}
