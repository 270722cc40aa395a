//go:build !linux

package memory

import "math"

// available knows no limit. Other systems grow their swap files as needed, so free memory is none there.
func available() int { return math.MaxInt }

func leftWithinLimits() int { return math.MaxInt }
