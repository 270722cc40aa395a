//go:build !cgo || !(linux || freebsd)

package glcontext_test

import (
	"testing"

	"github.com/epigpu/epigpu/internal/gl/glcontext"
)

func TestABuildWithoutEGLSaysSo(t *testing.T) {
	if sources, _, err := glcontext.EGL(); err == nil || len(sources) != 0 {
		t.Errorf("got %d sources, and the error %v", len(sources), err)
	}
}
