package network

import (
	"github.com/epigpu/epigpu/cpu/internal/simd"
	"github.com/epigpu/epigpu/internal/numeric/fixed"
)

// A listSampler is the Bernoulli sampler for a list of nodes or segments, in one run.
type listSampler struct {
	kernels simd.Set
	args    simd.ListedTrials
	// These are indices of the list: those whose trial has succeeded, and those that the digits so far leave undecided.
	succeeded, tied []int32
}

// setRun chooses the run and the step whose random numbers are used.
func (s *listSampler) setRun(lane, step int) {
	s.args.Half = uint32(lane / 32)
	s.args.Lane = lane % 32
	s.args.Step = uint32(step)
}

// successes makes a trial for each of some nodes, all of one class. It returns the indices of those that succeed, in
// no order, which are valid until the next call.
//
// A Philox block decides 15 trials in 16. The others are gathered for the next block, so that vectors stay full.
func (s *listSampler) successes(nodes []int32, t *trial, class int) []int32 {
	s.succeeded = s.succeeded[:0]
	s.tied = s.tied[:0]
	if len(nodes) == 0 || t.probabilities[class] == 0 {
		return nil
	}
	if t.probabilities[class] == fixed.Certain {
		for i := range int32(len(nodes)) {
			s.succeeded = append(s.succeeded, i)
		}
		return s.succeeded
	}
	s.args.Draw = t.draw
	s.args.Digits = t.digits(class, 0)
	for first := 0; first < len(nodes); first += simd.MaxListed {
		s.args.Length = copy(s.args.Nodes[:], nodes[first:])
		s.compare(first)
	}
	for block := 1; block < t.blocks() && len(s.tied) > 0; block++ {
		s.args.Draw++
		s.args.Digits = t.digits(class, block)
		s.breakTies(nodes)
	}
	return s.succeeded
}

// compare runs the kernel, and lists its successes and its ties, numbered from first.
func (s *listSampler) compare(first int) {
	s.kernels.ListedTrials(&s.args)
	for i := 0; i < s.args.Length; i += 64 {
		listed := ^uint64(0) >> max(i+64-s.args.Length, 0)
		s.succeeded = appendOnes(s.succeeded, first+i, s.args.Below[i/64]&listed)
		s.tied = appendOnes(s.tied, first+i, s.args.Tied[i/64]&listed)
	}
}

// breakTies compares the next digits of the nodes that are tied.
func (s *listSampler) breakTies(nodes []int32) {
	decided, tied := len(s.succeeded), len(s.tied)
	for first := 0; first < tied; first += simd.MaxListed {
		s.args.Length = min(tied-first, simd.MaxListed)
		for i, index := range s.tied[first:][:s.args.Length] {
			s.args.Nodes[i] = nodes[index]
		}
		s.compare(first)
	}
	// What compare has added are indices of the earlier ties, and must become indices of the nodes.
	for i := decided; i < len(s.succeeded); i++ {
		s.succeeded[i] = s.tied[s.succeeded[i]]
	}
	stillTied := s.tied[tied:]
	for i, index := range stillTied {
		s.tied[i] = s.tied[index] // The indices ascend, so this overwrites none that is still to be read.
	}
	s.tied = s.tied[:len(stillTied)]
}

// takeSuccesses makes a trial for each of some nodes, and moves those that succeed to the end of another list. It
// returns both lists. The last nodes fill the gaps, so the cost of that does not depend on how many fail.
func (s *listSampler) takeSuccesses(nodes []int32, t *trial, taken []int32) (failed, nowTaken []int32) {
	if t.probabilities[ordinary] == fixed.Certain {
		return nodes[:0], append(taken, nodes...)
	}
	const gap = -1
	succeeded := s.successes(nodes, t, ordinary)
	for _, i := range succeeded {
		taken = append(taken, nodes[i])
		nodes[i] = gap
	}
	length := len(nodes) - len(succeeded)
	fillers := nodes[length:]
	found := 0
	for _, node := range fillers {
		fillers[found] = node
		found += simd.Any(uint64(node - gap))
	}
	for _, i := range succeeded {
		if int(i) < length {
			found--
			nodes[i] = fillers[found]
		}
	}
	return nodes[:length], taken
}
