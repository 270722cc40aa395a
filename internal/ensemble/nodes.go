package ensemble

import (
	"math"
	"math/big"
	"math/bits"
)

// A Node holds how often one node of a graph was reached, and the sum of the times at which it first was.
type Node struct {
	Runs int64 `json:"r"`
	// Time is a 128-bit number, with its least significant word first.
	Time [2]uint64 `json:"t"`
	// Outbreaks counts the runs in which a city had a case of its own.
	Outbreaks int64 `json:"o,omitempty"`
}

// Add takes in some runs, given the sum of their times.
func (n *Node) Add(runs int64, time uint64) {
	var carry uint64
	n.Time[0], carry = bits.Add64(n.Time[0], time, 0)
	n.Time[1] += carry
	n.Runs += runs
}

// AddCity takes in one run of a city, given the time at which the infection arrived, or NaN if it never did.
func (n *Node) AddCity(arrival float64, outbreak bool) {
	if !math.IsNaN(arrival) {
		n.Add(1, uint64(math.Round(arrival)))
	}
	if outbreak {
		n.Outbreaks++
	}
}

func (n *Node) merge(other Node) {
	n.Runs += other.Runs
	n.Outbreaks += other.Outbreaks
	addWords(n.Time[:], other.Time[:])
}

// Share returns the fraction of so many runs that reached the node.
func (n Node) Share(runs int64) float64 { return float64(n.Runs) / float64(runs) }

// MeanTime returns the mean time of arrival, over the runs that reached the node. It is NaN if none did.
func (n Node) MeanTime() float64 {
	if n.Runs == 0 {
		return math.NaN()
	}
	return ratio(bigOf(n.Time[:]), big.NewInt(n.Runs))
}

// An Event is the infection of a node by another. By is -1 for a first case.
type Event struct {
	Run, Time int64
	Node, By  int32
}
