//go:build cgo

package device

import (
	"cmp"
	"iter"
	"os"
	"runtime"
	"slices"
	"strings"

	"github.com/epigpu/epigpu/internal/base/fault"
	"github.com/epigpu/epigpu/internal/gl/glcontext"
)

// A search goes through the devices in the order of their numbers: discrete GPUs, integrated ones, and then software
// drivers. Opening a device is slow, and takes memory on a GPU that may be someone else's, so it opens no more than it
// must.
type search struct {
	// hardware has the devices that EGL lists and the process may use. fallbacks lead to whichever the system prefers.
	hardware, fallbacks []glcontext.Source
	// failures say why each way to a context has led to none.
	failures []string
}

func newSearch() *search {
	s := &search{}
	listed, surfaceless, err := glcontext.EGL()
	if err != nil {
		s.failures = append(s.failures, "EGL: "+err.Error())
	} else {
		s.fallbacks = append(s.fallbacks, surfaceless)
	}
	s.fallbacks = append(s.fallbacks, glcontext.Hidden)
	s.setHardware(listed)
	return s
}

// setHardware takes those of EGL's devices that the process may use, and puts them in order.
func (s *search) setHardware(listed []glcontext.Source) {
	visible, isLimited := glcontext.Visible(listed)
	s.hardware = visible
	if len(visible) < len(listed) {
		s.fallbacks = nil // They could lead to a hidden device.
		s.noteHidden()
	}
	if isLimited || len(visible) < 2 {
		return
	}
	if !slices.ContainsFunc(visible, func(source glcontext.Source) bool { return source.Kind == glcontext.Discrete }) {
		s.askKinds()
	}
	slices.SortStableFunc(visible, func(a, b glcontext.Source) int { return cmp.Compare(a.Kind, b.Kind) })
}

// askKinds opens the devices whose kind the system has not told, until it finds a discrete one.
func (s *search) askKinds() {
	for i := range s.hardware {
		source := &s.hardware[i]
		if source.Kind != glcontext.UnknownKind {
			continue
		}
		d, err := Open(*source)
		if err != nil {
			continue
		}
		d.Close()
		if !d.Software {
			source.Kind = d.kind
		}
		if source.Kind == glcontext.Discrete {
			return
		}
	}
}

func (s *search) noteHidden() {
	s.failures = append(s.failures, glcontext.VisibleVariable+"="+os.Getenv(glcontext.VisibleVariable)+" hides a GPU")
}

// A candidate is a device that has a number. It is open only if that was needed to tell that it is one.
type candidate struct {
	source glcontext.Source
	opened *Device
}

func (c candidate) open() (*Device, error) {
	if c.opened != nil {
		return c.opened, nil
	}
	return Open(c.source)
}

func (c candidate) close() {
	if c.opened != nil {
		c.opened.Close()
	}
}

// candidates yields the devices. The caller must close each, or else keep it open.
func (s *search) candidates() iter.Seq[candidate] {
	return func(yield func(candidate) bool) {
		var software []glcontext.Source
		var names []string
		for _, source := range s.hardware {
			c := candidate{source: source}
			// NVIDIA's driver lists only devices that it can drive.
			if !source.NVIDIA && !s.try(&c) {
				continue
			}
			if c.opened != nil {
				names = append(names, c.opened.Name)
			}
			if c.opened != nil && c.opened.Software {
				c.close()
				software = append(software, source)
			} else if !yield(c) {
				return
			}
		}
		hasDevice := len(names) > 0 || slices.ContainsFunc(s.hardware, func(source glcontext.Source) bool { return source.NVIDIA })
		if fallback, found := s.openFallback(names, hasDevice); found && !yield(fallback) {
			return
		}
		for _, source := range software {
			if !yield(candidate{source: source}) {
				return
			}
		}
	}
}

// try opens a candidate, or else notes why it cannot.
func (s *search) try(c *candidate) bool {
	var err error
	c.opened, err = Open(c.source)
	if err != nil {
		s.failures = append(s.failures, c.source.Via+": "+err.Error())
	}
	return err == nil
}

// openFallback opens the device that the system prefers, unless it has one of some names, or is hidden. A window is
// made for it only if there is no other device.
func (s *search) openFallback(names []string, hasDevice bool) (c candidate, found bool) {
	for _, source := range s.fallbacks {
		c = candidate{source: source}
		if hasDevice && source.Via != glcontext.Surfaceless || !s.try(&c) {
			continue
		}
		visible, _ := glcontext.Visible([]glcontext.Source{source})
		isHidden := !c.opened.Software && len(visible) == 0
		if isHidden {
			s.noteHidden()
		}
		isListed := slices.Contains(names, c.opened.Name) || hasDevice && !c.opened.Software
		if isHidden || isListed {
			c.close()
			break
		}
		return c, true
	}
	return candidate{}, false
}

// A NoneError says why no device was found.
type NoneError struct{ Failures []string }

func (e *NoneError) Error() string { return strings.Join(e.Failures, "; ") }

// List describes all devices, and so opens each for a moment. If there is none, its error is a *NoneError.
func List() ([]Info, error) { return newSearch().list() }

func (s *search) list() ([]Info, error) {
	var all []Info
	for c := range s.candidates() {
		d, err := c.open()
		if err != nil {
			// It keeps its number, since OpenNumber counts it without opening it.
			all = append(all, Info{Name: "a GPU that cannot be opened (" + err.Error() + ")", Via: c.source.Via})
			continue
		}
		d.Close()
		all = append(all, d.Info)
	}
	if len(all) == 0 {
		return nil, &NoneError{s.failures}
	}
	return all, nil
}

// OpenNumber opens the device that has a place in List. If there is none at all, its error is a *NoneError.
func OpenNumber(number int) (*Device, error) { return newSearch().openNumber(number) }

func (s *search) openNumber(number int) (*Device, error) {
	passed := 0
	for c := range s.candidates() {
		if passed == number {
			return c.open()
		}
		c.close()
		passed++
	}
	if passed == 0 {
		return nil, &NoneError{s.failures}
	}
	return nil, fault.New("there is no device %d; they are numbered 0 to %d", number, passed-1)
}

// MayHaveHardware reports whether the machine seems to have a hardware GPU, even one that is hidden. It opens none
// that the system lists.
func MayHaveHardware() bool {
	listed, surfaceless, err := glcontext.EGL()
	switch {
	case err != nil:
		return runtime.GOOS == "windows"
	case len(listed) > 0:
		return true
	}
	d, err := Open(surfaceless)
	if err != nil {
		return false
	}
	d.Close()
	return !d.Software
}
