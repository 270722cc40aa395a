package bench

import (
	"fmt"

	"github.com/epigpu/epigpu/internal/format/text"
)

// untilEnd is the number of steps that lets a C loop go on until no case is left.
const untilEnd = 1_000_000_000

func latticeWorkloads(s *session) ([]workload, error) {
	large := fullOrQuick(s, 4096, 256)
	small := fullOrQuick(s, 256, 64)

	toTheEnd := outbreak{side: large, runs: 1, steps: untilEnd, beta: .5, gamma: .2}.workload("one case to the end")
	toTheEnd.tolerance = 0.01
	toTheEnd.onGPU = true
	toTheEnd.atLeast = 3

	beginning := outbreak{side: fullOrQuick(s, 16384, 512), runs: 1, steps: fullOrQuick(s, 300, 100), beta: .5, gamma: .2}
	firstSteps := beginning.workload(fmt.Sprintf("the first %d steps", beginning.steps))
	firstSteps.tolerance = 0.15
	firstSteps.onGPU = true
	firstSteps.atLeast = 1

	critical := outbreak{side: fullOrQuick(s, 1024, 64), runs: 50, steps: untilEnd, beta: .5, gamma: 1}
	atThreshold := critical.workload("50 runs at the threshold")
	atThreshold.atLeast = 0.3

	ensemble := outbreak{side: 64, runs: fullOrQuick(s, 5000, 50), steps: untilEnd, beta: .3, gamma: .3}
	manyRuns := ensemble.workload(text.Count(ensemble.runs, "run"))
	manyRuns.atLeast = 0.8

	smallSIRS := endemicSIRS(small, 200)
	smallSIRS.slowPeers = []peer{graphTool.script("lattice", sirsArguments(small, 200))}

	soupSteps := fullOrQuick(s, 1000, 50)
	countedSoup := soup(large, soupSteps, 1)
	countedSoup.atLeast = 3.5
	uncountedSoup := soup(large, soupSteps, soupSteps)
	uncountedSoup.atLeast = 3.5
	smallSoup := soup(small, soupSteps, 1)
	smallSoup.slowPeers = []peer{gollyOnSoup}

	// The front moves a cell a step, and so stops short of the edge.
	frontSide := fullOrQuick(s, 4200, 150)
	frontSteps := fullOrQuick(s, 2048, 64)

	return []workload{
		toTheEnd, firstSteps, atThreshold, manyRuns,
		endemicSIRS(large, fullOrQuick(s, 100, 20)), smallSIRS,
		countedSoup, uncountedSoup, smallSoup,
		front(frontSide, frontSteps, 1), front(frontSide, frontSteps, frontSteps),
	}, nil
}

func square(side int) string { return fmt.Sprintf("%dx%d", side, side) }

// An outbreak is SIR on a lattice, from one case in the middle.
type outbreak struct {
	side, runs, steps int
	beta, gamma       float64
}

func (o outbreak) workload(description string) workload {
	keys := fmt.Sprintf("lattice size=%d runs=%d beta=%g gamma=%g seed=1", o.side, o.runs, o.beta, o.gamma)
	if o.steps != untilEnd {
		keys += fmt.Sprintf(" steps=%d", o.steps)
	}
	return workload{
		name:      "lattice sir " + square(o.side) + ", " + description,
		keys:      keys,
		unit:      infections,
		result:    finalSize,
		baselines: []peer{cLoop("lattice", arguments("%d %d %d %g %g", o.side, o.runs, o.steps, o.beta, o.gamma))},
	}
}

// sirsArguments are those of the peers for the disease of denseSIRS.
func sirsArguments(side, steps int) input { return arguments("%d %d .3 .2 .1", side, steps) }

// endemicSIRS keeps about a quarter of the cells infectious, all over the lattice.
func endemicSIRS(side, steps int) workload {
	return workload{
		name:        "lattice sirs " + square(side) + ", dense",
		keys:        fmt.Sprintf("%s size=%d steps=%d seed=1", denseSIRS, side, steps),
		unit:        cellUpdates,
		unitsPerRun: float64(side * side * steps),
		result:      finalCount("I"),
		// The count's relative noise falls with the square root of the number of cells. The start, of which epigpu
		// has 33% in a state where the peers have a third, leaves a trace too.
		tolerance: 0.005 + 15/float64(side),
		baselines: []peer{cLoop("lattice-sirs", sirsArguments(side, steps))},
	}
}

// counting says how often gh counts its cells, which is at each step unless the user says otherwise.
func counting(every int) string {
	if every == 1 {
		return "counted at each step"
	}
	return "counted at the end"
}

// soup is gh from random cells. The C loop starts from the same cells, and counts them only at the end.
func soup(side, steps, every int) workload {
	return workload{
		name:        "gh " + square(side) + ", soup, " + counting(every),
		keys:        fmt.Sprintf("gh soup=true size=%d steps=%d every=%d seed=1", side, steps, every),
		unit:        cellUpdates,
		unitsPerRun: float64(side * side * steps),
		result:      finalCount("S"),
		baselines:   []peer{cLoop("gh", arguments("%d %d", side, steps), startingCells)},
	}
}

// front is one wave of gh, which is so regular that Golly's hashing finds nearly all of it done before.
func front(side, steps, every int) workload {
	return workload{
		name:        "gh " + square(side) + ", one front, " + counting(every),
		keys:        fmt.Sprintf("gh infectious-steps=1 immune-steps=3 stage=1 size=%d steps=%d every=%d seed=1", side, steps, every),
		unit:        stepsRate,
		unitsPerRun: float64(steps),
		result:      finalCount("I", "R"),
		baselines:   []peer{gollyOnFront(steps, every)},
	}
}
