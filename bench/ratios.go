package bench

import (
	"slices"

	"github.com/epigpu/epigpu/internal/format/text"
)

// A Ratio compares two measurements of one run with what epigpu sets out to reach.
type Ratio struct {
	Name  string  `json:"name"`
	Value float64 `json:"value"`
	// AtLeast and AtMost are the target. Either may be 0, for none.
	AtLeast float64 `json:"at_least,omitempty"`
	AtMost  float64 `json:"at_most,omitempty"`
	Met     bool    `json:"met"`
}

// A selector picks the measurements of one work on any of some engines.
type selector struct {
	work    string
	engines []string
	// point is the value on the measurement's axis, or 0 for any.
	point int
}

func of(work string, engines ...string) selector { return selector{work: work, engines: engines} }

func (s selector) at(point int) selector {
	s.point = point
	return s
}

func (s selector) matches(m Measurement) bool {
	return m.Work == s.work && slices.Contains(s.engines, m.Engine) && (s.point == 0 || s.point == m.At)
}

// A target is a Ratio before it is measured: the largest value that over selects, divided by the largest of under.
type target struct {
	name            string
	over, under     selector
	atLeast, atMost float64
}

// headlineSide is the side of the lattice on which the targets are set.
const headlineSide = 4096

// targets compare epigpu with itself, or with a limit. A target over a peer belongs to its workload.
var targets = []target{
	{name: "gh 4096, cpu over the copy", over: of(ghWork, "cpu").at(headlineSide), under: of(ghWork, "copy").at(headlineSide)},
	{name: "gh 4096, cost of counting each step on gpu", over: of(ghWork, "gpu").at(headlineSide), under: of(countedWork, "gpu").at(headlineSide), atMost: 4},
	{name: "gh 4096, cost of counting each step on cpu", over: of(ghWork, "cpu").at(headlineSide), under: of(countedWork, "cpu").at(headlineSide), atMost: 4},
	{name: "network, cost of quarantine a step on gpu", over: of(plainSteps, "gpu"), under: of(quarantineSteps, "gpu"), atMost: 3},
	{name: "network, cost of quarantine a step on cpu", over: of(plainSteps, "cpu"), under: of(quarantineSteps, "cpu"), atMost: 3},
	{name: "memory of contact over 64 bytes an edge", over: of(contactMemory, "cpu").at(1e7), under: of(contactMemory, "allowed").at(1e7), atMost: 1},
	{name: "memory of Reed-Frost over 500 MB", over: of(reedFrostMemory, "gpu", "cpu"), under: of(reedFrostMemory, "allowed"), atMost: 1},
	{name: "memory on gpu over two copies and 300 MB", over: of(latticeMemory, "gpu"), under: of(latticeMemory, "allowed"), atMost: 1},
	{name: "memory on cpu over two copies and 300 MB", over: of(latticeMemory, "cpu"), under: of(latticeMemory, "allowed"), atMost: 1},
	{name: "gh 65536, cost a cell over 8192 on gpu", over: of(hugeWork, "gpu").at(8192), under: of(hugeWork, "gpu").at(hugeSide), atMost: 2},
	{name: "gh 65536, cost a cell over 8192 on cpu", over: of(hugeWork, "cpu").at(8192), under: of(hugeWork, "cpu").at(hugeSide), atMost: 2},
	{name: "gh 65536, memory over two copies", over: of(hugeMemory, "gpu", "cpu"), under: of(hugeMemory, "two copies"), atMost: 1.25},
	{name: "a small ode call from Python over 5 ms", over: of(odeCallWork, "package"), under: of(odeCallWork, "allowed"), atMost: 1},
	{name: "a small ode call from Python, speed over the command", over: of(odeCallWork, "command"), under: of(odeCallWork, "package")},
	{name: "a small ode call from Python, speed over SciPy", over: of(odeCallWork, "SciPy"), under: of(odeCallWork, "package")},
	{name: "reading a state from Python over 0.1 s", over: of(stateReadWork, "package"), under: of(stateReadWork, "allowed"), atMost: 1},
	{name: "a later call on a graph, speed over the command", over: of(graphCallWork, "command"), under: of(graphCallWork, "later call")},
	{name: "bytes of the first call on a graph over a later one", over: of(graphBytesWork, "first call"), under: of(graphBytesWork, "later call"), atLeast: 1000},
	{name: "gpu with the window over without", over: of(windowWork, "gpu, window"), under: of(windowWork, "gpu"), atLeast: 0.5},
	{name: "the window's slowest answer over 0.2 s", over: of(answerWork, "gpu, slowest", "cpu, slowest"), under: of(answerWork, "allowed"), atMost: 1},
	{name: "cpu with the window over without", over: of(windowWork, "cpu, window"), under: of(windowWork, "cpu"), atLeast: 0.5},
}

// largest returns the largest of the selected values, or 0 if there is none.
func (r *Report) largest(s selector) (value float64) {
	for _, m := range r.Measurements {
		if s.matches(m) {
			value = max(value, m.Value)
		}
	}
	return value
}

// computeRatios works out every ratio whose measurements were made.
func (r *Report) computeRatios() {
	for _, t := range targets {
		over, under := r.largest(t.over), r.largest(t.under)
		if over > 0 && under > 0 {
			value := over / under
			met := value >= t.atLeast && (t.atMost == 0 || value <= t.atMost)
			r.Ratios = append(r.Ratios, Ratio{Name: t.name, Value: value, AtLeast: t.atLeast, AtMost: t.atMost, Met: met})
		}
	}
}

// verdict says whether the target was met, if there is one.
func (r Ratio) verdict() string {
	word := "MISSED"
	if r.Met {
		word = "met"
	}
	switch {
	case r.AtLeast != 0:
		return word + ": at least " + text.Rounded(r.AtLeast)
	case r.AtMost != 0:
		return word + ": at most " + text.Rounded(r.AtMost)
	}
	return ""
}

// findCrossovers fills in Overtakes, for each lattice model that was measured on both gpu and cpu.
func (r *Report) findCrossovers() {
	for _, t := range r.tables() {
		isLatticeModel := t.Work == ghWork || t.Work == sirsWork
		hasBoth := slices.Contains(t.engines, "gpu") && slices.Contains(t.engines, "cpu")
		if !isLatticeModel || !hasBoth {
			continue
		}
		if r.Overtakes == nil {
			r.Overtakes = map[string]int{}
		}
		r.Overtakes[t.Work] = t.crossover()
	}
}

// crossover returns the side from which gpu stays ahead of cpu, or 0 if it does not.
func (t *table) crossover() (from int) {
	for _, side := range t.points {
		gpu, cpu := t.value("gpu", side), t.value("cpu", side)
		switch {
		case gpu > cpu && from == 0:
			from = side
		case gpu <= cpu && cpu > 0: // A side at which cpu was not measured settles nothing.
			from = 0
		}
	}
	return from
}
