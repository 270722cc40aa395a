// Package record saves a scene's pictures as a GIF or as numbered PNG files.
package record

import (
	"fmt"
	"image"
	"image/png"
	"io"
	"path/filepath"
	"strings"
	"time"

	"github.com/epigpu/epigpu/internal/base/fault"
	"github.com/epigpu/epigpu/internal/format/output"
)

// A Film takes pictures one by one, and holds none of them in memory.
type Film interface {
	// Add appends a picture that is to be shown for some time.
	Add(picture *image.RGBA, shown time.Duration) error
	// Close completes the film, and Discard drops it if it is not complete.
	Close() error
	Discard()
}

// Check refuses, before any work is done, a film that could not be written.
func Check(path string) error {
	film, err := Create(path)
	if err != nil {
		return err
	}
	film.Discard()
	return output.Check(path)
}

// Create starts a film. The name NAME.png stands for NAME-00000.png, NAME-00001.png and so on.
func Create(path string) (Film, error) {
	ending := filepath.Ext(path)
	switch strings.ToLower(ending) {
	case ".gif":
		file, err := output.Create(path)
		return &gifFilm{file: file}, err
	case ".png":
		return &pngFilm{stem: strings.TrimSuffix(path, ending)}, nil
	default:
		return nil, fault.At(path, "the name of a recording must end in .gif or .png")
	}
}

// A pngFilm writes each picture to a file of its own.
type pngFilm struct {
	stem  string
	count int
}

func (f *pngFilm) Add(picture *image.RGBA, _ time.Duration) error {
	path := numberedPath(f.stem, f.count)
	f.count++
	return SavePNG(path, picture)
}

func (*pngFilm) Close() error { return nil }
func (*pngFilm) Discard()     {}

func numberedPath(stem string, picture int) string { return fmt.Sprintf("%s-%05d.png", stem, picture) }

// SavePNG saves one picture.
func SavePNG(path string, picture *image.RGBA) error {
	encoder := png.Encoder{CompressionLevel: png.BestSpeed}
	return output.Write(path, func(w io.Writer) error { return encoder.Encode(w, picture) })
}
