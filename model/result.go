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
	// Seconds is the wall-clock time of the steps, until the device has finished. It leaves out set-up and the digest.
	Seconds float64 `json:"seconds"`
	// Digest identifies the final states of all runs. It is the sum of a hash of each run's number and final state.
	Digest string `json:"digest"`
	// Partial marks a result that was interrupted. Runs and Time then say how far it got.
	Partial bool `json:"partial,omitempty"`
	// Time is the length of the longest run.
	Time float64 `json:"time"`
	// StillGoing is the fraction of runs that ended with some infection left.
	StillGoing float64 `json:"still_going"`
	// Final holds the mean count of each compartment at the end.
	Final    map[string]float64 `json:"final"`
	Outcomes map[string]Outcome `json:"outcomes"`

	// The fields from here to Against are set only by the models and options that produce them.
	Outbreaks *Outbreaks `json:"outbreaks,omitempty"`
	Extinct   *bool      `json:"extinct,omitempty"`
	Cycle     *Cycle     `json:"cycle,omitempty"`
	Exact     *Law       `json:"exact,omitempty"`

	// Extinction is the fraction of runs of mixed that ended with no infection left.
	Extinction *Chance `json:"extinction,omitempty"`
	Threshold
	// Equilibrium holds the counts at which the equations of ode come to rest, if they do.
	Equilibrium map[string]float64 `json:"equilibrium,omitempty"`
	Cities      []City             `json:"cities,omitempty"`
	// CityGroups has an entry for each value of the key group-by. A group is reached, or has an outbreak, if any of its
	// cities does.
	CityGroups []City `json:"city_groups,omitempty"`
	// Arrivals is the linear regression of arrival time on effective distance from the sources, in metapop.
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
	// Threshold is the smallest final size of a major outbreak.
	Threshold int64    `json:"threshold"`
	Minor     Outbreak `json:"minor"`
	Major     Outbreak `json:"major"`
	// OneHump says that the sizes show no sign of two kinds of outbreak, so that the threshold is an arbitrary cut.
	OneHump bool `json:"one_hump"`
}

// An Outbreak describes the runs on one side of the threshold.
type Outbreak struct {
	// Share is their fraction of all runs.
	Share float64 `json:"share"`
	// MeanSize is their mean final size, or 0 if there are no such runs.
	MeanSize float64 `json:"mean_size"`
}

// A Cycle is a sequence of states of gh that repeats for ever.
type Cycle struct {
	Period int `json:"period"`
	// Transient is the time at which the cycle is first entered.
	Transient int `json:"transient"`
	// Mean and Max hold the mean and the largest count of each compartment over one period.
	Mean map[string]float64 `json:"mean"`
	Max  map[string]int64   `json:"max"`
}

// A Law is the exact distribution of the final size.
type Law struct {
	Mean float64 `json:"mean"`
	SD   float64 `json:"sd"`
	// Major is the probability of a major outbreak.
	Major float64 `json:"major"`
	// Chances[k] is the probability that the final size is Least + k.
	Least   int       `json:"least"`
	Chances []float64 `json:"chances"`
}

// A Chance is a probability that is estimated as a fraction of the runs, with its Wilson score interval.
type Chance struct {
	Share float64    `json:"share"`
	CI    [2]float64 `json:"ci"`
}

// A Threshold says whether a well-mixed epidemic can grow, with the parameters at their starting values.
type Threshold struct {
	// R0 is the basic reproduction number. It is nil if it is infinite, as when nobody recovers.
	R0 *float64 `json:"r0,omitempty"`
	// HerdImmunity is 1 - 1/R0, and at least 0. With several susceptible compartments, it is the fraction to
	// immunize in each of them.
	HerdImmunity *float64 `json:"herd_immunity,omitempty"`
	// RStart is the reproduction number among those who are in fact susceptible at the start. For
	// Reed-Frost it is S0 p, and the only one of these fields that is set. It is nil if it is infinite.
	RStart *float64 `json:"r_start,omitempty"`
}

// A City is what happened in one city of metapop.
type City struct {
	Node       string `json:"node"`
	Label      string `json:"label"`
	Population int64  `json:"population"`
	// Reached is the fraction of runs in which the city had an infected person. ArrivalTime is the mean, over
	// those runs, of the time at which it first had one.
	Reached     float64  `json:"reached"`
	ArrivalTime *float64 `json:"arrival_time"`
	// Risk is the fraction of runs in which someone became infected there. AtRisk says that it is 20% or more.
	Risk   float64 `json:"risk"`
	AtRisk bool    `json:"at_risk"`
	// Cases is the mean number who became infected there, or started as cases there. It is nil for work that the first
	// release stored unfinished or in shards.
	Cases *float64 `json:"cases,omitempty"`
}

// Against is the result of the well-mixed equations that match a scenario. If the runs go on until no infection is
// left, the equations are followed to the end of their own epidemic. Otherwise they cover the same time as the runs.
type Against struct {
	Model string `json:"model"`
	// Matching says in words how the equations' rates follow from the scenario's parameters.
	Matching string `json:"matching"`
	Threshold
	Final    map[string]float64 `json:"final"`
	Outcomes map[string]float64 `json:"outcomes"`
}
