//go:build cgo && !egl && linux

package main

import (
	"encoding/json"
	"fmt"
	"image"
	"image/color"
	"image/png"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/epigpu/epigpu/internal/state/palette"
	"github.com/epigpu/epigpu/internal/testkit"
	"github.com/epigpu/epigpu/model"
)

var sirColors = palette.Compartments([]string{"S", "I", "R"})

// A viewer is a person at a window of 800 by 600, whose main area is 500 wide.
type viewer struct {
	*testing.T
	dir, id string
	env     []string
	command *exec.Cmd
	files   map[string]int
}

func view(t *testing.T, env []string, args ...string) *viewer {
	t.Helper()
	testkit.Tools(t, "xdotool")
	v := &viewer{T: t, dir: t.TempDir(), env: append(append(os.Environ(), "DISPLAY="+testkit.Display(t)), env...), files: map[string]int{}}
	v.command = exec.CommandContext(t.Context(), "epigpu", append([]string{"view", "--paused", "--window", "800x600"}, args...)...)
	v.command.Dir = v.dir
	v.command.Env = v.env
	v.command.Stderr = os.Stderr
	testkit.OK(t, v.command.Start())
	v.await("a window", func() bool {
		search := exec.Command("xdotool", "search", "--onlyvisible", "--name", "paused|examples")
		search.Env = v.env
		found, _ := search.Output() // it fails until there is one
		v.id = strings.TrimSpace(string(found))
		return v.id != ""
	})
	v.do("windowfocus " + v.id + " @ 250 300")
	return v
}

func (v *viewer) await(what string, holds func() bool) {
	v.Helper()
	eventually(v.T, what, holds)
}

// do runs xdotool. @ moves the pointer within the window.
func (v *viewer) do(actions string) string {
	v.Helper()
	command := exec.Command("xdotool", strings.Fields(strings.ReplaceAll(actions, "@", "mousemove --window "+v.id))...)
	command.Env = v.env
	printed, err := command.Output()
	testkit.OK(v, err)
	return string(printed)
}

func (v *viewer) awaitTitle(pattern string) {
	v.Helper()
	v.await("the title "+pattern, func() bool { return regexp.MustCompile(pattern).MatchString(v.do("getwindowname " + v.id)) })
}

// file presses a key, and returns the path of the file that it writes.
func (v *viewer) file(key, ending string) string {
	v.Helper()
	v.do("key " + key)
	v.files[ending]++
	path := filepath.Join(v.dir, fmt.Sprintf("epigpu-%d%s", v.files[ending], ending))
	v.await(path, func() bool { return exists(path) })
	return path
}

func decode(t *testing.T, path string) image.Image {
	t.Helper()
	file, err := os.Open(path)
	testkit.OK(t, err)
	defer file.Close()
	picture, err := png.Decode(file)
	testkit.OK(t, err)
	return picture
}

func (v *viewer) screenshot() image.Image { return decode(v.T, v.file("p", ".png")) }

// pixels counts those of a color in the main area.
func pixels(picture image.Image, shade color.RGBA) (n int) {
	for i := range 500 * 600 {
		if color.RGBAModel.Convert(picture.At(i%500, i/500)) == shade {
			n++
		}
	}
	return n
}

func (v *viewer) close(key string) {
	v.Helper()
	v.do("key " + key)
	testkit.OK(v, v.command.Wait())
}

// replay saves the scenario, and checks that a plain run of it has the window's digest. It returns its text.
func (v *viewer) replay(backends ...string) string {
	v.Helper()
	path := v.file("s", ".toml")
	saved, err := os.ReadFile(path)
	testkit.OK(v, err)
	for _, backend := range backends {
		if digest := result(v.T, "", "run", path, "--backend", backend).Digest; !strings.Contains(string(saved), "digest "+digest) {
			v.Errorf("%s gives %s for\n%s", backend, digest, saved)
		}
	}
	return string(saved)
}

func result(t *testing.T, dir string, args ...string) (r model.Result) {
	t.Helper()
	printed, err := epigpu(t, dir, append(args, "--json")...).Output()
	testkit.OK(t, err)
	testkit.OK(t, json.Unmarshal(printed, &r))
	return r
}

// firstSlider returns the height of the first slider, which it finds as a thin line in the color of a track.
func (v *viewer) firstSlider() int {
	v.Helper()
	picture := v.screenshot()
	isTrack := func(y int) bool {
		at := color.RGBAModel.Convert(picture.At(700, y))
		return picture.At(700, y) == picture.At(703, y) && (at == color.RGBA{0xDD, 0xE0, 0xE5, 0xFF} || at == palette.Line(0))
	}
	isPanel := func(y int) bool { return picture.At(700, y) == picture.At(798, y) }
	for y := 150; y < 500; y++ {
		if isTrack(y-1) && isTrack(y) && isTrack(y+1) && isPanel(y-3) && isPanel(y+4) {
			return y
		}
	}
	v.Fatal("there is no slider")
	return 0
}

// dragSlider moves the knob of the first slider to the left.
func (v *viewer) dragSlider() {
	v.Helper()
	v.do(fmt.Sprintf("@ 690 %d mousedown 1 sleep 0.1 @ 640 %[1]d sleep 0.1 mouseup 1", v.firstSlider()))
}

func TestWindowOnALattice(t *testing.T) {
	testkit.Slow(t)
	v := view(t, nil, strings.Fields("lattice --disease sirs --beta .4 --gamma .2 --xi .1 --size 100 --backend gpu --seed 1 --steps 900 --csv out.csv")...)
	if n := pixels(v.screenshot(), sirColors[1]); n != 25 {
		t.Errorf("the first case fills %d pixels, not 5 by 5", n)
	}
	v.do("@ 252 302 key z z z")
	if n := pixels(v.screenshot(), sirColors[1]); n < 17*17 || n > 21*21 {
		t.Errorf("zoomed in four times about it, it fills %d pixels", n)
	}
	v.do("key f 3 @ 50 100 mousedown 1 sleep 0.1 @ 200 100 sleep 0.1 mouseup 1")
	v.await("a stroke of immunity", func() bool { return color.RGBAModel.Convert(v.screenshot().At(120, 100)) == sirColors[2] })
	v.do("key period period period")
	v.awaitTitle(`step 3,.*paused`)
	v.dragSlider()
	v.do("key g space")
	v.awaitTitle(`step \d\d+,`)
	v.do("key space")
	v.file("g", ".gif")
	if saved := v.replay("gpu", "cpu", "reference"); !strings.Contains(saved, "[[paint]]") || !strings.Contains(saved, "[[change]]") {
		t.Errorf("an edit is missing from\n%s", saved)
	}
	ticks := func() int {
		stat, err := os.ReadFile(fmt.Sprintf("/proc/%d/stat", v.command.Process.Pid))
		testkit.OK(t, err)
		n, _ := strconv.Atoi(strings.Fields(string(stat))[13])
		return n
	}
	v.await("the paused window to use no processor time", func() bool {
		before := ticks()
		time.Sleep(500 * time.Millisecond)
		return ticks() == before
	})
	v.close("Escape")
	if table, err := os.ReadFile(filepath.Join(v.dir, "out.csv")); err != nil || !strings.Contains(string(table), "\n900,") {
		t.Errorf("closing the window cut the table short: %v", err)
	}
}

func TestWindowReplaysEveryModel(t *testing.T) {
	testkit.Slow(t)
	const sirs = " --disease sirs --beta .6 --gamma .2 --xi .1 --seed 1"
	for args, backends := range map[string]string{
		"network --graph grid:side=31 --quarantine traced --backend gpu" + sirs: "gpu cpu reference",
		"gh --graph grid:side=31 --seed 1":                                      "gpu cpu",
		"contact --graph grid:side=31" + sirs:                                   "cpu",
		"metapop --graph grid:side=31 --population 1e6" + sirs:                  "cpu",
		"metapop --graph grid:side=31 --population 1e6 --deterministic" + sirs:  "cpu",
		"diffusion --size 100 --diffusion I=1 --backend gpu" + sirs:             "gpu",
		"ode --population 1000" + sirs:                                          "cpu",
		"mixed --population 100 --time 9" + sirs:                                "cpu",
		"mixed --population 100 --init I=30 --runs 1" + sirs:                    "cpu",
		"reedfrost --population 90 --p .04 --compare":                           "gpu cpu",
		"reedfrost --population 1e6 --p 2e-6 --sampler fast":                    "gpu cpu",
		"reedfrost --population 9000 --p .0003 --individuals --init I=50":       "gpu cpu",
	} {
		t.Run(strings.Fields(args)[0], func(t *testing.T) {
			v := view(t, nil, strings.Fields(args)...)
			v.do("key period period 2 @ 250 300 click 1")
			v.dragSlider()
			v.do("key period period period")
			v.awaitTitle(`(step|time) [\d.]*[1-9]|[2-9] runs`)
			v.await("susceptibles, or the bars of a histogram", func() bool {
				picture := v.screenshot()
				return pixels(picture, sirColors[0])+pixels(picture, palette.Tint(palette.Line(0), 60)) > 100
			})
			if saved := v.replay(strings.Fields(backends)...); strings.Contains(args, "grid") && !strings.HasPrefix(args, "gh") && !strings.Contains(saved, `"480"`) {
				t.Errorf("the click on the middle node is missing from\n%s", saved)
			}
			v.close("q")
		})
	}
}

func TestWindowDrawsAsARecordingDoes(t *testing.T) {
	testkit.Slow(t)
	for args, noLength := range map[string]string{
		"gh --size 1700x1100 --soup --seed 1":                                            " --steps 0",
		"gh --size 40x17000 --soup --seed 1":                                             " --steps 0",
		"diffusion --beta 1 --gamma 1 --diffusion I=1 --size 1000 --init I=30% --seed 1": " --time 0",
	} {
		dir := t.TempDir()
		result(t, dir, strings.Fields("run "+args+noLength+" --record f.png --window 800x600")...)
		want := decode(t, filepath.Join(dir, "f-00000.png"))
		for backend, env := range map[string][]string{"gpu": nil, "auto": {"MESA_GL_VERSION_OVERRIDE=3.3"}} {
			v := view(t, env, strings.Fields(args+" --backend "+backend)...)
			got, unlike := v.screenshot(), 0
			for i := range 500 * 600 {
				a, _, _, _ := got.At(i%500, i/500).RGBA()
				b, _, _, _ := want.At(i%500, i/500).RGBA()
				if max(a, b)-min(a, b) > 40<<8 {
					unlike++
				}
			}
			v.close("q")
			if unlike > 300 {
				t.Errorf("%s on %s: %d pixels differ", args, backend, unlike)
			}
		}
	}
}

func TestEveryExampleOpens(t *testing.T) {
	testkit.Slow(t)
	files, err := filepath.Glob("../../examples/*.toml")
	testkit.OK(t, err)
	shown := map[string]bool{}
	for _, file := range files {
		file = strings.TrimSuffix(filepath.Base(file), ".toml")
		t.Run(file, func(t *testing.T) {
			shown[result(t, "", "run", file).Model] = true
			v := view(t, nil, file)
			v.do("key period")
			v.awaitTitle(`(step|time) [\d.]*[1-9]|2 runs`)
			v.close("q")
		})
	}
	if len(shown) != len(model.Models()) {
		t.Errorf("there are examples only of %v", shown)
	}
}

// The chosen device has a context of its own, so the window draws copies of its cells.
func TestWindowOnAChosenDevice(t *testing.T) {
	testkit.Slow(t)
	v := view(t, nil, "lattice", "--size", "40", "--beta", "1", "--gamma", "0", "--device", "0")
	before := pixels(v.screenshot(), sirColors[1])
	v.do("key period key period")
	v.awaitTitle("step 2,.* I 13,")
	if after := pixels(v.screenshot(), sirColors[1]); after < 5*before || before == 0 {
		t.Errorf("one case has %d pixels, and 13 have %d", before, after)
	}
	v.close("q")
}
