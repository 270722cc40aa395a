//go:build unix

package main

import (
	"os"

	"golang.org/x/sys/unix"
)

// takeStandardOutput returns it for the replies alone. What a driver prints there goes to standard error from now on.
func takeStandardOutput() (*os.File, error) {
	replies, err := unix.FcntlInt(uintptr(unix.Stdout), unix.F_DUPFD_CLOEXEC, 0)
	if err != nil {
		return nil, err
	}
	return os.NewFile(uintptr(replies), "replies"), unix.Dup2(unix.Stderr, unix.Stdout)
}
