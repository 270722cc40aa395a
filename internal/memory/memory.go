// Package memory refuses allocations that the machine cannot meet, because Go cannot recover from one.
package memory

import (
	"fmt"
	"runtime/debug"
)

// Asking the system takes longer than allocating this much.
const small = 16 << 20

// Check returns an error if so many more bytes are known not to fit.
func Check(bytes int) error {
	if bytes < small || bytes <= available() {
		return nil
	}
	debug.FreeOSMemory()
	if free := available(); bytes > free {
		return fmt.Errorf("not enough memory: this needs %s and %s is free; choose a smaller size, or free some memory",
			Format(bytes), Format(max(free, 0)))
	}
	return nil
}

// Format writes a number of bytes for people.
func Format(bytes int) string {
	if bytes >= 1e10 {
		return fmt.Sprintf("%.0f GB", float64(bytes)/1e9)
	}
	return fmt.Sprintf("%.0f MB", float64(bytes)/1e6)
}
