package network

import "math/bits"

// An overlapSurvey estimates how many lines the dense engine would visit, while the sparse one has the runs. That is
// far fewer than the nodes that the runs visit if they share their nodes, as when all have the same first case. So now
// and then the survey watches one step of every run, and collects the lines that they touch.
type overlapSurvey struct {
	// linesPerWork is the result of the last survey: the lines, for each unit of workload.size.
	linesPerWork float64
	// age is the number of steps since the restart, and due the age at which the next survey is.
	age, due int

	// watching says that the step under way is being surveyed.
	watching bool
	work     int
	// These are the lines of the steps and of the quarantines, and nodes is the number in the graph.
	stepLines, ringLines lineTally
	nodes                int
}

// A lineTally counts distinct lines.
type lineTally struct {
	seen bitmap
	// words lists those of the bitmap that are not 0.
	words []int32
}

func newOverlapSurvey(nodes int) overlapSurvey {
	words := nodes/lineNodes/64 + 1
	return overlapSurvey{
		stepLines: lineTally{seen: make(bitmap, words)},
		ringLines: lineTally{seen: make(bitmap, words)},
		nodes:     nodes,
	}
}

// restart forgets the last survey, and takes it that the runs have no line in common.
func (s *overlapSurvey) restart() {
	s.linesPerWork = 1
	s.age = 0
	s.due = 0
}

// begin reports whether the last of so many steps is to be surveyed. The surveys are frequent while an outbreak is young.
func (s *overlapSurvey) begin(steps int) bool {
	const longestInterval = 16
	s.age += steps
	if s.age < s.due {
		return false
	}
	s.due = s.age + min(1+s.age/2, longestInterval)
	s.work = 0
	return true
}

// addWork takes in some of the workload's size.
func (s *overlapSurvey) addWork(size int) {
	if s.watching {
		s.work += size
	}
}

// addNodes takes in some nodes that a step visits. It passes over the later segments of hubs.
func (s *overlapSurvey) addNodes(nodes []int32) {
	if s.watching {
		s.stepLines.add(nodes, s.nodes)
	}
}

// addRing takes in some nodes that are in quarantine.
func (s *overlapSurvey) addRing(nodes []int32) {
	if s.watching {
		s.ringLines.add(nodes, s.nodes)
	}
}

// end works out the result.
func (s *overlapSurvey) end() {
	s.watching = false
	lines := s.stepLines.take() + s.ringLines.take()/ringLinesPerVisit
	if s.work > 0 {
		s.linesPerWork = float64(lines) / float64(s.work)
	}
}

// lines returns the estimate for a workload.
func (s *overlapSurvey) lines(w workload) int { return int(s.linesPerWork * float64(w.size())) }

// add takes in the lines of those nodes that are below a limit.
func (t *lineTally) add(nodes []int32, limit int) {
	for _, node := range nodes {
		if int(node) >= limit {
			continue
		}
		line := uint32(node) / lineNodes
		if t.seen[line/64] == 0 {
			t.words = append(t.words, int32(line/64))
		}
		t.seen[line/64] |= 1 << (line % 64)
	}
}

// take returns the number of lines, and forgets them.
func (t *lineTally) take() (lines int) {
	for _, i := range t.words {
		lines += bits.OnesCount64(t.seen[i])
		t.seen[i] = 0
	}
	t.words = t.words[:0]
	return lines
}
