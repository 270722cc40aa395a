package run_test

import (
	"bytes"
	"encoding/json"
	"testing"

	"github.com/epigpu/epigpu/internal/engine"
	"github.com/epigpu/epigpu/internal/ensemble"
	"github.com/epigpu/epigpu/internal/run"
	"github.com/epigpu/epigpu/internal/testkit/plantest"
)

// stored returns a session's snapshot as it is read back from JSON.
func stored(t *testing.T, s *run.Session) *run.Snapshot {
	t.Helper()
	text, err := json.Marshal(s.Snapshot())
	plantest.OK(t, err)
	var snapshot run.Snapshot
	plantest.OK(t, json.Unmarshal(text, &snapshot))
	return &snapshot
}

// interrupted returns a session of five runs that stands at time 2 of run 3.
func interrupted(t *testing.T) *run.Session {
	t.Helper()
	s := newSession(t, onLattice+"runs=5")
	interrupt(t, s, &fakeBackend{}, 3, 2)
	return s
}

func TestARestoredSessionComesToTheSameResult(t *testing.T) {
	before := interrupted(t)
	snapshot := stored(t, before)
	var state bytes.Buffer
	plantest.OK(t, before.WriteState(&state))

	after := newSession(t, onLattice+"runs=5")
	plantest.OK(t, after.Restore(snapshot))
	plantest.Equal(t, "the range", []int{after.First, after.Next, after.End}, []int{0, 3, 5})
	plantest.Equal(t, "the time spent", after.Elapsed, before.Elapsed)
	plantest.Equal(t, "the back end", after.Backend, "fake")
	plantest.OK(t, after.RestoreState(&fakeBackend{}, snapshot, &state))
	plantest.Equal(t, "the time", after.Time(), 2)
	plantest.OK(t, after.Advance(t.Context(), 5))

	unbroken := whole(t, onLattice+"runs=5")
	plantest.Equal(t, "the series", after.Series(), unbroken.Series())
	plantest.Equal(t, "the outcomes", after.Result().Outcomes, unbroken.Result().Outcomes)

	for _, method := range []string{"NewRun", "Start"} {
		plantest.Equal(t, method, after.RestoreState(&fakeBackend{failing: method}, snapshot, &state), errScripted)
	}
}

func TestOnlyTheOneRunOfAGridIsKeptWhenItIsDone(t *testing.T) {
	for _, trial := range []struct {
		words string
		made  int
		kept  bool
	}{
		{onLattice, 1, true},
		{onLattice, 0, false},
		{onLattice + "runs=2", 1, false},
		{wellMixed, 1, false},
	} {
		s := newSession(t, trial.words)
		plantest.OK(t, s.Open(&fakeBackend{}))
		plantest.OK(t, s.Advance(t.Context(), trial.made))
		snapshot := stored(t, s)
		plantest.Equal(t, trial.words+"has a state", snapshot.HasState(), trial.kept)
		inTotals := trial.made
		if trial.kept {
			inTotals = 0
		}
		plantest.Equal(t, trial.words+"has these runs", []int{snapshot.Next, int(snapshot.Totals.Runs)}, []int{inTotals, inTotals})
		plantest.OK(t, newSession(t, trial.words).Restore(snapshot))

		s.Close()
		plantest.Equal(t, "a state after Close", s.Snapshot().HasState(), false)
	}
}

func TestAShardIsRestored(t *testing.T) {
	shard := newSession(t, wellMixed+"runs=9 time=4")
	shard.First = 2
	shard.Next = 2
	shard.End = 6
	plantest.OK(t, shard.Complete(t.Context(), &fakeBackend{}, 5))
	snapshot := stored(t, shard)
	snapshot.Elapsed = 0
	s := newSession(t, wellMixed+"runs=9 time=4")
	plantest.OK(t, s.Restore(snapshot))
	plantest.Equal(t, "the range", []int{s.First, s.Next, s.End}, []int{2, 5, 6})

	// Rounding may take a run a little past its length, and up to one unit of time is allowed for that.
	plantest.OK(t, newSession(t, wellMixed+"runs=9 time=3").Restore(snapshot))
	plantest.Equal(t, "runs that are too long", newSession(t, wellMixed+"runs=9 time=2.9").Restore(snapshot), run.ErrMisfit)
}

func TestADamagedSnapshotIsRefused(t *testing.T) {
	session := interrupted(t)
	for name, trial := range map[string]struct {
		damage func(*run.Snapshot)
		part   string
	}{
		"a negative first run": {func(s *run.Snapshot) { s.First = -1 }, "its range of runs"},
		"too many runs":        {func(s *run.Snapshot) { s.End = 6 }, "its range of runs"},
		"a negative time":      {func(s *run.Snapshot) { s.Elapsed = -1 }, "its range of runs"},
		"no totals":            {func(s *run.Snapshot) { s.Totals = nil }, "its totals"},
		"another threshold":    {func(s *run.Snapshot) { s.Totals.Major++ }, "its totals"},
		"infections listed":    {func(s *run.Snapshot) { s.Totals.Events = true }, "its totals"},
		"an outcome missing":   {func(s *run.Snapshot) { s.Totals.Outcome = s.Totals.Outcome[1:] }, "its totals"},
		"a run missing":        {func(s *run.Snapshot) { s.Next++ }, "its totals"},
		"a run past the end":   {func(s *run.Snapshot) { s.End = s.Next }, "the kind of its run"},
	} {
		snapshot := stored(t, session)
		trial.damage(snapshot)
		plantest.Fails(t, name, newSession(t, onLattice+"runs=5").Restore(snapshot), trial.part)
	}
}

func TestOnlySomePlansAreStoredWithinARun(t *testing.T) {
	for words, allowed := range map[string]bool{
		wellMixed:                       true,
		wellMixed + "runs=2":            false,
		onLattice + "runs=2":            true,
		"reedfrost population=100 p=.1": false,
	} {
		s := newSession(t, words)
		snapshot := stored(t, s)
		snapshot.Header = engine.ListedHeader("script", 1)
		plantest.Equal(t, words, s.Restore(snapshot) == nil, allowed)
	}
}

func TestASnapshotMayKeepWhatOtherOutputsNeed(t *testing.T) {
	const onGraph = "contact graph=complete:n=100 beta=.1 gamma=.2"
	for name, trial := range map[string]struct {
		words   string
		keep    func(*ensemble.Schema)
		allowed bool
	}{
		"no series":          {onGraph, func(s *ensemble.Schema) { s.Columns = 0 }, true},
		"no rows":            {onGraph, func(s *ensemble.Schema) { s.Rows = false }, true},
		"infections":         {onGraph, func(s *ensemble.Schema) { s.Events = true }, true},
		"nodes":              {onGraph, func(s *ensemble.Schema) { s.Nodes = 100 }, true},
		"other nodes":        {onGraph, func(s *ensemble.Schema) { s.Nodes = 99 }, false},
		"other columns":      {onGraph, func(s *ensemble.Schema) { s.Columns = 5 }, false},
		"nodes of a lattice": {onLattice, func(s *ensemble.Schema) { s.Nodes = 100 }, false},
	} {
		s := newSession(t, trial.words)
		schema := s.Totals.Schema
		trial.keep(&schema)
		plantest.Equal(t, name, s.Restore(stored(t, run.New(s.Plan, schema))) == nil, trial.allowed)
	}
}

func TestBytesBoundsTheJSONOfALongRun(t *testing.T) {
	snapshot := whole(t, onLattice).Snapshot()
	snapshot.Track = &engine.Track{Samples: make([]int64, 10000)}
	text, err := json.Marshal(snapshot)
	plantest.OK(t, err)
	if snapshot.Bytes() < len(text) {
		t.Errorf("the estimate is %d bytes, and the JSON has %d", snapshot.Bytes(), len(text))
	}
}

// A back end need have no batch for an ensemble. Its unfinished run must not make a snapshot that is then refused.
func TestAnUnfinishedRunThatCannotBeStoredIsMadeAgain(t *testing.T) {
	before := newSession(t, wellMixed+"runs=5")
	interrupt(t, before, &fakeBackend{}, 3, 2)
	snapshot := stored(t, before)
	plantest.Equal(t, "has a state", snapshot.HasState(), false)

	after := newSession(t, wellMixed+"runs=5")
	plantest.OK(t, after.Restore(snapshot))
	plantest.Equal(t, "the next run", after.Next, 3)
}
