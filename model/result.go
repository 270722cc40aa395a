package model

import "github.com/epigpu/epigpu/model/network"

// A Result is the summary of a run or an ensemble, as --json prints it.
type Result struct {
	Model      string  `json:"model"`
	Backend    string  `json:"backend"`
	Device     string  `json:"device"`
	Seed       int64   `json:"seed"`
	Runs       int     `json:"runs"`
	Confidence float64 `json:"confidence"`
	// Seconds is simulation time with the device finished, without set-up.
	Seconds float64 `json:"seconds"`
	// Digest is the sum over runs of a hash of the run's number and final state.
	Digest string `json:"digest"`
	// Partial marks a result that was interrupted. Runs and Time then say how far it got.
	Partial bool `json:"partial,omitempty"`
	// Time is the length of the longest run.
	Time float64 `json:"time"`
	// StillGoing is the share of runs that ended with some infection left.
	StillGoing float64 `json:"still_going"`
	// Final holds the mean count of each compartment at the end.
	Final    map[string]float64 `json:"final"`
	Outcomes map[string]Outcome `json:"outcomes"`

	// The rest are for the models that have them.
	Outbreaks *Outbreaks `json:"outbreaks,omitempty"`
	Extinct   *bool      `json:"extinct,omitempty"`
	Cycle     *Cycle     `json:"cycle,omitempty"`
	Exact     *Law       `json:"exact,omitempty"`

	// Extinction is the share of runs of mixed that ended with no infection left.
	Extinction *Chance `json:"extinction,omitempty"`
	Threshold
	// Equilibrium holds the counts at which ode comes to rest, if it does.
	Equilibrium map[string]float64 `json:"equilibrium,omitempty"`
	Cities      []City             `json:"cities,omitempty"`
	// Arrivals is the line of arrival time against effective distance from the sources of metapop.
	Arrivals *network.ArrivalFit `json:"arrivals,omitempty"`
	Against  *Against            `json:"against,omitempty"`
	// Scenario is enough to repeat the run.
	Scenario *Scenario `json:"scenario"`
}

// An Outcome is the distribution over runs of one number, such as the final size.
type Outcome struct {
	Mean float64 `json:"mean"`
	SD   float64 `json:"sd"`
	// CI is the confidence interval for the mean. It is not a range of outcomes: Quantiles give that.
	// For a single run it has no width and no meaning.
	CI        [2]float64         `json:"ci"`
	Quantiles map[string]float64 `json:"quantiles"`
}

// Outbreaks splits the runs by final size.
type Outbreaks struct {
	// Threshold is the least final size of a major outbreak.
	Threshold int64    `json:"threshold"`
	Minor     Outbreak `json:"minor"`
	Major     Outbreak `json:"major"`
}

// An Outbreak describes the runs on one side of the threshold.
type Outbreak struct {
	Share float64 `json:"share"`
	// MeanSize is 0 where Share is.
	MeanSize float64 `json:"mean_size"`
}

// A Cycle is a state of gh that recurs.
type Cycle struct {
	Period int `json:"period"`
	// Transient is the time at which the cycle is first entered.
	Transient int `json:"transient"`
	// Mean and Max are of the counts over one period.
	Mean map[string]float64 `json:"mean"`
	Max  map[string]int64   `json:"max"`
}

// A Law is the exact distribution of the final size.
type Law struct {
	Mean float64 `json:"mean"`
	SD   float64 `json:"sd"`
	// Major is the chance of a major outbreak.
	Major float64 `json:"major"`
	// Chances[k] is the chance that the final size is Least + k.
	Least   int       `json:"least"`
	Chances []float64 `json:"chances"`
}

// A Chance is a share of runs, with Wilson's confidence interval for it.
type Chance struct {
	Share float64    `json:"share"`
	CI    [2]float64 `json:"ci"`
}

// A Threshold says when a well-mixed epidemic can grow, under the starting values.
type Threshold struct {
	// R0 is missing where it is infinite, as when nobody recovers.
	R0 *float64 `json:"r0,omitempty"`
	// HerdImmunity is 1 - 1/R0, and at least 0. With several susceptible compartments, it is the share to
	// immunize in each of them.
	HerdImmunity *float64 `json:"herd_immunity,omitempty"`
	// RStart is the reproduction number among those who are in fact susceptible at the start. For
	// Reed-Frost it is S0 p, and the only one of these that is given. It is missing where it is infinite.
	RStart *float64 `json:"r_start,omitempty"`
}

// A City is what happened in one city of metapop.
type City struct {
	Node       string `json:"node"`
	Label      string `json:"label"`
	Population int64  `json:"population"`
	// Reached is the share of runs in which it had an infected person, and ArrivalTime the mean time of
	// the first, over those runs.
	Reached     float64  `json:"reached"`
	ArrivalTime *float64 `json:"arrival_time"`
	// Risk is the share of runs in which someone was infected there. From 20% the city is AtRisk.
	Risk   float64 `json:"risk"`
	AtRisk bool    `json:"at_risk"`
}

// Against is what the matching well-mixed equations come to: by their own end if the runs go to theirs, and
// otherwise in the same time.
type Against struct {
	Model string `json:"model"`
	// Matching says how its rates follow from the scenario's values.
	Matching string `json:"matching"`
	Threshold
	Final    map[string]float64 `json:"final"`
	Outcomes map[string]float64 `json:"outcomes"`
}
