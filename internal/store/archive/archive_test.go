package archive

import (
	"bytes"
	"errors"
	"io"
	"slices"
	"strings"
	"testing"

	"github.com/epigpu/epigpu/internal/base/fault"
	"github.com/epigpu/epigpu/internal/testkit"
)

func sample(t testing.TB, sections ...string) []byte {
	var whole bytes.Buffer
	var writers []func(io.Writer) error
	for _, section := range sections {
		writers = append(writers, func(w io.Writer) error {
			_, err := io.Copy(w, strings.NewReader(section))
			return err
		})
	}
	testkit.OK(t, Write(&whole, writers...))
	return whole.Bytes()
}

func TestEveryDamageIsRefused(t *testing.T) {
	whole := sample(t, "first", "", "third")
	for at := range whole {
		flipped := slices.Clone(whole)
		flipped[at] ^= 4
		for _, damaged := range [][]byte{flipped, whole[:at], append(slices.Clone(whole), 0)} {
			if _, err := Open(testkit.File(t, "a", string(damaged))); !errors.Is(err, fault.ErrInput) {
				t.Fatalf("damage at byte %d gave %v", at, err)
			}
		}
	}
}

func FuzzSections(f *testing.F) {
	f.Add("first", "")
	f.Add(strings.Repeat("long", 1<<19), "\x00\x00\x00\x00")
	f.Fuzz(func(t *testing.T, first, second string) {
		r, err := Open(testkit.File(t, "a", string(sample(t, first, second))))
		testkit.OK(t, err)
		defer r.Close()
		for _, want := range []string{first, second} {
			if got, err := io.ReadAll(r); errors.Join(err, r.Next()) != nil || string(got) != want {
				t.Errorf("a section of %d bytes came back as %d: %v", len(want), len(got), err)
			}
		}
	})
}
