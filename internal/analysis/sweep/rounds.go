package sweep

import (
	"cmp"
	"context"
	"math"
	"slices"
	"time"

	"github.com/epigpu/epigpu/internal/engine"
	"github.com/epigpu/epigpu/internal/format/text"
	"github.com/epigpu/epigpu/internal/report"
	"github.com/epigpu/epigpu/internal/run"
)

// Run makes the runs in rounds, until each point has reached its End. A round brings all points to the same number of
// runs, so that an interrupted sweep has a result for each. Only one engine is open at a time. The points of a
// family share theirs.
func (s *Sweep) Run(ctx context.Context, b engine.Backend) error {
	// A point that was restored within a run has its engine open already, so it finishes that run first.
	for _, point := range s.Points {
		if point.UnderWay() {
			if err := advanceTo(ctx, b, point, runsMade(point)+1); err != nil {
				return err
			}
		}
	}
	roundSize := 0
	for {
		unfinished := slices.DeleteFunc(slices.Clone(s.Points), isFinished)
		if len(unfinished) == 0 {
			return nil
		}
		began := time.Now()
		simulatedBefore := s.timeOnRuns()
		var err error
		roundSize, err = makeRound(ctx, b, unfinished, roundSize)
		if err != nil && engine.FallsBack(b, err) {
			roundSize = 0
			continue
		}
		if err != nil {
			return err
		}
		s.markRound()
		simulating := s.timeOnRuns() - simulatedBefore
		roundSize *= growthFactor(simulating, time.Since(began)-simulating)
	}
}

// makeRound brings some points to so many more runs than the last of them has, and returns that number. If it is given 0, it
// takes the fewest that keep the first engine busy.
func makeRound(ctx context.Context, b engine.Backend, points []*run.Session, size int) (_ int, err error) {
	fewest := fewestRuns(points)
	for _, family := range run.Families(b, points) {
		if size, err = advanceFamily(ctx, b, family, fewest, size); err != nil {
			break
		}
	}
	return size, err
}

// advanceFamily is a family's share of makeRound.
func advanceFamily(ctx context.Context, b engine.Backend, family []*run.Session, fewest, size int) (_ int, err error) {
	// A back end that has given up its GPU since the round began has no families any more.
	if len(family) > 1 && engine.FamilyOf(b, family[0].Plan) != "" {
		return advanceJointly(ctx, b, family, fewest, size)
	}
	for _, point := range family {
		if size, err = advancePoint(ctx, b, point, fewest, size); err != nil {
			break
		}
	}
	return size, err
}

// advanceJointly is that for points that share an engine.
func advanceJointly(ctx context.Context, b engine.Backend, family []*run.Session, fewest, size int) (int, error) {
	joint, err := run.Join(b, family)
	if err != nil {
		return size, err
	}
	defer joint.Close()
	size = cmp.Or(size, joint.Grain())
	return size, joint.Advance(ctx, fewest+size)
}

// advancePoint is the same for a point that has an engine of its own.
func advancePoint(ctx context.Context, b engine.Backend, point *run.Session, fewest, size int) (int, error) {
	if size == 0 {
		if err := point.Open(b); err != nil {
			return size, err
		}
		size = point.Grain()
	}
	return size, advanceTo(ctx, b, point, fewest+size)
}

func runsMade(point *run.Session) int { return point.Next - point.First }

func isFinished(point *run.Session) bool { return point.Next >= point.End }

// fewestRuns returns the number of runs that all of some points have made.
func fewestRuns(points []*run.Session) int {
	fewest := math.MaxInt
	for _, point := range points {
		fewest = min(fewest, runsMade(point))
	}
	return fewest
}

// growthFactor says how many times larger the next round should be, given the time that the last one spent simulating,
// and on all else. Rounds grow until they take a second, and ten times as long as opening their engines does.
func growthFactor(simulating, overhead time.Duration) int {
	const maxGrowth = 64
	wanted := max(time.Second, 10*overhead)
	factor := wanted / (simulating + time.Nanosecond)
	return int(min(max(factor, 1), maxGrowth))
}

// advanceTo brings a point to a number of runs, or to its end if that comes first. It then closes the point's engine.
// After an interruption the engine stays open, for a checkpoint to read.
func advanceTo(ctx context.Context, b engine.Backend, point *run.Session, runs int) error {
	end := min(point.First+runs, point.End)
	if point.Next < end {
		if err := point.Open(b); err != nil {
			return err
		}
		if err := point.Advance(ctx, end); err != nil {
			return err
		}
	}
	point.Close()
	return nil
}

// Close releases the engine of a point that was interrupted.
func (s *Sweep) Close() {
	for _, point := range s.Points {
		point.Close()
	}
}

// timeOnRuns returns the time spent on all that grows with the number of runs.
func (s *Sweep) timeOnRuns() (sum time.Duration) {
	for _, point := range s.Points {
		sum += point.Elapsed + point.Overhead
	}
	return sum
}

// Elapsed returns the time spent on steps.
func (s *Sweep) Elapsed() (sum time.Duration) {
	for _, point := range s.Points {
		sum += point.Elapsed
	}
	return sum
}

// markRound notes where the points stand at the end of a round.
func (s *Sweep) markRound() {
	s.lastRound = s.lastRound[:0]
	for _, point := range s.Points {
		s.lastRound = append(s.lastRound, point.Mark())
	}
}

// RevertToLastRound takes an interrupted sweep back to the end of its last whole round, if it had one. All its
// points then have the same number of runs.
func (s *Sweep) RevertToLastRound() {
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
	return text.Count(len(s.Points), "point") + ": " + report.RunsMade(done, total), done, total
}
