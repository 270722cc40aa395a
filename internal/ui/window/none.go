//go:build !cgo || egl

package window

import (
	"context"
	"errors"
)

// Run fails in a build without windows.
func Run(context.Context, Options) (Result, error) {
	return Result{}, unavailableError{errors.New("this build has no window; use epigpu run --record FILE.gif, or the full build")}
}
