//go:build cgo && !egl && (linux || freebsd)

package glcontext_test

import (
	"errors"
	"testing"

	"github.com/epigpu/epigpu/internal/gl/glcontext"
)

func TestAHiddenWindowNeedsADisplay(t *testing.T) {
	t.Setenv("DISPLAY", "")
	if _, err := glcontext.Hidden.Open(); !errors.Is(err, glcontext.ErrNoDisplay) {
		t.Errorf("got the error %v", err)
	}
}
