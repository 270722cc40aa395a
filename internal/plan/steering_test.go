package plan_test

import (
	"testing"

	"github.com/epigpu/epigpu/internal/plan"
	"github.com/epigpu/epigpu/model"
)

func TestSteeringForgetsThePastButLogsIt(t *testing.T) {
	s := plan.Steer(planOf(t, mixed, change(2, "gamma", 2), change(7, "gamma", 7), change(50, "gamma", 50)))
	ok(t, s.Set(1, map[string]float64{"beta": 1}))
	equal(t, "at 1", schedule(s.Plan), []string{"0 [0.5 0.25]", "1 [1 0.25]", "2 [1 2]", "7 [1 7]", "50 [1 50]"})
	ok(t, s.Set(3, map[string]float64{"beta": 3}))
	equal(t, "at 3", schedule(s.Plan), []string{"0 [0.5 0.25]", "2 [1 2]", "3 [3 2]", "7 [3 7]", "50 [3 50]"})
	ok(t, s.Set(7, map[string]float64{"beta": 6}))
	equal(t, "at 7", schedule(s.Plan), []string{"0 [0.5 0.25]", "3 [3 2]", "7 [6 7]", "50 [6 50]"})
	for range 10 {
		ok(t, s.Set(7, map[string]float64{"beta": 7}))
		ok(t, s.Set(7, map[string]float64{"gamma": 8}))
	}
	equal(t, "at 7 again", schedule(s.Plan), []string{"0 [0.5 0.25]", "3 [3 2]", "7 [7 8]", "50 [7 50]"})
	equal(t, "the number of changes", len(s.Plan.Scenario.Changes), 4)

	badInput(t, s.Set(8, map[string]float64{"beta": -1}), "negative")
	repeat := s.Scenario(9)
	equal(t, "the length", *repeat.Time, 9)
	equal(t, "the log", repeat.Changes, []model.Change{
		changeOf(2, "gamma", 2), changeOf(7, "gamma", 7), changeOf(50, "gamma", 50),
		changeOf(1, "beta", 1), changeOf(3, "beta", 3), changeOf(7, "beta", 7), changeOf(7, "gamma", 8),
	})
}

func TestSteeringLogsOnlyTheLastValueOfATime(t *testing.T) {
	s := plan.Steer(planOf(t, lattice))
	ok(t, s.Set(0, map[string]float64{"beta": 0}))
	ok(t, s.Set(0, map[string]float64{"beta": 1}))
	equal(t, "the log", s.Scenario(5).Changes, []model.Change{changeOf(0, "beta", 1)})
	badInput(t, plan.Steer(planOf(t, "gh")).Set(0, map[string]float64{"beta": 1}), "no parameters")
}

func TestSteeringKeepsThePhaseInWhichTheTimeStepBegan(t *testing.T) {
	s := plan.Steer(planOf(t, cities+"dt=1"))
	for _, now := range []float64{0.25, 1, 1.25, 1.5, 1.75} {
		ok(t, s.Set(now, map[string]float64{"beta": now}))
	}
	equal(t, "the phases", schedule(s.Plan), []string{"0 [0.5 0.25]", "1 [1 0.25]", "1.5 [1.5 0.25]", "1.75 [1.75 0.25]"})
}

func TestSteeringRemembersWhichTransitionsHaveActed(t *testing.T) {
	s := plan.Steer(planOf(t, equations+"set=q=0,r=0", disease("S E 1 I E=q J=r", "E I 1", "I J 1", "J R 1")))
	for now, q := range []float64{0, 1, 0, 0, 0, 0} {
		ok(t, s.Set(float64(now), map[string]float64{"q": q}))
	}
	equal(t, "the phases", len(s.Plan.Disease.Phases), 3)
	equal(t, "those that transmit", names(s.Plan, s.Plan.Transmitting...), "E I")
}
