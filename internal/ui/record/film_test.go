package record

import (
	"errors"
	"image"
	"image/color"
	"image/draw"
	"image/gif"
	"image/png"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func pictureOf(width, height int, colorAt func(x, y int) color.RGBA) *image.RGBA {
	picture := image.NewRGBA(image.Rect(0, 0, width, height))
	for y := range height {
		for x := range width {
			picture.SetRGBA(x, y, colorAt(x, y))
		}
	}
	return picture
}

// gradient has 16 by 16 colors that are far enough apart for a GIF to keep them all.
func gradient(blue uint8) *image.RGBA {
	return pictureOf(16, 16, func(x, y int) color.RGBA { return color.RGBA{R: uint8(15 * x), G: uint8(15 * y), B: blue, A: 255} })
}

func toRGBA(picture image.Image) *image.RGBA {
	converted := image.NewRGBA(picture.Bounds())
	draw.Draw(converted, converted.Rect, picture, image.Point{}, draw.Src)
	return converted
}

func readGIF(t *testing.T, path string) *gif.GIF {
	t.Helper()
	file, err := os.Open(path)
	must(t, err)
	defer file.Close()
	decoded, err := gif.DecodeAll(file)
	must(t, err)
	return decoded
}

func readPNG(t *testing.T, path string) *image.RGBA {
	t.Helper()
	file, err := os.Open(path)
	must(t, err)
	defer file.Close()
	decoded, err := png.Decode(file)
	must(t, err)
	return toRGBA(decoded)
}

func namesIn(t *testing.T, folder string) (names []string) {
	t.Helper()
	entries, err := os.ReadDir(folder)
	must(t, err)
	for _, entry := range entries {
		names = append(names, entry.Name())
	}
	return names
}

// filmed writes pictures to a GIF, and decodes it.
func filmed(t *testing.T, pictures ...*image.RGBA) *gif.GIF {
	t.Helper()
	path := filepath.Join(t.TempDir(), "film.GIF")
	film, err := Create(path)
	must(t, err)
	for i, picture := range pictures {
		must(t, film.Add(picture, time.Duration(i)*125*time.Millisecond))
	}
	must(t, film.Close())
	return readGIF(t, path)
}

func TestAGIFDecodesToItsPictures(t *testing.T) {
	pictures := []*image.RGBA{gradient(0), gradient(99), gradient(255)}
	decoded := filmed(t, pictures...)
	// The delays are in hundredths of a second, and at least 2. A loop count of 0 repeats for ever.
	if !slices.Equal(decoded.Delay, []int{2, 12, 25}) || decoded.LoopCount != 0 {
		t.Fatalf("the delays are %v, and the loop count is %d", decoded.Delay, decoded.LoopCount)
	}
	for i, want := range pictures {
		if !slices.Equal(toRGBA(decoded.Image[i]).Pix, want.Pix) {
			t.Errorf("picture %d has changed", i)
		}
	}
}

func TestAGIFGivesARareColorTheNearestCommonOne(t *testing.T) {
	// Two copies of a gradient fill the palette. The rare color comes before them, and is nearest to 30,45,0.
	common := gradient(0)
	picture := pictureOf(16, 33, func(x, y int) color.RGBA { return common.RGBAAt(x, (y+15)%16) })
	picture.SetRGBA(0, 0, color.RGBA{R: 33, G: 42, B: 60, A: 255})
	got := toRGBA(filmed(t, picture).Image[0])
	picture.SetRGBA(0, 0, color.RGBA{R: 30, G: 45, A: 255})
	if !slices.Equal(got.Pix, picture.Pix) {
		t.Errorf("the rare color became %v, or a common one has changed", got.At(0, 0))
	}
}

func TestAGIFKeepsTheSizeOfItsFirstPicture(t *testing.T) {
	first := gradient(0).SubImage(image.Rect(0, 0, 10, 8)).(*image.RGBA)
	decoded := filmed(t, first, gradient(50))
	if decoded.Config.Width != 10 || decoded.Config.Height != 8 || decoded.Image[1].Rect != first.Rect {
		t.Fatalf("the film is %v, and its second picture %v", decoded.Config, decoded.Image[1].Rect)
	}
	if got, want := decoded.Image[1].At(9, 7), (color.RGBA{R: 135, G: 105, B: 50, A: 255}); got != want {
		t.Errorf("the last pixel is %v, want %v", got, want)
	}
}

func TestAnUnfinishedOrEmptyGIFLeavesNoFile(t *testing.T) {
	folder := t.TempDir()
	path := filepath.Join(folder, "film.gif")
	must(t, Check(path))
	unfinished, err := Create(path)
	must(t, err)
	must(t, unfinished.Add(gradient(0), time.Second))
	unfinished.Discard()
	empty, err := Create(path)
	must(t, err)
	if err := empty.Close(); err == nil {
		t.Error("a film with no pictures was closed without an error")
	}
	if left := namesIn(t, folder); left != nil {
		t.Errorf("%v are left", left)
	}
}

func TestPNGFilesAreNumberedFromZero(t *testing.T) {
	folder := t.TempDir()
	film, err := Create(filepath.Join(folder, "a.b.png"))
	must(t, err)
	must(t, errors.Join(film.Add(gradient(1), 0), film.Add(gradient(2), 0), film.Close()))
	if names := namesIn(t, folder); !slices.Equal(names, []string{"a.b-00000.png", "a.b-00001.png"}) {
		t.Fatalf("the files are %v", names)
	}
	if !slices.Equal(readPNG(t, filepath.Join(folder, "a.b-00001.png")).Pix, gradient(2).Pix) {
		t.Error("the second picture has changed")
	}
}

func TestCheckRefusesWhatCannotBeWritten(t *testing.T) {
	for _, name := range []string{"film.mp4", "missing/film.gif", "missing/film.png"} {
		if err := Check(filepath.Join(t.TempDir(), name)); err == nil || !strings.Contains(err.Error(), name) {
			t.Errorf("%s gave %v", name, err)
		}
	}
}
