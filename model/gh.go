package model

import (
	"slices"
	"strconv"
	"strings"

	"github.com/epigpu/epigpu/internal/base/fault"
	"github.com/epigpu/epigpu/internal/format/document"
	"github.com/epigpu/epigpu/internal/state/planes"
)

// RandomStage is the Stage of a scenario that draws the infectious stage of each initial case at random.
const RandomStage = -1

var ghModel = Model{
	Name:     "gh",
	Summary:  "Greenberg-Hastings automaton, on a lattice or a graph",
	Example:  "--size 2048 --soup --infectious-steps 5 --immune-steps 3",
	Backends: allBackends,
	keys:     slices.Concat(runKeys, latticeKeys, graphKeys, []string{"infectious-steps", "immune-steps", "stage", "soup"}),
	help: map[string]keyHelp{
		"source": {"X,Y|NODE", "an initial case; repeatable (default the middle, or a random node)"},
		"init":   {"I=20,R=10%", "starting counts or percentages, placed at random; I2 is the second infectious stage, and R2 the second immune one"},
	},
	instead: map[string]string{
		"beta": "infectious-steps", "gamma": "infectious-steps", "xi": "immune-steps",
		"time": "steps", "population": "size",
	},
}

var stageKey = key{
	Key: flagKey("stage", "K|A:B|random", "infectious stage of the initial cases (default the last), or a range to draw it from; "+
		"give it once, or a K for each --source").repeated(),
	read: func(s *Scenario, n *document.Node) error {
		words, err := readWords(n)
		if err != nil {
			return err
		}
		s.LastStage = 0
		if len(words) == 1 && strings.Contains(words[0], ":") {
			return readStageRange(s, words[0])
		}
		stages := make([]int, len(words))
		for i, word := range words {
			if stages[i], err = parseStage(word); err != nil {
				return err
			}
		}
		if len(stages) == 1 {
			s.Stage = stages[0]
			s.Stages = nil
		} else {
			s.Stage = 0
			s.Stages = stages
		}
		return nil
	},
	write: func(s *Scenario) *document.Node {
		if s.LastStage != 0 {
			return document.Text(strconv.Itoa(s.Stage) + ":" + strconv.Itoa(s.LastStage))
		}
		if len(s.Stages) == 0 && s.Stage != 0 {
			return stageDocument(s.Stage)
		}
		list := &document.Node{Kind: document.List}
		for _, stage := range s.Stages {
			list.Items = append(list.Items, stageDocument(stage))
		}
		return list
	},
}

// readStageRange reads a range of stages, such as 1:3.
func readStageRange(s *Scenario, word string) error {
	from, to, _ := strings.Cut(word, ":")
	first, badFirst := whole(1, planes.MaxStates-1)(from)
	last, badLast := whole(first, planes.MaxStates-1)(to)
	if badFirst != nil || badLast != nil {
		return fault.New("%q is not a range of infectious stages, from the lower to the higher, such as 1:3", word)
	}
	s.Stage, s.LastStage, s.Stages = first, last, nil
	return nil
}

func parseStage(s string) (int, error) {
	if strings.Contains(s, ":") {
		return 0, fault.New("a range such as %s is for all first cases at once, and cannot be paired with one source", s)
	}
	if s == "random" {
		return RandomStage, nil
	}
	stage, err := whole(1, planes.MaxStates-1)(s)
	if err != nil {
		return 0, fault.New("%q is neither an infectious stage, from 1 up, nor random", s)
	}
	return stage, nil
}

func stageDocument(stage int) *document.Node {
	if stage == RandomStage {
		return document.Text("random")
	}
	return document.Int(stage)
}
