package archive

import (
	"bytes"
	"encoding/binary"
	"errors"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/cespare/xxhash/v2"

	"github.com/epigpu/epigpu/internal/base/fault"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func section(content string) func(io.Writer) error {
	return func(w io.Writer) error {
		_, err := io.WriteString(w, content)
		return err
	}
}

func sample(t *testing.T, contents ...string) []byte {
	t.Helper()
	var sections []func(io.Writer) error
	for _, content := range contents {
		sections = append(sections, section(content))
	}
	var whole bytes.Buffer
	must(t, Write(&whole, sections...))
	return whole.Bytes()
}

// byHand puts an archive together as the package's comment describes it.
func byHand(version byte, chunks string) []byte {
	whole := []byte("epigpu\x00checkpoint\n")
	whole = append(whole, version, 0, 0, 0)
	whole = append(whole, chunks...)
	whole = binary.LittleEndian.AppendUint64(whole, uint64(len(whole)+16))
	return binary.LittleEndian.AppendUint64(whole, xxhash.Sum64(whole))
}

func open(t *testing.T, content []byte) (*Reader, error) {
	t.Helper()
	path := filepath.Join(t.TempDir(), "archive")
	must(t, os.WriteFile(path, content, 0o600))
	r, err := Open(path)
	if err == nil {
		t.Cleanup(r.Close)
	}
	return r, err
}

func wantSection(t *testing.T, r *Reader, want string) {
	t.Helper()
	got, err := io.ReadAll(r)
	if err != nil || string(got) != want {
		t.Errorf("the section is %.20q, %v; want %.20q", got, err, want)
	}
	must(t, r.Next())
}

const endOfSection = "\x00\x00\x00\x00"

func TestTheLayoutIsAsDocumented(t *testing.T) {
	want := byHand(1, "\x05\x00\x00\x00first"+endOfSection+endOfSection+"\x01\x00\x00\x00x"+endOfSection)
	if got := sample(t, "first", "", "x"); !bytes.Equal(got, want) {
		t.Errorf("got  %q\nwant %q", got, want)
	}
}

func TestASectionMayHaveSeveralChunks(t *testing.T) {
	first := "\x02\x00\x00\x00ab" + "\x03\x00\x00\x00cde" + endOfSection
	second := "\x02\x00\x00\x00fg" + "\x01\x00\x00\x00h" + endOfSection
	third := "\x01\x00\x00\x00i" + endOfSection
	r, err := open(t, byHand(1, first+second+third))
	must(t, err)
	if length, err := r.FirstLength(); length != 5 || err != nil {
		t.Errorf("the first section has %d bytes, %v; want 5", length, err)
	}
	wantSection(t, r, "abcde")

	// Next skips what is left of a section.
	_, err = r.Read(make([]byte, 1))
	must(t, err)
	must(t, r.Next())
	wantSection(t, r, "i")

	if _, err := io.ReadAll(r); !errors.Is(err, io.ErrUnexpectedEOF) {
		t.Errorf("a section past the last gives %v", err)
	}
}

func TestAChunkCannotReachIntoTheTrailer(t *testing.T) {
	r, err := open(t, byHand(1, "\x09\x00\x00\x00short"))
	must(t, err)
	got, err := io.ReadAll(r)
	if string(got) != "short" || !errors.Is(err, io.ErrUnexpectedEOF) {
		t.Errorf("got %q, %v", got, err)
	}
}

func TestARefusalSaysWhatIsWrong(t *testing.T) {
	whole := byHand(1, endOfSection)
	damagedVersion := slices.Clone(whole)
	damagedVersion[18] = 2
	for want, content := range map[string][]byte{
		"the file is empty":           nil,
		"this is not a checkpoint":    []byte("step,S,I,R\n"),
		"damaged: it is cut off":      whole[:10],
		"its length has changed":      whole[:len(whole)-1],
		"its checksum does not match": damagedVersion,
		"it has version 2":            byHand(2, endOfSection),
	} {
		_, err := open(t, content)
		if !errors.Is(err, fault.ErrInput) || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestEveryDamageIsRefused(t *testing.T) {
	whole := sample(t, "first", "", "third")
	for at := range whole {
		flipped := slices.Clone(whole)
		flipped[at] ^= 4
		for _, damaged := range [][]byte{flipped, whole[:at], append(slices.Clone(whole), 0)} {
			if _, err := open(t, damaged); !errors.Is(err, fault.ErrInput) {
				t.Fatalf("damage at byte %d gave %v", at, err)
			}
		}
	}
}

func TestWriteReportsFailures(t *testing.T) {
	failure := errors.New("the device is lost")
	failing := func(io.Writer) error { return failure }
	if err := Write(io.Discard, section("first"), failing); !errors.Is(err, failure) {
		t.Errorf("a failed section gives %v", err)
	}
	reader, writer := io.Pipe()
	must(t, reader.Close())
	if err := Write(writer, section("")); !errors.Is(err, io.ErrClosedPipe) {
		t.Errorf("a failed write gives %v", err)
	}
}

func FuzzSections(f *testing.F) {
	f.Add("first", "")
	f.Add(strings.Repeat("long", 1<<19), endOfSection)
	f.Fuzz(func(t *testing.T, first, second string) {
		r, err := open(t, sample(t, first, second))
		must(t, err)
		wantSection(t, r, first)
		wantSection(t, r, second)
	})
}
