package network

import (
	"slices"
	"unsafe"

	"github.com/epigpu/epigpu/cpu/internal/simd"
	"github.com/epigpu/epigpu/internal/numeric/fixed"
	"github.com/epigpu/epigpu/internal/numeric/random"
)

// The lanes that take part in a trial fall into two classes. Only an infection uses the second.
const (
	ordinary = iota
	inQuarantine
)

// A trial is a kind of Bernoulli trial, with a probability for each class.
type trial struct {
	draw          random.Purpose
	probabilities [2]fixed.Probability
	// These are the arguments of simd.Bernoulli, for the classes whose probability is neither 0 nor 1.
	starts     []int
	thresholds []simd.Threshold
}

func newTrial(draw random.Purpose, ordinarily, quarantined fixed.Probability) trial {
	t := trial{draw: draw, probabilities: [2]fixed.Probability{ordinary: ordinarily, inQuarantine: quarantined}}
	var sampled []fixed.Probability
	for class, probability := range t.probabilities {
		if probability != 0 && probability != fixed.Certain {
			t.starts = append(t.starts, class*batchNodes)
			sampled = append(sampled, probability)
		}
	}
	t.thresholds = simd.Thresholds(sampled)
	return t
}

// blocks returns the number of Philox blocks after which the probabilities have only zeros, so that a tie fails.
func (t *trial) blocks() int { return len(t.thresholds) / len(t.starts) }

// digits returns those of a class's probability for one Philox block. The probability must be neither 0 nor 1.
func (t *trial) digits(class, block int) simd.Threshold {
	return t.thresholds[block*len(t.starts)+slices.Index(t.starts, class*batchNodes)]
}

// A sampler is the Bernoulli sampler for the nodes of a batch.
type sampler struct {
	*logic
	args simd.Bernoulli
	// classes is where the caller marks the lanes that take part. A class whose probability is 0 is not read.
	classes [2][]uint64
}

func newSampler(l *logic) sampler {
	args := simd.Bernoulli{
		Success: simd.Words(batchNodes),
		Masks:   simd.Words(2 * batchNodes),
	}
	return sampler{logic: l, args: args}
}

// placesOf returns a node's two places in the random stream, for its first 32 lanes and its last 32. They are packed in
// one word, in the order of memory, so that a nodeField can hold them.
func placesOf(node int32) (word uint64) {
	places := (*[2]uint32)(unsafe.Pointer(&word))
	places[0] = 2 * uint32(node)
	places[1] = 2*uint32(node) + 1
	return word
}

// setPlaces starts on a batch, given the placesOf its nodes.
func (s *sampler) setPlaces(places []uint64) {
	n := len(places)
	s.args.Places = unsafe.Slice((*uint32)(unsafe.Pointer(&places[0])), 2*n)
	s.args.Success = s.args.Success[:n]
	s.classes[ordinary] = s.args.Masks[:n]
	s.classes[inQuarantine] = s.args.Masks[batchNodes:][:n]
}

// try makes a trial with the random numbers of a step. It returns the lanes that succeed, which are valid until the
// next call.
func (s *sampler) try(t *trial, step int) []uint64 {
	if len(t.starts) == 0 {
		clear(s.args.Success)
	} else {
		s.args.Step = uint32(step)
		s.args.Draw = t.draw
		s.args.Starts = t.starts
		s.args.Thresholds = t.thresholds
		s.Kernels.Bernoulli(&s.args)
	}
	for class, probability := range t.probabilities {
		if probability == fixed.Certain {
			s.Include(s.args.Success, s.classes[class])
		}
	}
	return s.args.Success
}

// trySegment is try for one later segment of a hub, given the lanes of each class.
func (s *sampler) trySegment(t *trial, step int, segment int32, classes [2]uint64) (success uint64) {
	for class, runs := range classes {
		for half := range uint32(2) {
			place := 2*uint32(segment) + half
			tried := uint32(runs >> (32 * half))
			succeeded := s.args.Stream.BernoulliLanes(place, uint32(step), t.draw, tried, t.probabilities[class])
			success |= uint64(succeeded) << (32 * half)
		}
	}
	return success
}
