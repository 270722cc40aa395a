//go:build cgo

package device_test

import (
	"cmp"
	"errors"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/go-gl/gl/v4.3-core/gl"

	"github.com/epigpu/epigpu/gpu/internal/device"
	"github.com/epigpu/epigpu/internal/engine"
	"github.com/epigpu/epigpu/internal/gl/glcontext"
	"github.com/epigpu/epigpu/internal/gl/glsl"
	"github.com/epigpu/epigpu/internal/state/planes"
)

func ok(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// open returns the first device. It does without package gputest, which would link every engine.
func open(t *testing.T) *device.Device {
	t.Helper()
	d, err := device.OpenNumber(0)
	if err != nil {
		if os.Getenv("CI") != "" {
			t.Fatalf("CI must have an OpenGL 4.3 driver: %v", err)
		}
		t.Skipf("this test needs an OpenGL 4.3 driver: %v", err)
	}
	t.Cleanup(d.Close)
	return d
}

// do runs a call on the device's thread. The call must not end the test, as it is on another goroutine.
func do(t *testing.T, d *device.Device, call func()) {
	t.Helper()
	ok(t, d.Do(func() error {
		call()
		return nil
	}))
}

func TestGeneratorGivesThePublishedAnswers(t *testing.T) {
	ok(t, open(t).CheckGenerator())
}

func TestLimitsAreAtLeastThoseOfTheSpecification(t *testing.T) {
	d := open(t)
	if d.MaxTexture < 16384 || d.MaxStorageBlock < 16<<20 {
		t.Errorf("the device is %+v", d.Info)
	}
}

func TestBuffersHoldWhatIsWritten(t *testing.T) {
	d := open(t)
	objects := d.NewObjects()
	var got []uint32
	do(t, d, func() {
		b := objects.NewBuffer(7)
		b.Write(device.HalfWords([]uint64{2<<32 | 1, 4<<32 | 3, 6<<32 | 5}))
		b.Clear(2, 2)
		got = objects.Read(b, 1, 6)
	})
	// The buffer is 1 2 3 4 5 6 0, and then 1 2 0 0 5 6 0.
	if want := []uint32{2, 0, 0, 5, 6, 0}; !slices.Equal(got, want) {
		t.Errorf("read %v, want %v", got, want)
	}
}

func TestDoReportsErrors(t *testing.T) {
	d := open(t)
	// The specification gives a negative width the error INVALID_VALUE, whose code is 0x501.
	misuse := func(own error) error {
		return d.Do(func() error {
			gl.Viewport(0, 0, -1, 1)
			return own
		})
	}
	if err := misuse(nil); err == nil || !strings.Contains(err.Error(), "0x501") {
		t.Errorf("a wrong call gave the error %v", err)
	}
	own := errors.New("the call's own error")
	if err := misuse(own); !errors.Is(err, own) {
		t.Errorf("the call's own error became %v", err)
	}
	do(t, d, func() {}) // No error is left for the next call.

	d.Close()
	if err := misuse(nil); !errors.Is(err, glcontext.ErrStopped) {
		t.Errorf("a closed device gave the error %v", err)
	}
}

func TestAFailedBuildFreesItsObjects(t *testing.T) {
	d := open(t)
	failure := errors.New("the engine cannot be made")
	var buffer device.Buffer
	var texture uint32
	_, err := device.Build(d, func(objects *device.Objects) (int, error) {
		do(t, d, func() {
			buffer = objects.NewBuffer(1)
			texture = objects.NewTexture(gl.R32UI, 1, 1)
			if !gl.IsBuffer(uint32(buffer)) || !gl.IsTexture(texture) {
				t.Error("the objects were not made")
			}
		})
		return 0, failure
	})
	if !errors.Is(err, failure) {
		t.Errorf("got the error %v", err)
	}
	do(t, d, func() {
		if gl.IsBuffer(uint32(buffer)) || gl.IsTexture(texture) {
			t.Error("an object is left")
		}
	})
}

func TestASourceIsCompiledOnce(t *testing.T) {
	d := open(t)
	compile := func(defines glsl.Defines) (program device.Program, err error) {
		err = d.Do(func() error {
			program, err = d.NewObjects().Compile("philox.comp", defines)
			return err
		})
		return program, err
	}
	first, err := compile(nil)
	ok(t, err)
	again, err := compile(nil)
	ok(t, err)
	other, err := compile(glsl.Defines{"UNUSED": "1"})
	ok(t, err)
	if again != first || other == first {
		t.Errorf("one source gave the programs %d and %d, and another gave %d", first, again, other)
	}
	_, err = compile(glsl.Defines{"philox": "+"})
	if err == nil || !strings.Contains(err.Error(), "cannot compile philox.comp") {
		t.Errorf("a wrong source gave the error %v", err)
	}
	if kept := len(d.Sources()); kept != 2 {
		t.Errorf("the device keeps %d programs, want 2", kept)
	}
}

func TestPingPongLeavesAShownTextureAlone(t *testing.T) {
	d := open(t)
	objects := d.NewObjects()
	made := 0
	pair := objects.NewPingPong(func() uint32 {
		made++
		return objects.NewTexture(gl.R32UI, 1, 1)
	})
	// steps makes some steps, none of which may write the texture that it reads, or the one that is shown.
	steps := func(n int, shown uint32) {
		do(t, d, func() {
			for range n {
				written := pair.Next()
				if written == pair.Current() || written == shown {
					t.Errorf("a step writes %d, while %d is current and %d is shown", written, pair.Current(), shown)
				}
				device.Swap(pair)
				if pair.Current() != written {
					t.Errorf("a step wrote %d, but then %d is current", written, pair.Current())
				}
			}
		})
	}
	steps(5, 0)
	if made != 2 {
		t.Errorf("with none shown there are %d textures, want 2", made)
	}
	for n := range 5 {
		shown, err := d.Show(pair)
		ok(t, err)
		if !slices.Equal(shown, []uint32{pair.Current()}) {
			t.Fatalf("%v is shown, but %d is current", shown, pair.Current())
		}
		do(t, d, func() {
			pair.FreeCurrent()
			if !gl.IsTexture(shown[0]) {
				t.Error("the shown texture was freed")
			}
		})
		steps(n, shown[0])
	}
	if made != 3 {
		t.Errorf("with one shown there are %d textures, want 3", made)
	}
}

func TestALatticePastAnyMemoryIsRefused(t *testing.T) {
	d := open(t)
	check := func(bytes int) error {
		return d.Do(func() error { return d.CheckMemory(new(planes.LayoutFor(64, 64, 2)), bytes, bytes) })
	}
	ok(t, check(1<<10))
	if check(1<<50) == nil {
		t.Error("there is room for a petabyte")
	}
}

func TestABufferPastTheLimitIsRefused(t *testing.T) {
	d := open(t)
	d.MaxStorageBlock = 4 * device.MaxStorageWords
	objects := d.NewObjects()
	defer objects.Close()
	allocate := func(words int) error {
		return objects.Allocate(func() error {
			objects.NewBuffer(words)
			return nil
		})
	}
	ok(t, allocate(device.MaxStorageWords))
	if err := allocate(device.MaxStorageWords + 1); !engine.IsDeviceError(err) || !strings.Contains(err.Error(), "past the limit") {
		t.Errorf("got the error %v", err)
	}
}

func TestAReadbackHasTheWordsAsTheyWereAtItsStart(t *testing.T) {
	d := open(t)
	objects := d.NewObjects()
	var got []uint32
	do(t, d, func() {
		b := objects.NewBufferOf([]uint32{1, 2, 3})
		readback := objects.NewReadback()
		readback.Start(b, 1, 2)
		b.Clear(0, 3)
		got = readback.Finish()
	})
	if !slices.Equal(got, []uint32{2, 3}) {
		t.Errorf("read %v", got)
	}
}

func TestAProgramIsProvenOnceAndAFailureLasts(t *testing.T) {
	d := open(t)
	checks := 0
	prove := func(macro string, verdict error) error {
		compile := func(objects *device.Objects) error {
			return d.Do(func() error {
				_, err := objects.Compile("philox.comp", glsl.Defines{macro: "1"})
				return err
			})
		}
		objects := d.NewObjects()
		ok(t, compile(objects))
		return objects.Prove("the kernel", func(miniature *device.Objects) error {
			checks++
			return cmp.Or(compile(miniature), verdict)
		})
	}
	ok(t, prove("A", nil))
	ok(t, prove("A", nil))
	if checks != 1 {
		t.Errorf("one program was checked %d times", checks)
	}
	wrong := errors.New("it is wrong")
	for _, err := range []error{prove("B", wrong), d.Do(func() error { return nil })} {
		if !errors.Is(err, wrong) || !strings.Contains(err.Error(), d.Name) {
			t.Errorf("got the error %v", err)
		}
	}
}
