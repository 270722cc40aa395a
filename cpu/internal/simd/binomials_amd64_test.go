package simd

import (
	"math/rand/v2"
	"testing"

	"github.com/epigpu/epigpu/internal/numeric/binomial/binomialtest"
)

// The stages are given chosen uniform numbers in place of random ones.
func TestBinomialStagesRoundAsTheSpecificationDoes(t *testing.T) {
	stages := map[string]*binomialStages{avx2.Name: &stagesAVX2, avx512.Name: &stagesAVX512}
	for _, kernels := range vectorSets() {
		t.Run(kernels.Name, func(t *testing.T) {
			source := rand.New(rand.NewPCG(1, 2))
			decided := 0
			rounds := binomialRounds() / 5
			for range rounds {
				attempts := binomialtest.Borderline(source, queueCapacity/2)
				for i, got := range attemptInStages(stages[kernels.Name], attempts) {
					decided++
					want := attempts[i].Result()
					if got.Accepted != want.Accepted || want.Accepted && got.Count != want.Count {
						t.Fatalf("%+v gives %+v, want %+v", attempts[i], got, want)
					}
				}
			}
			if decided < rounds*queueCapacity/2 {
				t.Errorf("the stages decided only %d attempts", decided)
			}
		})
	}
}

// attemptInStages returns the result of each attempt that the stages decide, by its index.
func attemptInStages(s *binomialStages, attempts []binomialtest.Attempt) map[int]binomialtest.Result {
	b := NewBinomials(len(attempts))
	b.to = len(attempts)
	for i, a := range attempts {
		b.N[i], b.P[i] = a.N, a.P
	}
	s.classify(b)
	for _, q := range []*BinomialQueue{&b.inverted, &b.rejected} {
		q.prepare(b, 0)
		for j, word := range q.trials[:q.length] {
			a := attempts[indexOf(word)]
			q.first[j], q.second[j] = a.First, a.Second
		}
	}
	s.screen(&b.inverted)
	s.invert(&b.inverted)
	b.takeResults(b.inverted.results[:b.inverted.length])
	q := &b.rejected
	candidates := q.results[:q.length]
	s.attempt(q)
	b.takeResults(candidates)

	results := map[int]binomialtest.Result{}
	for i := range attempts {
		results[i] = binomialtest.Result{Count: b.Counts[i], Accepted: true}
	}
	for _, word := range q.trials[:q.length] {
		results[indexOf(word)] = binomialtest.Result{Accepted: false}
	}
	for _, word := range q.undecided[:q.undecidedLength] {
		delete(results, indexOf(word))
	}
	return results
}
