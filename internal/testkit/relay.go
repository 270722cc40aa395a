package testkit

import (
	"bytes"
	"encoding/json"
	"errors"
	"reflect"
	"testing"

	"github.com/epigpu/epigpu/internal/backends/public"
	"github.com/epigpu/epigpu/internal/ensemble"
	"github.com/epigpu/epigpu/internal/plan"
	"github.com/epigpu/epigpu/internal/run"
	"github.com/epigpu/epigpu/model"
)

// Relay checks that a single run comes to the same as an unbroken one if at each pause it is stored, and
// taken up by the next of some back ends.
func Relay(t testing.TB, p *plan.Plan, backends ...model.Backend) {
	t.Helper()
	var unbrokenRows, relayedRows ensemble.Tables
	unbroken := keepingEverything(t, p, &unbrokenRows)
	OK(t, unbroken.Complete(t.Context(), public.Of(backends[0]), 1))

	s := keepingEverything(t, p, &relayedRows)
	OK(t, s.Open(public.Of(backends[0])))
	pauses := 0
	for !advanceToPause(t, s) {
		pauses++
		snapshot, state := store(t, s)
		s.Close()
		s = keepingEverything(t, p, &relayedRows)
		next := backends[pauses%len(backends)]
		OK(t, s.Restore(snapshot))
		OK(t, s.RestoreState(public.Of(next), snapshot, state))
	}
	s.Close()

	if pauses < 2 {
		t.Errorf("%s paused only %d times", p.Title(), pauses)
	}
	if !reflect.DeepEqual(s.Totals, unbroken.Totals) || !reflect.DeepEqual(relayedRows, unbrokenRows) {
		t.Errorf("%s differs after being stored", p.Title())
	}
}

// keepingEverything returns a session that keeps all that the plan can give, and adds its rows to some tables.
func keepingEverything(t testing.TB, p *plan.Plan, tables *ensemble.Tables) *run.Session {
	t.Helper()
	schema, err := p.Schema(true, true)
	OK(t, err)
	schema.Events = p.ListsInfections
	if p.OnGraph() {
		schema.Nodes = p.Graph.Nodes()
	}
	if p.Structure == plan.Metapopulation {
		schema.PlaceColumns, err = p.PlaceColumns()
		OK(t, err)
	}
	s := run.New(p, schema)
	s.Emit = func(rows ensemble.Tables) error {
		tables.Append(rows)
		return nil
	}
	return s
}

// advanceToPause goes on to the next pause within the run, or to its end.
func advanceToPause(t testing.TB, s *run.Session) (done bool) {
	t.Helper()
	paused := errors.New("paused")
	s.Pause = func() error {
		if s.UnderWay() {
			return paused
		}
		return nil
	}
	err := s.Advance(t.Context(), 1)
	if errors.Is(err, paused) {
		return false
	}
	OK(t, err)
	return true
}

// store writes a session as a checkpoint would, and returns what is read back from that.
func store(t testing.TB, s *run.Session) (snapshot *run.Snapshot, state *bytes.Buffer) {
	t.Helper()
	text, err := json.Marshal(s.Snapshot())
	OK(t, err)
	OK(t, json.Unmarshal(text, &snapshot))
	state = &bytes.Buffer{}
	OK(t, s.WriteState(state))
	return snapshot, state
}
