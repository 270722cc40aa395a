package engine

import (
	"context"
	"time"

	"github.com/epigpu/epigpu/internal/base/cores"
	"github.com/epigpu/epigpu/internal/ensemble"
	"github.com/epigpu/epigpu/internal/plan"
)

// A Part is the runs From..To-1 of a plan, with the totals that they are added to.
type Part struct {
	Plan     *plan.Plan
	From, To int
	Into     *ensemble.Totals
}

// A JointBatch makes whole runs of several plans at once, such as the points of a sweep.
type JointBatch interface {
	// Grain is the fewest runs, of all plans together, that keep the engine busy.
	Grain() int
	// RunParts is Batch.Run for some parts. It returns the time that it spent on setting runs up and on digests.
	RunParts(ctx context.Context, parts []Part) (overhead time.Duration, err error)
	Close()
}

// A Joiner is a Backend that has joint batches.
type Joiner interface {
	// Family returns a name that is the same for plans that can share a batch, or is empty for one that cannot.
	Family(*plan.Plan) string
	// NewJointBatch returns the engine for some plans of one family. Their totals keep what the schema says.
	NewJointBatch([]*plan.Plan, ensemble.Schema) (JointBatch, error)
}

// FamilyOf is Joiner.Family for any back end.
func FamilyOf(b Backend, p *plan.Plan) string {
	if joiner, can := b.(Joiner); can {
		return joiner.Family(p)
	}
	return ""
}

// BatchOf returns the batch of one of a joint batch's plans.
func BatchOf(joint JointBatch, p *plan.Plan) Batch { return soleBatch{joint, p} }

type soleBatch struct {
	JointBatch
	plan *plan.Plan
}

func (b soleBatch) Run(ctx context.Context, from, to int, into *ensemble.Totals) error {
	overhead, err := b.RunParts(ctx, []Part{{Plan: b.plan, From: from, To: to, Into: into}})
	into.Overhead += overhead
	return err
}

// RunsIn returns the number of runs in some parts.
func RunsIn(parts []Part) (runs int) {
	for _, part := range parts {
		runs += part.To - part.From
	}
	return runs
}

// CutParts returns the first so many runs of some parts, and the rest.
func CutParts(parts []Part, runs int) (first, rest []Part) {
	for i, part := range parts {
		if runs == 0 {
			return first, parts[i:]
		}
		if part.To-part.From > runs {
			later := part
			later.From += runs
			part.To = later.From
			return append(first, part), append([]Part{later}, parts[i+1:]...)
		}
		first = append(first, part)
		runs -= part.To - part.From
	}
	return first, nil
}

// AddInParallel calls add for ranges of the runs 0..n-1, on all cores if each has at least grain of them. The runs go
// into the totals in order.
func AddInParallel(into *ensemble.Totals, n, grain int, add func(from, to int, into *ensemble.Totals)) {
	shares := make([]*ensemble.Totals, cores.Shares(n, grain))
	cores.Split(n, grain, func(share, from, to int) {
		shares[share] = into
		if share > 0 {
			shares[share] = ensemble.New(into.Schema)
		}
		add(from, to, shares[share])
	})
	for _, later := range shares[1:] {
		into.Merge(later)
	}
}
