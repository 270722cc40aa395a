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
	if err == nil {
		film.Discard()
		err = output.Check(path)
	}
	return err
}

// Create starts a film. The name NAME.png stands for NAME-00000.png, NAME-00001.png and so on.
func Create(path string) (Film, error) {
	switch ending := filepath.Ext(path); strings.ToLower(ending) {
	case ".gif":
		file, err := output.Create(path)
		return &gifFilm{file: file}, err
	case ".png":
		return &stills{stem: strings.TrimSuffix(path, ending)}, nil
	default:
		return nil, fault.At(path, "the name of a recording must end in .gif or .png")
	}
}

type stills struct {
	stem  string
	count int
}

func (s *stills) Add(picture *image.RGBA, _ time.Duration) error {
	s.count++
	return SavePNG(fmt.Sprintf("%s-%05d.png", s.stem, s.count-1), picture)
}

func (*stills) Close() error { return nil }
func (*stills) Discard()     {}

// SavePNG saves one picture as PNG.
func SavePNG(path string, picture *image.RGBA) error {
	return output.Write(path, func(w io.Writer) error {
		return (&png.Encoder{CompressionLevel: png.BestSpeed}).Encode(w, picture)
	})
}
