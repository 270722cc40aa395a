//go:build !cgo || !(linux || freebsd)

package glcontext

import "errors"

// EGL has no sources on this system.
func EGL() ([]Source, error) { return nil, errors.New("this system has none") }
