package engine_test

import (
	"encoding/json"
	"strings"
	"testing"

	"github.com/epigpu/epigpu/internal/engine"
	"github.com/epigpu/epigpu/internal/ensemble"
	"github.com/epigpu/epigpu/internal/format/codec"
	"github.com/epigpu/epigpu/internal/plan"
	"github.com/epigpu/epigpu/internal/testkit/plantest"
)

// withSamples returns totals that keep a time series.
func withSamples(p *plan.Plan) *ensemble.Totals {
	return ensemble.New(ensemble.Schema{Columns: len(p.Columns)})
}

// restore takes a fake run 7, with its own header, to a stored one whose state is the number 1.
func restore(p *plan.Plan, own, stored engine.Header) error {
	return engine.Restore(&fakeRun{header: own}, p, 7, withSamples(p), stored, strings.NewReader("\x02"))
}

func TestOnlyAKnownLayoutIsRead(t *testing.T) {
	p := plantest.Plan(t, seirMixed)
	own := engine.ListedHeader("counts", 2)
	for text, refusal := range map[string]string{
		`{"process": true}`: "", // The first release wrote no layout.
		`{"process": true, "layout": {"name": "counts", "version": 1}}`: "",
		`{"process": true, "layout": {"name": "counts", "version": 2}}`: "",
		`{"process": true, "layout": {"name": "counts", "version": 3}}`: "has version 3, and this epigpu reads only up to 2",
		`{"process": true, "layout": {"name": "counts", "version": 0}}`: "the kind of its state",
		`{"process": true, "layout": {"name": "cells", "version": 1}}`:  "the kind of its state",
		`{"process": true, "track": {}}`:                                "the kind of its run",
		`{"process": true, "wave": {}}`:                                 "the kind of its run",
		`{}`:                                                            "the kind of its run",
	} {
		var stored engine.Header
		plantest.OK(t, json.Unmarshal([]byte(text), &stored))
		plantest.Equal(t, text+" has a state", stored.HasState(), text != "{}")
		err := restore(p, own, stored)
		if refusal == "" {
			plantest.OK(t, err)
		} else {
			plantest.Fails(t, text, err, refusal)
		}
	}
	plantest.Fails(t, "an engine that stores nothing", restore(p, engine.Header{}, own), "the kind of its")
}

// A versionedRun notes the version that it is told to read.
type versionedRun struct {
	*fakeRun
	version int
}

func (r *versionedRun) Save(c *codec.Codec) { r.version = c.StoredVersion }

func TestAnEngineIsToldWhichVersionItReads(t *testing.T) {
	p := plantest.Plan(t, seirMixed)
	r := &versionedRun{fakeRun: &fakeRun{header: engine.ListedHeader("counts", 3)}}
	for want, stored := range map[int]engine.Header{1: {Listed: true}, 2: engine.ListedHeader("counts", 2)} {
		plantest.OK(t, engine.Restore(r, p, 7, withSamples(p), stored, strings.NewReader("")))
		plantest.Equal(t, "the version", r.version, want)
	}
}

func TestADamagedTrackIsRefused(t *testing.T) {
	p := plantest.Plan(t, seirLattice+"every=2")
	keep := engine.Keep{Samples: true}
	own := engine.Header{Track: follow(p, keep, outbreak[:1]), Layout: &codec.Layout{Name: "cells", Version: 1}}
	for part, damages := range map[string][]string{
		"the number of its run": {`"number": 8`, `"keep": {"samples": false}`},
		"the times":             {`"step": 10`, `"peak_time": 4`, `"duration": -1`},
		"the counts":            {`"counts": [4, 0, 3, 4]`, `"counts": [7, 0, 3]`, `"infected": false`, `"quarantined": 1`},
		"the outcomes":          {`"cases": -1`, `"mass": -1`, `"peak_load": -1`, `"peak": 11`},
		"the samples":           {`"step": 4`, `"samples": [8, 1, 1, 0, 2, 4, 2, 3, 2, 6]`, `"samples": [8, 1, 1, 0, 2, 4, 2, 3, 1, 6, 0]`},
		"its search":            {`"search": {"period": 1}`, `"search": {"history": [{}, {}, {}, {}, {}]}`},
	} {
		for _, damage := range damages {
			stored := follow(p, keep, outbreak[:4])
			plantest.OK(t, json.Unmarshal([]byte("{"+damage+"}"), stored))
			plantest.Fails(t, damage, restore(p, own, engine.Header{Track: stored}), part)
		}
	}
	sound := follow(p, keep, outbreak[:4])
	plantest.OK(t, restore(p, own, engine.Header{Track: sound}))
	plantest.Equal(t, "the restored track", own.Track, sound)
}

func TestADamagedSolutionIsRefused(t *testing.T) {
	p := plantest.Plan(t, "diffusion disease=si size=10x1 diffusion=I=1 beta=1 dt=.1 every=1 time=5")
	read := func(damage string) engine.Header {
		var stored engine.Header
		plantest.OK(t, json.Unmarshal([]byte(`{"wave": {"clock": 0.25, "ticks": 2, "row": [8, 2, 2], "peak": 2, "peak_time": 0.2, "clear_at": 0.25,
			"sampler": {"rows": [9, 1, 1], "sampled": 1, "kept": true}}}`), &stored))
		plantest.OK(t, json.Unmarshal([]byte("{"+damage+"}"), stored.Solution))
		return stored
	}
	own := engine.Header{
		Solution: &engine.SolutionTrack{Sampler: engine.SolutionSampler{Kept: true}},
		Layout:   &codec.Layout{Name: "shares", Version: 1},
	}
	for part, damages := range map[string][]string{
		"the times":   {`"clock": 6, "ticks": 60`, `"ticks": 3`, `"peak_time": 0.3`, `"clear_at": -1`},
		"its paints":  {`"painted": 1`},
		"the counts":  {`"row": [8, 2]`, `"row": [8, -2, 2]`, `"peak": -1`},
		"the samples": {`"sampler": {"kept": false}`, `"sampler": {"sampled": 2}`, `"sampler": {"rows": [9, 1, 1, 0]}`, `"clock": 1.1, "ticks": 11`},
	} {
		for _, damage := range damages {
			plantest.Fails(t, damage, restore(p, own, read(damage)), part)
		}
	}
	plantest.OK(t, restore(p, own, read("")))
	plantest.Equal(t, "the restored row", own.Solution.Row, []float64{8, 2, 2})
}

func TestStoredNodesAreChecked(t *testing.T) {
	p := plantest.Plan(t, "network graph=complete:n=3 beta=.5 gamma=.5")
	checkStates := func(states ...uint8) error {
		return codec.Read(strings.NewReader(""), func(c *codec.Codec) { engine.CheckStates(c, p, states, []int64{2, 1, 0}) })
	}
	plantest.OK(t, checkStates(0, 1, 0))
	plantest.Fails(t, "other counts", checkStates(0, 1, 1), "the states of its nodes")
	plantest.Fails(t, "an unknown state", checkStates(0, 1, 3), "the states of its nodes")

	const now = 5
	for node, sound := range map[ensemble.Node]bool{
		{}:                              true,
		{Runs: 1, Time: [2]uint64{now}}: true,
		{Runs: 1, Time: [2]uint64{6}}:   false,
		{Time: [2]uint64{1}}:            false,
		{Runs: 2}:                       false,
	} {
		save := func(nodes ...ensemble.Node) func(*codec.Codec) {
			return func(c *codec.Codec) { engine.SaveNodes(c, nodes, now) }
		}
		plantest.Equal(t, "a node is taken", transfer(t, save(node), save(ensemble.Node{})) == nil, sound)
	}
}

func TestAPhaseIsStoredByItsStart(t *testing.T) {
	p := plantest.Changed(t, plantest.Plan(t, seirMixed), 2, "beta", 0)
	var restored *plan.Phase
	store := func(phase *plan.Phase) error {
		return transfer(t,
			func(c *codec.Codec) { engine.SavePhase(c, p, phase) },
			func(c *codec.Codec) { restored = engine.SavePhase(c, p, nil) })
	}
	for _, phase := range []*plan.Phase{&p.Disease.Phases[0], &p.Disease.Phases[1], nil} {
		plantest.OK(t, store(phase))
		plantest.Equal(t, "the phase", restored, phase)
	}
	for _, start := range []float64{1, -2} {
		plantest.Fails(t, "a time with no change", store(&plan.Phase{Start: start}), "the time of its last change")
	}
}
