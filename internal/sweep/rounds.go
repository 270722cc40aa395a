package sweep

import (
	"context"
	"time"

	"github.com/epigpu/epigpu/internal/engine"
	"github.com/epigpu/epigpu/internal/run"
	"github.com/epigpu/epigpu/internal/text"
)

// Run goes round the points, giving each the same number of runs in a round, until each has reached its
// End. It calls before ahead of each point's turn.
func (s *Sweep) Run(ctx context.Context, b engine.Backend, before func(point int)) error {
	for size := 0; ; {
		began, stepped, turns := time.Now(), s.Elapsed(), 0
		for i, point := range s.Points {
			if point.Next >= point.End {
				continue
			}
			turns++
			before(i)
			if err := turn(ctx, b, point, &size); err != nil {
				return err
			}
		}
		if turns == 0 {
			return nil
		}
		s.markRound()
		// Rounds grow until they take a second, and far longer than opening their engines does.
		stepping := s.Elapsed() - stepped
		size *= int(min(max(max(time.Second, 10*(time.Since(began)-stepping))/(stepping+1), 1), 64))
	}
}

func turn(ctx context.Context, b engine.Backend, point *run.Session, size *int) error {
	if err := point.Open(b); err != nil {
		return err
	}
	if *size == 0 {
		*size = point.Grain()
	}
	err := point.Advance(ctx, min(point.Next+*size, point.End))
	if err == nil { // after an interruption it stays open, for a checkpoint to read
		point.Close()
	}
	return err
}

// Close releases the engine of a point that was interrupted.
func (s *Sweep) Close() {
	for _, point := range s.Points {
		point.Close()
	}
}

// Elapsed returns the time spent simulating.
func (s *Sweep) Elapsed() (sum time.Duration) {
	for _, point := range s.Points {
		sum += point.Elapsed
	}
	return sum
}

func (s *Sweep) markRound() {
	s.lastRound = s.lastRound[:0]
	for _, point := range s.Points {
		s.lastRound = append(s.lastRound, point.Mark())
	}
}

// Balance takes an interrupted sweep back to the end of its last whole round, if it had one.
func (s *Sweep) Balance() {
	for i, mark := range s.lastRound {
		s.Points[i].Revert(mark)
	}
}

// Progress says how far the sweep has got.
func (s *Sweep) Progress() (what string, done, total float64) {
	for _, point := range s.Points {
		done += float64(point.Totals.Runs)
		total += float64(point.Totals.Runs) + float64(point.End-point.Next)
	}
	return text.Count(int(done), "run"), done, total
}
