package live

import (
	"math"
	"time"
)

// A clock paces a run, in single steps, and measures the pace reached.
type clock struct {
	last   time.Time
	credit float64

	rate, made float64
	since      time.Time
}

// due returns how many steps may be made now at a speed, or else how long it is until one may.
func (c *clock) due(speed float64) (steps float64, wait time.Duration) {
	if math.IsInf(speed, 1) {
		return 1 << 20, 0
	}
	now := time.Now()
	// Time lost to a pause or a slow step is not made up for.
	c.credit = min(max(c.credit, 0)+speed*now.Sub(c.last).Seconds(), 1+speed/10)
	c.last = now
	if c.credit < 1 {
		return 0, time.Duration((1-c.credit)/speed*float64(time.Second)) + time.Microsecond
	}
	return math.Floor(c.credit), 0
}

func (c *clock) spend(steps float64) {
	c.credit -= steps
	if c.since.IsZero() {
		c.since = time.Now()
		return
	}
	c.made += steps
	if time.Since(c.since) > time.Second/2 {
		c.rate = c.made / time.Since(c.since).Seconds()
		c.made = 0
		c.since = time.Now()
	}
}
