//go:build !linux

package memory

import "math"

// Other systems grow their swap files as needed, so free memory is no limit there.
func available() int { return math.MaxInt }

func withinLimits() int { return math.MaxInt }
