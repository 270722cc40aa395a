//go:build cgo

package device

import (
	"errors"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/epigpu/epigpu/internal/gl/glcontext"
)

func deviceWithCache(t *testing.T, content string) *Device {
	t.Helper()
	file := filepath.Join(t.TempDir(), "shapes.json")
	if err := os.WriteFile(file, []byte(content), 0o600); err != nil {
		t.Fatal(err)
	}
	return &Device{Info: Info{Name: "Some GPU", Version: "4.6 Mesa 22.3.6"}, CacheFile: file, TunedShapes: map[string]Shape{}}
}

func storedShapes(t testing.TB) string {
	t.Helper()
	content, err := os.ReadFile("testdata/shapes-v1.json")
	if err != nil {
		t.Fatal(err)
	}
	return string(content)
}

const storedKey = "gh.comp 0123456789abcdef"

func TestRememberingKeepsTheStoredShapes(t *testing.T) {
	d := deviceWithCache(t, storedShapes(t))
	d.Remember("other", Shape{Words: 2, Rows: 3, Stages: 1})
	clear(d.TunedShapes)
	for key, want := range map[string]Shape{storedKey: {Words: 1, Rows: 8, Stages: 4}, "other": {Words: 2, Rows: 3, Stages: 1}} {
		if got, known := d.Recall(key); !known || got != want {
			t.Errorf("%s has the shape %v, want %v", key, got, want)
		}
	}
}

func TestAnotherDriverOrVersionKnowsNoShape(t *testing.T) {
	for old, edited := range map[string]string{"22.3.6": "23.0.0", "Some": "Another", `"version": 1`: `"version": 2`, "{\n": ""} {
		d := deviceWithCache(t, strings.Replace(storedShapes(t), old, edited, 1))
		if shape, known := d.Recall(storedKey); known {
			t.Errorf("with %q, the shape %v is known", edited, shape)
		}
	}
	if cacheFile(Info{Name: "a", Version: "1"}) == cacheFile(Info{Name: "a", Version: "2"}) {
		t.Error("two drivers share a file")
	}
}

func FuzzAnyCacheCanBeWrittenAgain(f *testing.F) {
	for _, content := range []string{storedShapes(f), "", "null", `{"version":1,"device":"Some GPU","driver":"4.6 Mesa 22.3.6","shapes":null}`} {
		f.Add(content)
	}
	f.Fuzz(func(t *testing.T, content string) {
		d := deviceWithCache(t, content)
		want := Shape{Words: 1, Rows: 2, Stages: 4}
		d.Remember("new", want)
		if got := d.readCache().Shapes["new"]; got != want {
			t.Errorf("the file holds %v", got)
		}
	})
}

func TestBandsAreEvenAndFewest(t *testing.T) {
	var got [][2]int
	for from, to := range Bands(3, 14, 5) {
		got = append(got, [2]int{from, to})
	}
	if want := [][2]int{{3, 6}, {6, 10}, {10, 14}}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestDispatchesAreSizedByTime(t *testing.T) {
	// A device that does so much work in a millisecond should come to 25 times that in a dispatch.
	for perMillisecond, want := range map[int]int{1e6: 25e6, 4e4: 1e6, 1e3: leastWork, 1e9: mostWork} {
		p := pace{perDispatch: SafeWork}
		for range 5 {
			before := p.perDispatch
			p.untimed = 10 * p.perDispatch
			p.observe(time.Duration(p.untimed) * time.Millisecond / time.Duration(perMillisecond))
			if p.perDispatch > 4*before {
				t.Errorf("one timing took a dispatch from %d to %d", before, p.perDispatch)
			}
		}
		if math.Abs(float64(p.perDispatch-want)) > 0.001*float64(want) {
			t.Errorf("at %d a millisecond, a dispatch has %d, want %d", perMillisecond, p.perDispatch, want)
		}
	}
	p := pace{perDispatch: SafeWork, untimed: 1000}
	p.observe(time.Second)
	if p.perDispatch != SafeWork {
		t.Errorf("a long wait for little work has made a dispatch %d", p.perDispatch)
	}
}

// A cluster's GPUs are NVIDIA's. Opening one takes memory on it, which may be another user's.
func TestOnlyTheChosenDeviceIsOpened(t *testing.T) {
	var opened []int
	var listed []glcontext.Source
	for number := range 4 {
		listed = append(listed, glcontext.Source{
			Card: glcontext.Card{Kind: glcontext.Discrete, NVIDIA: true, Address: strconv.Itoa(number)},
			Open: func() (glcontext.Context, error) {
				opened = append(opened, number)
				return nil, errors.New("it is a mock")
			},
		})
	}
	t.Setenv(glcontext.VisibleVariable, "3,1")
	s := &search{}
	s.setHardware(listed)
	if _, err := s.openNumber(1); err == nil || !slices.Equal(opened, []int{1}) {
		t.Errorf("it opened %v, with the error %v", opened, err)
	}
}
