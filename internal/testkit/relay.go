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
	schema, err := p.Schema(true, true)
	schema.Events = p.ListsInfections
	if p.OnGraph() {
		schema.Nodes = p.Graph.Nodes()
	}
	OK(t, err)
	var tables [2]ensemble.Tables
	begin := func(i int) *run.Session {
		s := run.New(p, schema)
		s.Emit = func(rows ensemble.Tables) error {
			tables[i].Append(rows)
			return nil
		}
		return s
	}
	whole := begin(0)
	s := begin(1)
	paused := errors.New("paused")
	OK(t, whole.Complete(t.Context(), public.Of(backends[0]), 1))
	OK(t, s.Open(public.Of(backends[0])))
	for leg := 1; ; leg++ {
		s.Pause = func() error { return map[bool]error{true: paused}[s.UnderWay()] }
		err = s.Advance(t.Context(), 1)
		if !errors.Is(err, paused) {
			OK(t, err)
			if leg < 3 {
				t.Errorf("%s paused only %d times", p.Title(), leg-1)
			}
			break
		}
		var snapshot run.Snapshot
		var state bytes.Buffer
		header, err := json.Marshal(s.Snapshot())
		OK(t, errors.Join(err, json.Unmarshal(header, &snapshot), s.WriteState(&state)))
		s.Close()
		s = begin(1)
		OK(t, errors.Join(s.Restore(&snapshot), s.RestoreState(public.Of(backends[leg%len(backends)]), &snapshot, &state)))
	}
	s.Close()
	if !reflect.DeepEqual(s.Totals, whole.Totals) || !reflect.DeepEqual(tables[0], tables[1]) {
		t.Errorf("%s differs after being stored", p.Title())
	}
}
