// Package ensemble sums up runs as they finish. Its memory does not grow with their number, and all its
// sums are integers, so runs may be split among threads, devices and jobs in any way.
package ensemble

import (
	"slices"
	"time"
	"unsafe"
)

// These are the Bits of the histograms, which set their precision.
const (
	outcomeBits = 12
	seriesBits  = 10
)

// MaxPaths is how many runs, from run 0 on, keep their whole time series.
const MaxPaths = 20

// A Schema says what the records of an ensemble hold, and what to keep of them.
type Schema struct {
	Compartments int `json:"compartments"`
	Outcomes     int `json:"outcomes"`
	// Major is the least final size of a major outbreak. It is 0 for a model with no final size.
	Major int64 `json:"major"`
	// Columns is the width of a sample, or 0 if there is no need for a time series.
	Columns int `json:"columns"`
	// Single says that there is only one run, whose series needs no histograms.
	Single bool `json:"single"`
	// Nodes is the number of nodes to keep totals for, or 0.
	Nodes int `json:"nodes"`
	// Rows asks for each run's outcomes, and Events for each infection.
	Rows   bool `json:"rows"`
	Events bool `json:"events"`
	// Paths asks for each run's time series.
	Paths bool `json:"paths,omitempty"`
	// Growth, if not 0, is a column whose increase from one sample to the next is summed up too.
	Growth int `json:"growth,omitempty"`
	// Cities says that the nodes are cities, which have Places, and fall into so many Groups or none.
	Cities bool `json:"cities,omitempty"`
	Groups int  `json:"groups,omitempty"`
	// PlaceColumns is the width of a sample of all places, or 0 if there is no need for their time series.
	PlaceColumns int `json:"place_columns,omitempty"`
}

// A Record is the result of one run.
type Record struct {
	Run int
	// Hash is that of the final state, and Final has the final count of each compartment.
	Hash  uint64
	Final []int64
	// Outcomes are in the order of the plan. FinalSize repeats one of them, if the schema has a Major.
	Outcomes  []int64
	FinalSize int64
	// Going says that some infection was left at End, the time at which the run ended.
	Going bool
	End   int64
	// Samples has a row for each sampling time before the end, and then one for the end.
	Samples []int64
	Cycle   Cycle
	// Solution, for a deterministic model, takes the place of Final, Outcomes and Samples.
	Solution *Solution
}

// A Solution is the one run of a deterministic model.
type Solution struct {
	Final    []float64 `json:"final"`
	Outcomes []float64 `json:"outcomes"`
	Samples  []float64 `json:"samples"`
}

// A Cycle is the periodic orbit that a single run of an automaton entered, after a transient. Period is 0 if no state
// recurred.
type Cycle struct {
	Period    int `json:"period"`
	Transient int `json:"transient"`
	// Sum and Max are of S, I and R over a period.
	Sum [3]int64 `json:"sum"`
	Max [3]int64 `json:"max"`
	// Trail is a hash of the fingerprints of all the states searched.
	Trail uint64 `json:"trail"`
}

// Totals are the summary statistics of some runs.
type Totals struct {
	Schema
	Runs       int64       `json:"runs"`
	StillGoing int64       `json:"still_going"`
	End        int64       `json:"end"` // End is that of the longest run.
	Digest     Digest      `json:"digest"`
	Final      []Sum       `json:"final"`
	Outcome    []Histogram `json:"outcome"`
	Majors     Sum         `json:"majors"` // Majors has the final sizes of the major outbreaks.
	Series     Series      `json:"series"`
	Cycle      Cycle       `json:"cycle"`
	Solution   *Solution   `json:"solution"`
	Node       []Node      `json:"node"`
	Places     Places      `json:"places,omitzero"`
	Tables     Tables      `json:"-"`
	// Overhead is the time that a batch spent on setting these runs up and on their digests, rather than on their steps.
	// It is no result, so Merge leaves it out.
	Overhead time.Duration `json:"-"`
}

// Tables has what is listed run by run. Whoever drives an ensemble writes it out and empties it.
type Tables struct {
	// Outcomes has a row for each run: its number, then its outcomes.
	Outcomes []int64
	Events   []Event
	Paths    []Path
	// Solved has the outcomes of a deterministic run.
	Solved []float64
}

// Append adds the rows of later runs.
func (t *Tables) Append(later Tables) {
	t.Outcomes = append(t.Outcomes, later.Outcomes...)
	t.Events = append(t.Events, later.Events...)
	t.Paths = append(t.Paths, later.Paths...)
	t.Solved = append(t.Solved, later.Solved...)
}

// Size returns about how many numbers are listed.
func (t *Tables) Size() int {
	size := len(t.Outcomes) + len(t.Events) + len(t.Solved)
	for _, path := range t.Paths {
		size += len(path.Samples)
	}
	return size
}

// New returns the totals of no runs.
func New(schema Schema) *Totals {
	t := &Totals{
		Schema:  schema,
		Final:   make([]Sum, schema.Compartments),
		Outcome: make([]Histogram, schema.Outcomes),
		Node:    make([]Node, schema.Nodes),
		Places:  newPlaces(schema),
	}
	for i := range t.Outcome {
		t.Outcome[i].Bits = outcomeBits
	}
	return t
}

// Add takes in a run. It keeps no reference to the record.
func (t *Totals) Add(r *Record) {
	t.Runs++
	t.Digest += Term(r.Run, r.Hash)
	t.End = max(t.End, r.End)
	if t.Single {
		t.Cycle = r.Cycle
	}
	if r.Going {
		t.StillGoing++
	}
	t.Solution = r.Solution
	if r.Solution != nil {
		t.Tables.Solved = r.Solution.Outcomes
		return
	}
	for i, count := range r.Final {
		t.Final[i].Add(count)
	}
	for i, value := range r.Outcomes {
		t.Outcome[i].Add(value)
	}
	if t.Major != 0 && r.FinalSize >= t.Major {
		t.Majors.Add(r.FinalSize)
	}
	if t.Columns != 0 {
		t.Series.add(r, t.Schema)
	}
	if t.Paths {
		t.Tables.Paths = append(t.Tables.Paths, r.path())
	}
	if t.Rows {
		t.Tables.Outcomes = append(t.Tables.Outcomes, int64(r.Run))
		t.Tables.Outcomes = append(t.Tables.Outcomes, r.Outcomes...)
	}
}

// Merge takes in the totals of other runs. Rows stay in order if those runs come after t's.
func (t *Totals) Merge(other *Totals) {
	t.Runs += other.Runs
	t.Digest += other.Digest
	t.End = max(t.End, other.End)
	t.StillGoing += other.StillGoing
	for i := range t.Final {
		t.Final[i].Merge(other.Final[i])
	}
	for i := range t.Outcome {
		t.Outcome[i].Merge(&other.Outcome[i])
	}
	for v, node := range other.Node {
		t.Node[v].merge(node)
	}
	if t.Single && other.Runs > 0 {
		t.Cycle = other.Cycle
		t.Solution = other.Solution
	}
	t.Majors.Merge(other.Majors)
	t.Series.merge(&other.Series)
	t.Places.merge(&other.Places, t.PlaceColumns)
	t.Tables.Append(other.Tables)
}

// Equal reports whether two totals of stochastic runs have the same final states, outcomes and samples.
func (t *Totals) Equal(other *Totals) bool {
	sameHistogram := func(a, b Histogram) bool {
		return a.Large == b.Large && slices.Equal(slices.Collect(a.Bins()), slices.Collect(b.Bins()))
	}
	return t.Runs == other.Runs && t.Digest == other.Digest && t.End == other.End && t.StillGoing == other.StillGoing &&
		t.Majors == other.Majors && t.Cycle == other.Cycle && t.Series.Trail == other.Series.Trail &&
		slices.Equal(t.Final, other.Final) && slices.Equal(t.Node, other.Node) &&
		slices.EqualFunc(t.Outcome, other.Outcome, sameHistogram)
}

// Bytes is about the memory that the totals take. Their JSON is no longer than that.
func (t *Totals) Bytes() int {
	const word = 8
	bytes := (len(t.Node) + len(t.Places.Groups)) * int(unsafe.Sizeof(Node{}))
	bytes += 3 * word * (len(t.Places.Cases) + len(t.Places.Series)) // As text, a float takes up to 24 bytes.
	for _, histograms := range [][]Histogram{t.Outcome, t.Series.Live, t.Series.Last, t.Series.Growth} {
		for i := range histograms {
			bytes += histograms[i].bytes()
		}
	}
	for _, path := range t.Series.Paths {
		bytes += word * len(path.Samples)
	}
	if t.Solution != nil {
		bytes += 3 * word * len(t.Solution.Samples)
	}
	return bytes
}

// KeepCommon makes two totals of one plan fit for Merge, although they were kept for different outputs or by different
// releases. Each drops what the other lacks.
func (t *Totals) KeepCommon(other *Totals) {
	mine, theirs := t.Schema, other.Schema
	for _, totals := range []*Totals{t, other} {
		totals.Rows = mine.Rows && theirs.Rows
		totals.Events = mine.Events && theirs.Events
		totals.Paths = mine.Paths && theirs.Paths
		if mine.Columns != theirs.Columns {
			totals.DropSeries()
		}
		if mine.Growth != theirs.Growth {
			totals.Growth, totals.Series.Growth = 0, nil
		}
		if mine.PlaceColumns != theirs.PlaceColumns {
			totals.PlaceColumns, totals.Places.Series = 0, nil
		}
		if mine.Cities != theirs.Cities {
			totals.Cities, totals.Places = false, Places{}
		}
	}
}
