package network

import "github.com/epigpu/epigpu/internal/plan"

// A workload describes one step of all the live runs, by what it would cost either engine.
type workload struct {
	// runs is the number that have a node in an active state. The next four are sums over the runs.
	runs int
	// members is the number of nodes in active states, contacts that of the edges from infectious nodes, and exposures
	// that of the susceptible nodes which those reach.
	members, contacts, exposures int
	// ringContacts is the number of edges along which rings are placed, plus that of the clocks which are counted down.
	ringContacts int
	// lines is the number that the dense engine visits. An estimate may exceed the number that there are.
	lines int
}

func (w workload) size() int { return w.members + w.contacts + w.ringContacts }

// The dense engine updates the quarantine of so many lines in the time that it takes to step one.
const ringLinesPerVisit = 3

// estimateWorkload goes by the number of nodes in each compartment, summed over some runs. It takes every node to have
// the mean degree, and its neighbors to be a fair sample of the graph. It leaves the rings and the lines at 0.
func (s *shared) estimateWorkload(counts []int, runs int) workload {
	var members, infectious, susceptible int
	for c, count := range counts {
		role := s.sets.roles[s.sets.firstStates[c]]
		if role.active {
			members += count
		}
		if role.susceptible {
			susceptible += count
		}
		infectious += count * role.groups
	}
	contacts := float64(infectious) * meanDegree(s.plan.Graph)
	susceptibleShare := float64(susceptible) / float64(max(runs, 1)*s.plan.Population)
	return workload{
		runs:      min(runs, members),
		members:   members,
		contacts:  int(contacts),
		exposures: min(int(contacts*susceptibleShare), susceptible),
	}
}

func meanDegree(g *plan.Graph) float64 { return float64(len(g.Neighbors)) / float64(g.Nodes()) }
