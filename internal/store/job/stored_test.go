//go:build amd64 && !amd64.v3

package job

import (
	"crypto/sha256"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/epigpu/epigpu/internal/base/fault"
	"github.com/epigpu/epigpu/internal/format/codec"
	"github.com/epigpu/epigpu/internal/models"
	"github.com/epigpu/epigpu/internal/plan"
	"github.com/epigpu/epigpu/internal/testkit"
)

// endings has the digest and the final size with which the build that stored each checkpoint ended its run.
var endings = map[string]string{
	"stored-v1/gh.epigpu":                   "83b7e2a010934ccb 0",
	"stored-v1/metapop-default-step.epigpu": "1a64a1014406819e 63163602935",
	"stored-v1/metapop-both-ways.epigpu":    "5de83f17810ce538 2307224305",
	"stored-v1/imported.epigpu":             "06de9a68c9a01da2 232148",
	"stored-v2/cells.epigpu":                "5b81d74e5fab3abb 979334",
	"stored-v2/shares.epigpu":               "5da6244201afde57 6023",
	"stored-v2/nodes.epigpu":                "28d899d5b8f568eb 22024",
	"stored-v2/mixed.epigpu":                "db442a8a7736cd8a 1330770",
	"stored-v2/metapop.epigpu":              "8dd824a1108bf42d 11953293732",
	"stored-v2/metapop-places.epigpu":       "d0123f138060795e 1041492170",
	"stored-v2/contact.epigpu":              "73816833d332cb5a 105861",
	"stored-v2/contact-reference.epigpu":    "0fc804d78b53bdd3 21078",
	"stored-v2/contact-stepwise.epigpu":     "e0d008b936e93675 120063",
}

func TestStoredRunsEndAsTheyWouldHave(t *testing.T) {
	var stored, written []codec.Layout
	for name, want := range endings {
		j, err := Load(models.NewPlanner(), filepath.Join(fixtures, name))
		testkit.OK(t, err)
		if j.underWay.Layout != nil {
			stored = append(stored, *j.underWay.Layout)
		}
		s := j.sessions[0]
		testkit.OK(t, j.prepare(t.Context(), backendFor(j)))
		written = append(written, *s.Snapshot().Layout)
		testkit.OK(t, s.Advance(t.Context(), s.End))
		r := s.Result()
		if got := fmt.Sprintf("%s %.0f", r.Digest, r.Outcomes[plan.FinalSize].Mean); got != want {
			t.Errorf("%s ends with %s, not %s", name, got, want)
		}
		j.Close()
	}
	for _, layout := range written {
		if !slices.Contains(stored, layout) {
			t.Errorf("the layout %v has no fixture; add one", layout)
		}
	}
}

// These have the layouts that contact had before its first release, under the same version number.
func TestUnreleasedLayoutsAreRefused(t *testing.T) {
	for i := 1; i <= 3; i++ {
		path := filepath.Join(fixtures, fmt.Sprintf("unreleased/contact-%d.epigpu", i))
		if err := resume(t, path); !errors.Is(err, fault.ErrInput) || !strings.Contains(err.Error(), path+": the file is damaged, or is from a build") {
			t.Errorf("%s gave %v", path, err)
		}
	}
}

func TestLaterVersionsAskForAnUpgrade(t *testing.T) {
	parts := readSections(t, "stored-v2/contact.epigpu")
	for _, edit := range [][2]string{{`{"version":2,`, `{"version":3,`}, {`"name":"contact","version":1`, `"name":"contact","version":2`}} {
		header := strings.Replace(string(parts[0]), edit[0], edit[1], 1)
		if err := resume(t, seal(t, []byte(header), parts[1], parts[2])); err == nil || !strings.Contains(err.Error(), "upgrade epigpu") {
			t.Errorf("%s gave %v", edit[1], err)
		}
	}
}

// A fixture stands for the files that users have. If one no longer opens, the code is wrong and not the fixture.
func TestFixturesAreOnlyAdded(t *testing.T) {
	listed, err := os.ReadFile(filepath.Join(fixtures, "stored.sha256"))
	testkit.OK(t, err)
	folder, found := os.DirFS(fixtures), 0
	testkit.OK(t, fs.WalkDir(folder, ".", func(path string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() || !strings.HasPrefix(path, "stored-v") && !strings.HasPrefix(path, "unreleased/") {
			return err
		}
		content, err := fs.ReadFile(folder, path)
		if line := fmt.Sprintf("%x  %s\n", sha256.Sum256(content), path); !strings.Contains(string(listed), line) {
			t.Errorf("stored.sha256 lacks this line, which may be added only for a new file: %s", line)
		}
		found++
		return err
	}))
	if want := strings.Count(string(listed), "\n"); found != want {
		t.Errorf("there are %d fixtures, and %d are listed", found, want)
	}
}
