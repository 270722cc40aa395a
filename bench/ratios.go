package bench

import (
	"strings"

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

// A figure picks a measurement. Engines are divided by |, and the best of them counts. At 0 takes any point.
type figure struct {
	work, engines string
	at            int
}

type target struct {
	name            string
	over, under     figure
	atLeast, atMost float64
}

const headlineSide = 4096

var targets = []target{
	{"gh 4096, gpu over bgolly", figure{ghWork, "gpu", headlineSide}, figure{ghWork, "bgolly", 0}, 600, 0},
	{"gh 4096, gpu over the copy", figure{ghWork, "gpu", headlineSide}, figure{ghWork, "copy", headlineSide}, 0, 0},
	{"gh 4096, cpu over bgolly", figure{ghWork, "cpu", headlineSide}, figure{ghWork, "bgolly", 0}, 1500, 0},
	{"gh 4096, cpu over the copy", figure{ghWork, "cpu", headlineSide}, figure{ghWork, "copy", headlineSide}, 0, 0},
	{"gh 4096, cost of counting each step on gpu", figure{ghWork, "gpu", headlineSide}, figure{countedWork, "gpu", headlineSide}, 0, 4},
	{"gh 4096, cost of counting each step on cpu", figure{ghWork, "cpu", headlineSide}, figure{countedWork, "cpu", headlineSide}, 0, 4},
	{"sirs 4096, gpu over graph-tool", figure{sirsWork, "gpu", headlineSide}, figure{sirsWork, "graph-tool", 0}, 110, 0},
	{"sirs 4096, cpu over graph-tool", figure{sirsWork, "cpu", headlineSide}, figure{sirsWork, "graph-tool", 0}, 200, 0},
	{"Reed-Frost, gpu over NumPy", figure{chainWork, "gpu", 0}, figure{chainWork, "NumPy", 0}, 1, 0},
	{"Reed-Frost, cpu over NumPy", figure{chainWork, "cpu", 0}, figure{chainWork, "NumPy", 0}, 8, 0},
	{"reading GML, over igraph", figure{readingWork, "cpu", 0}, figure{readingWork, "igraph", 0}, 1, 0},
	{"betweenness, over graph-tool", figure{betweennessWork, "cpu", 0}, figure{betweennessWork, "graph-tool", 0}, 1, 0},
	{"contact, over Holme's sir", figure{contactWork, "cpu", 0}, figure{contactWork, "Holme's sir", 0}, 1, 0},
	{"network, over graph-tool", figure{networkWork, "gpu|cpu", 0}, figure{networkWork, "graph-tool", 0}, 20, 0},
	{"network, cost of quarantine a step on gpu", figure{plainSteps, "gpu", 0}, figure{ringedSteps, "gpu", 0}, 0, 3},
	{"network, cost of quarantine a step on cpu", figure{plainSteps, "cpu", 0}, figure{ringedSteps, "cpu", 0}, 0, 3},
	{"the sweep, over graph-tool's plain runs", figure{sweepWork, "gpu|cpu", 0}, figure{networkWork, "graph-tool", 0}, 1, 0},
	{"mixed, over a Python loop", figure{mixedWork, "cpu", 0}, figure{mixedWork, "Python", 0}, 20, 0},
	{"diffusion, cpu over NumPy", figure{diffusionWork, "cpu", 0}, figure{diffusionWork, "NumPy", 0}, 3, 0},
	{"metapop, over NumPy", figure{metapopWork, "cpu", 0}, figure{metapopWork, "NumPy", 0}, 2, 0},
	{"memory of contact over 64 bytes an edge", figure{contactMemory, "cpu", 1e7}, figure{contactMemory, "allowed", 1e7}, 0, 1},
	{"memory of Reed-Frost over 500 MB", figure{chainMemory, "gpu|cpu", 0}, figure{chainMemory, "allowed", 0}, 0, 1},
	{"memory on gpu over two copies and 300 MB", figure{latticeMemory, "gpu", 0}, figure{latticeMemory, "allowed", 0}, 0, 1},
	{"memory on cpu over two copies and 300 MB", figure{latticeMemory, "cpu", 0}, figure{latticeMemory, "allowed", 0}, 0, 1},
	{"gh 65536, cost a cell over 8192 on gpu", figure{hugeWork, "gpu", 8192}, figure{hugeWork, "gpu", hugeSide}, 0, 2},
	{"gh 65536, cost a cell over 8192 on cpu", figure{hugeWork, "cpu", 8192}, figure{hugeWork, "cpu", hugeSide}, 0, 2},
	{"gh 65536, memory over two copies", figure{hugeMemory, "gpu|cpu", 0}, figure{hugeMemory, "two copies", 0}, 0, 1.25},
	{"gpu with the window over without", figure{windowWork, "gpu, window", 0}, figure{windowWork, "gpu", 0}, 0.5, 0},
	{"cpu with the window over without", figure{windowWork, "cpu, window", 0}, figure{windowWork, "cpu", 0}, 0.5, 0},
}

func (r *Report) best(f figure) (value float64) {
	for _, m := range r.Measurements {
		if m.Work == f.work && (f.at == 0 || f.at == m.At) && strings.Contains("|"+f.engines+"|", "|"+m.Engine+"|") {
			value = max(value, m.Value)
		}
	}
	return value
}

// rate works out every ratio whose measurements were made.
func (r *Report) rate() {
	r.findOvertaking()
	for _, t := range targets {
		if over, under := r.best(t.over), r.best(t.under); over > 0 && under > 0 {
			value := over / under
			r.Ratios = append(r.Ratios, Ratio{t.name, value, t.atLeast, t.atMost, value >= t.atLeast && (t.atMost == 0 || value <= t.atMost)})
		}
	}
}

func (r Ratio) verdict() string {
	word := map[bool]string{true: "met", false: "MISSED"}[r.Met]
	switch {
	case r.AtLeast != 0:
		return word + ": at least " + text.Rounded(r.AtLeast)
	case r.AtMost != 0:
		return word + ": at most " + text.Rounded(r.AtMost)
	}
	return ""
}
