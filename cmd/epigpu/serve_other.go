//go:build !unix

package main

import "os"

// takeStandardOutput returns it for the replies alone.
func takeStandardOutput() (*os.File, error) {
	replies := os.Stdout
	os.Stdout = os.Stderr
	return replies, nil
}
