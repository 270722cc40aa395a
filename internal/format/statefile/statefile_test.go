package statefile_test

import (
	"bytes"
	"errors"
	"image"
	"image/color"
	"image/png"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/epigpu/epigpu/internal/base/fault"
	"github.com/epigpu/epigpu/internal/format/input"
	"github.com/epigpu/epigpu/internal/format/statefile"
	"github.com/epigpu/epigpu/internal/state/palette"
	"github.com/epigpu/epigpu/internal/state/planes"
	"github.com/epigpu/epigpu/internal/testkit"
	"github.com/epigpu/epigpu/model"
)

var (
	endings = []string{".npy", ".rle", ".png", ".csv"}
	nine    = statefile.Legend{Colors: palette.Stored.Stages(5, 3), Rule: "//9"}
	// sample is what the files in testdata hold.
	sample = [][]uint8{{0, 3, 8}, {5, 0, 1}}
)

func checkSample(t *testing.T, path string) {
	t.Helper()
	g, err := statefile.Read(input.Path(path), nine, 0, 0)
	if err != nil || g.Width != 3 || g.Height != 2 {
		t.Fatalf("%s: %+v, %v", path, g, err)
	}
	for y, want := range sample {
		got := make([]uint8, 3)
		g.Unpack(y, got)
		if !slices.Equal(got, want) {
			t.Errorf("%s: row %d is %v", path, y, got)
		}
	}
}

func encode(t testing.TB, ending string, g *planes.Grid, legend statefile.Legend) string {
	format, err := statefile.FormatOf(ending)
	testkit.OK(t, err)
	var content bytes.Buffer
	testkit.OK(t, format.Write(&content, g, legend))
	return content.String()
}

func TestStoredFilesOpen(t *testing.T) {
	for _, ending := range endings {
		checkSample(t, "testdata/gh"+ending)
	}
	checkSample(t, "testdata/gh-keys.rle")
	p, err := statefile.OpenPattern("testdata/gh-keys.rle")
	testkit.OK(t, err)
	if want := (statefile.Dynamics{Infectious: 6, Immune: 2, Neighborhood: model.Moore}); p.Dynamics != want {
		t.Errorf("the comment gives %+v", p.Dynamics)
	}
}

func TestRoundTrip(t *testing.T) {
	testkit.Seeded(t)
	rapid.Check(t, func(r *rapid.T) {
		states := rapid.IntRange(2, 256).Draw(r, "states")
		legend := statefile.Legend{Colors: palette.Stored.Stages(states/2, states-1-states/2), Rule: "//9", Comment: "two\nlines"}
		g := planes.New(planes.LayoutFor(rapid.IntRange(1, 140).Draw(r, "width"), rapid.IntRange(1, 5).Draw(r, "height"), states))
		for y := range g.Height {
			g.Pack(y, rapid.SliceOfN(rapid.Uint8Max(uint8(states-1)), g.Width, g.Width).Draw(r, "row"))
		}
		for _, ending := range endings {
			back, err := statefile.Read(input.Path(testkit.File(t, "s"+ending, encode(t, ending, g, legend))), legend, 0, 0)
			if err != nil || back.Layout != g.Layout || !slices.Equal(back.Words, g.Words) {
				r.Fatalf("%s: %v", ending, err)
			}
		}
	})
}

func TestCSVAsPeopleSaveIt(t *testing.T) {
	for _, content := range []string{
		"\ufeff0,3,8\r\n5,0,1", "0;3,0;8\r\r5;0;1\r;;\r", "sep=;\n0;3;8;\n5;0;1;\n", "My start, by hand\n\n0\t3\t8\n5\t0\t1\n", "a,b,c\n\"0\", 3 ,8\n5,0,1\n",
		",0,1,2\n0,0,3,8\n1,5,0,1\n", "\"\",\"V1\",\"V2\",\"V3\"\n\"1\",0,3,8\n\"2\",5,0,1\n", "# savetxt\n0.0e+00 3.0e+00 8.0e+00\n5.0e+00 0.0e+00 1.0e+00\n",
		"\xff\xfe0\x00,\x003\x00,\x008\x00\n\x005\x00,\x000\x00,\x001\x00", ",0,3,8\n,5,0,1\n",
	} {
		checkSample(t, testkit.File(t, "s.csv", content))
	}
}

func TestAPictureMayHoldStatesAsLevels(t *testing.T) {
	bounds := image.Rect(0, 0, 3, 2)
	gray := image.NewGray(bounds)
	deepGray := image.NewGray16(bounds)
	var reds color.Palette
	for i := range 9 {
		reds = append(reds, color.RGBA{R: uint8(101 + i), A: 255})
	}
	indexed := image.NewPaletted(bounds, reds)
	for y, row := range sample {
		for x, state := range row {
			gray.SetGray(x, y, color.Gray{Y: state})
			deepGray.SetGray16(x, y, color.Gray16{Y: uint16(state)})
			indexed.SetColorIndex(x, y, state)
		}
	}
	save := func(picture image.Image) string {
		var content strings.Builder
		testkit.OK(t, png.Encode(&content, picture))
		return testkit.File(t, "s.png", content.String())
	}
	for _, picture := range []image.Image{gray, deepGray, indexed} {
		checkSample(t, save(picture))
	}

	gray.SetGray(0, 0, color.Gray{Y: 9})
	if _, err := statefile.Read(input.Path(save(gray)), nine, 0, 0); !errors.Is(err, fault.ErrInput) {
		t.Errorf("level 9 of nine states gives %v", err)
	}
}

// A Generations rule lists the counts of neighbors for survival, then those for birth, and then the states.
func TestOnlyOneInfectiousStepHasAGollyRule(t *testing.T) {
	for want, dynamics := range map[string]statefile.Dynamics{
		"/1234/5V":    {Infectious: 1, Immune: 3, Neighborhood: model.VonNeumann},
		"/12345678/5": {Infectious: 1, Immune: 3, Neighborhood: model.Moore},
		"//5":         {Infectious: 2, Immune: 2, Neighborhood: model.Moore},
	} {
		rule := dynamics.GollyRule(5)
		if rule != want {
			t.Errorf("%+v gives %s, want %s", dynamics, rule, want)
		}
		caveat := statefile.Caveat("s.rle", statefile.Legend{Rule: rule})
		if (caveat == "") != (dynamics.Infectious == 1) {
			t.Errorf("%s has the caveat %q", rule, caveat)
		}
	}
}

func TestGollysCroppedPatternGoesBackInPlace(t *testing.T) {
	g, err := statefile.Read(input.Path(testkit.File(t, "s.rle", "#CXRLE Pos=-4,1\nx = 2, y = 1, rule = /1234/9V:T10,6\nAB!\n")), nine, 0, 0)
	if err != nil || g.Width != 10 || g.Height != 6 || g.At(1, 4) != 1 || g.At(2, 4) != 2 {
		t.Errorf("%+v, %v", g, err)
	}
}

func TestNumPyReadsOursAndWeReadNumPys(t *testing.T) {
	testkit.Slow(t)
	folder := t.TempDir()
	printed, err := testkit.Python(t, "numpy", `
a = numpy.load("testdata/gh.npy")
print(a.dtype, a.tolist())
for i, b in enumerate([a, a.astype("i8"), a.astype(">i2"), a.astype("f4"), numpy.asfortranarray(a.astype("f8"))]):
    numpy.save(f"{sys.argv[1]}/{i}.npy", b)`, folder).CombinedOutput()
	if err != nil || string(printed) != "uint8 [[0, 3, 8], [5, 0, 1]]\n" {
		t.Fatalf("%s %v", printed, err)
	}
	for _, name := range "01234" {
		checkSample(t, filepath.Join(folder, string(name)+".npy"))
	}
}

func TestBadFilesAreRefused(t *testing.T) {
	refused := func(name, content, want string) {
		t.Helper()
		if _, err := statefile.Read(input.Path(testkit.File(t, name, content)), nine, 0, 0); !errors.Is(err, fault.ErrInput) || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %s", content, err, want)
		}
	}
	for _, ending := range endings[:3] {
		content, err := os.ReadFile("testdata/gh" + ending)
		testkit.OK(t, err)
		for n := range len(content) - 1 {
			refused("cut"+ending, string(content[:n]), "cut"+ending)
		}
	}
	refused("s.csv", "0,1,0\n0,1", "s.csv:2: the row has 2 cells")
	refused("s.csv", "0,1,x\n0,1,0", `s.csv:1: "x" is not`)
	refused("s.csv", "0,1\n0,9", "s.csv:2: cell 1,1 holds 9")
	refused("s.rle", "x = 99999999, y = 99999999\n!", "past the limit")
	refused("s.rle", "#CXRLE Pos=1,0\nx = 2, y = 1, rule = //9:T4\n\n#C hi\n2A!", "s.rle:5: the pattern, with its corner at 3,2, does not fit")
	refused("s.rle", "x = 2, y = 1\nA?!", "s.rle:2: unexpected '?'")
	refused("s.rle", "x = 2, y = 2\nA$2", "s.rle: the file is cut off")
	refused("s.rle", "x = 2, y = 2\nA$p", "s.rle: the file is cut off")
}

func FuzzRead(f *testing.F) {
	for i, ending := range endings {
		content, err := os.ReadFile("testdata/gh" + ending)
		testkit.OK(f, err)
		f.Add(uint8(i), content)
	}
	f.Fuzz(func(t *testing.T, kind uint8, content []byte) {
		g, err := statefile.Read(input.Path(testkit.File(t, "s"+endings[kind%4], string(content))), nine, 0, 0)
		if err != nil && !errors.Is(err, fault.ErrInput) && !strings.Contains(err.Error(), "not enough memory") {
			t.Errorf("%v is not marked as bad input", err)
		}
		if err == nil && g.Bytes() < 1<<20 && slices.Max(g.Histogram(16)[9:]) > 0 {
			t.Error("a cell is in no state")
		}
	})
}
