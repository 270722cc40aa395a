package live

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/epigpu/epigpu/internal/plan"
	"github.com/epigpu/epigpu/internal/report"
)

// speeds are those that a user can choose, in steps a second. An index into them is a speed level.
var speeds = []float64{1, 2, 5, 10, 20, 30, 60, 150, 500, math.Inf(1)}

// startLevel returns the level of a speed at which the eye can follow a model.
func startLevel(p *plan.Plan) int {
	const usualSpeed = 60
	level, _ := slices.BinarySearch(speeds, cmp.Or(p.Pace, usualSpeed))
	return level
}

// A clock limits the speed of a run by a token bucket, with a token for each step, and measures the speed that is
// reached. The zero value has a full bucket.
type clock struct {
	tokens   float64
	filledAt time.Time

	// rate is the speed that was last measured, in the run's own time a second. The next measurement has counted so much
	// of that since a moment.
	rate   float64
	passed float64
	since  time.Time
}

// due returns how many steps may be made now at a speed, or else how long it is until one may.
func (c *clock) due(now time.Time, speed float64) (steps float64, wait time.Duration) {
	if math.IsInf(speed, 1) {
		return 1 << 20, 0
	}
	// The bucket is small, so that time lost to a pause or a slow step is not made up for.
	capacity := 1 + speed/10
	earned := speed * now.Sub(c.filledAt).Seconds()
	c.tokens = min(max(c.tokens, 0)+earned, capacity)
	c.filledAt = now
	if c.tokens < 1 {
		seconds := (1 - c.tokens) / speed
		return 0, time.Duration(seconds*float64(time.Second)) + time.Microsecond
	}
	return math.Floor(c.tokens), 0
}

// spend notes that some steps have just been made, in which so much of the run's time has passed.
func (c *clock) spend(now time.Time, steps, passed float64) {
	const measuringTime = time.Second / 2
	c.tokens -= steps
	if c.since.IsZero() {
		c.since = now
		return
	}
	c.passed += passed
	if elapsed := now.Sub(c.since); elapsed > measuringTime {
		c.rate = c.passed / elapsed.Seconds()
		c.passed = 0
		c.since = now
	}
}

// FormatRate writes how much of a frame's Unit passes in a second.
func FormatRate(unit string, rate float64) string {
	number := report.Rate(rate, 1)
	if rate < 99.5 {
		number = fmt.Sprintf("%.2g", rate)
	}
	if unit == "time" {
		return number + " time units/s"
	}
	return number + " " + unit + "s/s"
}
