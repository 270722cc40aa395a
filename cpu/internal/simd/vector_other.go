//go:build !amd64

package simd

// vectorSets returns no set, because there is assembly only for amd64.
func vectorSets() []Set { return nil }
