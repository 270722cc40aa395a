package sweep

import (
	"context"
	"math"
	"time"

	"github.com/epigpu/epigpu/internal/engine"
	"github.com/epigpu/epigpu/internal/format/text"
	"github.com/epigpu/epigpu/internal/run"
)

// Run goes round the points, bringing each to the same number of runs in a round, until each has reached its End.
func (s *Sweep) Run(ctx context.Context, b engine.Backend) error {
	for _, point := range s.Points {
		if point.UnderWay() { // it was restored, and comes first so that only one engine is ever open
			if err := turn(ctx, b, point, point.Next-point.First, new(1)); err != nil {
				return err
			}
		}
	}
	for size := 0; ; {
		began := time.Now()
		stepped := s.Elapsed()
		level := math.MaxInt
		turns := 0
		for _, point := range s.Points {
			if point.Next < point.End {
				level, turns = min(level, point.Next-point.First), turns+1
			}
		}
		for _, point := range s.Points {
			if err := turn(ctx, b, point, level, &size); err != nil {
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

func turn(ctx context.Context, b engine.Backend, point *run.Session, level int, size *int) error {
	if point.Next >= point.End || *size != 0 && point.Next >= point.First+level+*size {
		return nil
	}
	if err := point.Open(b); err != nil {
		return err
	}
	if *size == 0 {
		*size = point.Grain()
	}
	err := point.Advance(ctx, min(point.First+level+*size, point.End))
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
