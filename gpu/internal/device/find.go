//go:build cgo

package device

import (
	"slices"
	"sync"

	"github.com/epigpu/epigpu/internal/gl/glcontext"
)

// Found is a device that could be opened, with the way to open it again.
type Found struct {
	Info
	Source glcontext.Source
}

// Find lists the devices, hardware first, and says why each other way to a context failed. The caller must not change
// either list.
func Find() (devices []Found, failures []string) { return findOnce() }

// findOnce keeps the answer, because opening every driver is slow.
var findOnce = sync.OnceValues(func() ([]Found, []string) {
	var s search
	sources, err := glcontext.EGL()
	if err != nil {
		s.failures = append(s.failures, "EGL: "+err.Error())
	}
	for _, source := range sources {
		s.try(source)
	}
	if len(s.devices()) == 0 {
		s.try(glcontext.Hidden)
	}
	return s.devices(), s.failures
})

// A search collects what some sources lead to.
type search struct {
	hardware, software []Found
	failures           []string
}

func (s *search) devices() []Found { return slices.Concat(s.hardware, s.software) }

func (s *search) try(source glcontext.Source) {
	d, err := Open(source)
	if err != nil {
		s.failures = append(s.failures, source.Via+": "+err.Error())
		return
	}
	defer d.Close()
	// The surfaceless platform may lead to a device that is already listed.
	listed := slices.ContainsFunc(s.devices(), func(f Found) bool { return f.Name == d.Name })
	if listed && source.Via == glcontext.Surfaceless {
		return
	}
	found := Found{Info: d.Info, Source: source}
	if d.Software {
		s.software = append(s.software, found)
	} else {
		s.hardware = append(s.hardware, found)
	}
}
