package network

import (
	"math/bits"

	"github.com/epigpu/epigpu/internal/base/memory"
	"github.com/epigpu/epigpu/internal/ensemble"
)

// A caseLog records who has been a case, and when first, for the totals of the nodes.
type caseLog struct {
	// beenCase has the lanes in which each node has been one, and totals its totals over them.
	beenCase []uint64
	totals   []ensemble.Node
	// reached lists the nodes that have been one in any lane.
	reached []int32
}

func newCaseLog(nodes int) (*caseLog, error) {
	const bytesPerNode = 44
	if err := memory.Check(bytesPerNode * nodes); err != nil {
		return nil, err
	}
	return &caseLog{beenCase: memory.Make[uint64](nodes), totals: memory.Make[ensemble.Node](nodes)}, nil
}

// note records that a node is a case in some lanes. Only the first time in each lane counts.
func (l *caseLog) note(node int32, runs uint64, time int) {
	earlier := l.beenCase[node]
	if runs&^earlier == 0 {
		return
	}
	if earlier == 0 {
		l.reached = append(l.reached, node)
	}
	l.beenCase[node] = earlier | runs
	firstTimes := bits.OnesCount64(runs &^ earlier)
	l.totals[node].Add(int64(firstTimes), uint64(firstTimes*time))
}

// addTo adds the log to the totals of all nodes.
func (l *caseLog) addTo(totals []ensemble.Node) {
	for _, node := range l.reached {
		totals[node].Add(l.totals[node].Runs, l.totals[node].Time[0])
	}
}

// reset empties the log.
func (l *caseLog) reset() {
	for _, node := range l.reached {
		l.beenCase[node] = 0
		l.totals[node] = ensemble.Node{}
	}
	l.reached = l.reached[:0]
}
