//go:build amd64 && !amd64.v3

package job

import (
	"bytes"
	"context"
	"encoding/binary"
	"errors"
	"io"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/epigpu/epigpu/internal/base/fault"
	"github.com/epigpu/epigpu/internal/models"
	"github.com/epigpu/epigpu/internal/report"
	"github.com/epigpu/epigpu/internal/store/archive"
	"github.com/epigpu/epigpu/internal/testkit"
)

const fixtures = "../../../cmd/epigpu/testdata"

func sectionsOf(t testing.TB, path string) (sections [3][]byte) {
	stored, err := archive.Open(path)
	testkit.OK(t, err)
	defer stored.Close()
	for i := range sections {
		sections[i], err = io.ReadAll(stored)
		testkit.OK(t, errors.Join(err, stored.Next()))
	}
	return sections
}

func readSections(t testing.TB, fixture string) [3][]byte {
	return sectionsOf(t, filepath.Join(fixtures, fixture))
}

// seal writes a file whose checksum is right, whatever it holds.
func seal(t testing.TB, sections ...[]byte) string {
	var writers []func(io.Writer) error
	for _, section := range sections {
		writers = append(writers, func(w io.Writer) error {
			_, err := w.Write(section)
			return err
		})
	}
	var whole bytes.Buffer
	testkit.OK(t, archive.Write(&whole, writers...))
	return testkit.File(t, "work.epigpu", whole.String())
}

// resume takes a stored job up, lets it go on for a moment, and writes every table that it has kept enough for. The
// paths that the file names are not used.
func resume(t testing.TB, path string) error {
	j, err := Load(models.NewPlanner(), path)
	if err != nil {
		return err
	}
	defer j.Close()
	kept := j.sessions[0].Totals.Schema
	discardIf := func(wanted bool) string {
		if wanted {
			return os.DevNull
		}
		return ""
	}
	j.Shards, j.Every = 0, time.Hour
	j.Outputs = report.Outputs{
		JSON:     true,
		CSV:      discardIf(kept.Columns != 0),
		Outcomes: discardIf(kept.Rows),
		Nodes:    discardIf(kept.Nodes != 0),
		Events:   discardIf(kept.Events),
	}
	ctx, stop := context.WithCancel(t.Context())
	defer time.AfterFunc(time.Millisecond, stop).Stop()
	err = quietly(ctx, t, j)
	if err != nil && strings.HasPrefix(err.Error(), "interrupted") {
		return nil
	}
	return err
}

// samples returns a stored job of each kind: a run under way in each layout, and finished ensembles.
func samples(t testing.TB) (all [][3][]byte) {
	paths, err := filepath.Glob(filepath.Join(fixtures, "stored-v2/*.epigpu"))
	testkit.OK(t, err)
	for _, keys := range []string{
		"contact graph=ba:n=9,m=2 beta=.5 gamma=1 runs=3 every=2", "ode population=100 beta=.5 gamma=.2 time=9 every=3",
		"gh size=5 steps=30", "metapop graph=cities:n=2 beta=.5 gamma=.25 time=4 every=2 runs=2",
	} {
		j, err := ForRun(testkit.Plan(t, keys), report.Outputs{}, true)
		testkit.OK(t, err)
		j.Checkpoint = filepath.Join(t.TempDir(), "done.epigpu")
		j.Every = time.Hour
		testkit.OK(t, quietly(t.Context(), t, j))
		j.Close()
		paths = append(paths, j.Checkpoint)
	}
	for _, path := range paths {
		all = append(all, sectionsOf(t, path))
	}
	return all
}

// checkOutcome accepts that a changed file still runs, since it may describe a run that could have been. It must
// not panic, and a refusal must be one of bad input.
func checkOutcome(t testing.TB, sections ...[]byte) (refused bool) {
	err := resume(t, seal(t, sections...))
	if err != nil && !errors.Is(err, fault.ErrInput) && !strings.Contains(err.Error(), "not enough memory") {
		t.Errorf("got %v from\n%s", err, sections[0])
	}
	return err != nil
}

var jsonNumber = regexp.MustCompile(`[:,\[](-?\d[\d.e+-]*)`)

// withNumberChanged replaces one number of a header that is not one of the many zeros in its histograms.
func withNumberChanged(header []byte, draws *rand.Rand) []byte {
	places := slices.DeleteFunc(jsonNumber.FindAllSubmatchIndex(header, -1), func(at []int) bool { return string(header[at[0]:at[1]]) == ",0" })
	at := places[draws.IntN(len(places))]
	old, _ := strconv.Atoi(string(header[at[2]:at[3]])) // a fraction counts as 0
	values := []int{-1, 0, old + 1, old - 1, 1 << 50}
	return slices.Concat(header[:at[2]], []byte(strconv.Itoa(values[draws.IntN(len(values))])), header[at[3]:])
}

// withVarintChanged replaces one number of a section. The first few and the last few are the likeliest, as those
// between are mostly random words.
func withVarintChanged(section []byte, draws *rand.Rand) []byte {
	var starts []int
	for at := 0; at < len(section); at++ {
		if at == 0 || section[at-1] < 0x80 {
			starts = append(starts, at)
		}
	}
	anywhere := draws.IntN(len(starts))
	early := draws.IntN(min(len(starts), 20))
	late := len(starts) - 1 - draws.IntN(min(len(starts), 200))
	choices := []int{anywhere, early, late}
	i := choices[draws.IntN(len(choices))]
	old, length := binary.Varint(section[starts[i]:])
	bits := func(v float64) int64 { return int64(math.Float64bits(v)) }
	values := []int64{-1, 0, old + 1, 200, 1 << 40, bits(math.NaN()), bits(math.Inf(1)), bits(-1), bits(1e300)}
	return slices.Concat(binary.AppendVarint(slices.Clone(section[:starts[i]]), values[draws.IntN(len(values))]), section[starts[i]+max(length, 1):])
}

func TestChangesPastTheChecksumAreRefusedOrHarmless(t *testing.T) {
	testkit.Slow(t)
	const changes = 300
	draws := rand.New(rand.NewPCG(1, 1))
	for _, sections := range samples(t) {
		if checkOutcome(t, sections[:]...) {
			t.Fatalf("this is refused as it is: %s", sections[0])
		}
		refused := 0
		for range changes {
			changed := sections
			if i := draws.IntN(3); i > 0 && len(changed[i]) > 0 {
				changed[i] = withVarintChanged(changed[i], draws)
			} else {
				changed[0] = withNumberChanged(changed[0], draws)
			}
			if checkOutcome(t, changed[:]...) {
				refused++
			}
		}
		if refused < changes/4 {
			t.Errorf("only %d of %d changes were refused in %s", refused, changes, sections[0])
		}
	}
}

func TestStatesOfAnotherLengthAreRefused(t *testing.T) {
	for _, sections := range samples(t) {
		if state := sections[2]; len(state) > 0 {
			if !checkOutcome(t, sections[0], sections[1], state[:len(state)-1]) || !checkOutcome(t, sections[0], sections[1], append(slices.Clone(state), 0)) {
				t.Errorf("a byte more or less went unnoticed in %s", sections[0])
			}
		}
	}
}

func TestTotalsWithoutTheirSumsAreRefused(t *testing.T) {
	for _, sections := range samples(t) {
		header := bytes.Replace(sections[0], []byte(`"final":[`), []byte(`"lost":[`), 1)
		if !checkOutcome(t, header, sections[1], sections[2]) {
			t.Errorf("this was taken: %s", header)
		}
	}
}

func FuzzStoredJob(f *testing.F) {
	for _, sections := range samples(f) {
		f.Add(sections[0], sections[1], sections[2])
	}
	f.Fuzz(func(t *testing.T, header, rows, state []byte) { checkOutcome(t, header, rows, state) })
}
