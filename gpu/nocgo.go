//go:build !cgo

package gpu

import (
	"fmt"

	"github.com/epigpu/epigpu/model"
)

var errNoCgo = fmt.Errorf("%w: this build has no GPU code; use the cpu back end, or a build with cgo", ErrNoDevice)

// Devices finds none in a build without cgo.
func Devices() ([]Device, error) { return nil, errNoCgo }

// New fails in a build without cgo.
func New(Options) (model.Backend, error) { return nil, errNoCgo }

// MayHaveHardware reports false in a build without cgo.
func MayHaveHardware() bool { return false }
