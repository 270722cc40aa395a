//go:build !cgo || !(linux || freebsd)

package glcontext

import "errors"

// EGL has no sources on this system.
func EGL() (hardware []Source, surfaceless Source, err error) {
	return nil, Source{}, errors.New("this system has none")
}
