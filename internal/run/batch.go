package run

import (
	"context"
	"time"

	"github.com/epigpu/epigpu/internal/ensemble"
)

// batchTime is about how long a batch takes. It bounds the work that an interruption loses.
const batchTime = 200 * time.Millisecond

// nextBatchSize doubles the size of a batch until one takes about batchTime, or lists many rows.
func nextBatchSize(size int, spent time.Duration, listed int) int {
	const mostRuns, mostListed = 1 << 23, 1 << 18
	if spent < batchTime/2 && size < mostRuns && listed < mostListed {
		return 2 * size
	}
	return size
}

// advanceBatch makes one batch of runs.
func (s *Session) advanceBatch(ctx context.Context, end int) error {
	grain := s.batch.Grain()
	s.batchSize = max(s.batchSize, grain)
	// A batch ends at a multiple of the grain, so that the next one fills the engine's lanes.
	to := min((s.Next+s.batchSize)/grain*grain, end)
	part := ensemble.New(s.Totals.Schema)
	began := time.Now()
	if err := s.batch.Run(ctx, s.Next, to, part); err != nil {
		if s.Totals.Runs == 0 {
			s.unfinished = part
			s.Elapsed += time.Since(began) - part.Overhead
		}
		return err
	}
	s.Totals.Merge(part)
	spent := time.Since(began)
	s.Next = to
	s.Elapsed += spent - part.Overhead
	s.Overhead += part.Overhead

	s.batchSize = nextBatchSize(s.batchSize, spent, part.Tables.Size())
	if part.Columns != 0 && s.Next < end {
		return s.Plan.CheckNextBatch(part)
	}
	return nil
}
