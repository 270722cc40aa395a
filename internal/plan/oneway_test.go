package plan_test

import "testing"

func TestOneWayFlowsAreNoted(t *testing.T) {
	const keys = equationsOfCities + sir + "directed=true "
	flow := edges(t, "A,B,10")

	// A small city A decays as exp(-t/10), and has lost a fifth at the time 2.23. Euler's steps are 0.1 long up to
	// the time 2, and then end at 2.1, 2.205 and 2.315.
	small := populations(t, "A,100 B,1000")
	notes(t, planOf(t, keys+"time=100", flow, small), "the population of A would shrink by a fifth by about time 2.315;")
	notes(t, planOf(t, keys+"time=2.25", flow, small), "by about time 2.25;")
	notes(t, planOf(t, keys+"time=2.2", flow, small))
	notes(t, planOf(t, equationsOfCities+sir+"time=100", flow, small))

	// A small city B gains 1000 (1 - exp(-t/100)), which is a fifth at the time 2.02. The steps are 1 long, or at
	// most a twentieth of the run.
	large := populations(t, "A,1000 B,100")
	notes(t, planOf(t, keys+"time=100", flow, large), "the population of B would grow by a fifth by about time 3;")
	notes(t, planOf(t, keys+"time=10", flow, large), "by about time 2.5;")

	// Of two cities that change alike, the first is named.
	notes(t, planOf(t, keys+"time=100", edges(t, "A,C,10 B,C,10"), populations(t, "A,100 B,100 C,1000")), "the population of A would")
}

func TestFlowsThatSettleNearTheStartAreNotNoted(t *testing.T) {
	// The balance has 200 * 10/24 = 83 people in A, or with the stronger flow 200 * 10/26 = 77.
	const keys = equationsOfCities + sir + "directed=true time=1e6"
	people := populations(t, "A,100 B,100")
	notes(t, planOf(t, keys, edges(t, "A,B,14 B,A,10"), people))
	notes(t, planOf(t, keys, edges(t, "A,B,16 B,A,10"), people), "by a fifth")
}

func TestFlowsAreFollowedForAHundredGenerations(t *testing.T) {
	// Each run is taken to last 400 units of time. In that, A keeps exp(-0.21) = 81% or exp(-0.24) = 79% of its people.
	const keys = equationsOfCities + sir + "directed=true"
	people := populations(t, "A,40000 B,1000000")
	slow, fast := edges(t, "A,B,21"), edges(t, "A,B,24")
	notes(t, planOf(t, keys, slow, people))
	notes(t, planOf(t, keys, fast, people), "would shrink")
	notes(t, planOf(t, keys, slow, people, change(300, "gamma", 1)))
	notes(t, planOf(t, keys, fast, people, change(300, "gamma", 1)), "would shrink")
}
