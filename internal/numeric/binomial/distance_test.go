package binomial

import (
	"math"
	"math/big"
	"math/rand/v2"
	"testing"

	"github.com/epigpu/epigpu/internal/numeric/fixed"
)

// These tests draw nothing. They work out the probability of each count under the fast sampler, by finding the random
// words at which its answer changes, and compare that with the binomial distribution.

// statedDistance is the bound on the total variation distance that the package's comment gives.
const statedDistance = 0x1p-30

// A distribution has the probability of each count from first on.
type distribution struct {
	first  int64
	masses []float64
}

func (d distribution) at(count int64) float64 {
	if count < d.first || count >= d.first+int64(len(d.masses)) {
		return 0
	}
	return d.masses[count-d.first]
}

// distanceTo returns the total variation distance to another distribution, which may have more counts.
func (d distribution) distanceTo(other distribution) (distance float64) {
	for i, mass := range d.masses {
		distance += max(mass-other.at(d.first+int64(i)), 0)
	}
	return distance
}

// trueDistribution returns Binomial(n, p) out to 12 standard deviations and 40 counts more. It works with 128 bits,
// from P(k+1)/P(k) = (n-k) p / ((k+1) (1-p)), and divides by the sum.
func trueDistribution(n uint32, p fixed.Probability) distribution {
	number := func(x uint64) *big.Float { return new(big.Float).SetPrec(128).SetUint64(x) }
	mean := float64(n) * p.Float()
	reach := 12*math.Sqrt(mean) + 40
	first := uint64(max(mean-reach, 0))
	last := uint64(min(mean+reach, float64(n)))
	odds := number(0).Quo(number(uint64(p)), number(uint64(fixed.Certain-p)))
	weights := []*big.Float{number(1)}
	total := number(1)
	for k := first; k < last; k++ {
		weight := number(uint64(n) - k)
		weight.Mul(weight, odds).Mul(weight, weights[k-first]).Quo(weight, number(k+1))
		weights = append(weights, weight)
		total.Add(total, weight)
	}
	d := distribution{first: int64(first), masses: make([]float64, len(weights))}
	for i, weight := range weights {
		d.masses[i], _ = weight.Quo(weight, total).Float64()
	}
	return d
}

// lastWith returns by bisection the last word from low to high that has a property, which low must have.
func lastWith(low, high uint64, property func(uint64) bool) uint64 {
	for low < high {
		middle := high - (high-low)/2
		if property(middle) {
			low = middle
		} else {
			high = middle - 1
		}
	}
	return low
}

// eachRun cuts the words from low to high into runs on which a monotonic function is constant. It gives visit the
// first word of each, and its share of all 2^64 words.
func eachRun(low, high uint64, f func(uint64) int64, visit func(word uint64, share float64)) {
	for {
		value := f(low)
		last := lastWith(low, high, func(word uint64) bool { return f(word) == value })
		visit(low, (float64(last-low)+1)*0x1p-64)
		if last == high {
			return
		}
		low = last + 1
	}
}

func distributionOfInversion(t trials) distribution {
	d := distribution{masses: make([]float64, MaxInverted+1)}
	count := func(word uint64) int64 { return int64(t.invert(word)) }
	eachRun(0, math.MaxUint64, count, func(word uint64, share float64) { d.masses[count(word)] += share })
	return d
}

// eachCandidate visits every pair of a strip and a count, with the probability that it is proposed.
func eachCandidate(h *hat, visit func(c candidate, probability float64)) {
	count := func(word uint64) int64 { return h.propose(word).count }
	for strip := range uint64(2 * Strips) {
		eachRun(strip<<54, strip<<54+1<<54-1, count, func(word uint64, share float64) { visit(h.propose(word), share) })
	}
}

// distributionOfRejection also returns the probability that an attempt is rejected.
func distributionOfRejection(t trials) (d distribution, rejection float64) {
	h := newHat(t)
	d.first = h.propose(math.MaxUint64).count
	d.masses = make([]float64, h.propose(math.MaxInt64).count-d.first+1)
	eachCandidate(&h, func(c candidate, probability float64) {
		accepts := func(height uint64) bool { return h.accepts(c, height) }
		if accepts(0) {
			d.masses[c.count-d.first] += probability * float64(lastWith(0, math.MaxUint64, accepts)) * 0x1p-64
		}
	})
	accepted := 0.0
	for _, mass := range d.masses {
		accepted += mass
	}
	neverAccepted := math.Pow(1-accepted, MaxAttempts)
	for i := range d.masses {
		d.masses[i] *= (1 - neverAccepted) / accepted
	}
	d.masses[int64(h.mode())-d.first] += neverAccepted
	return d, 1 - accepted
}

type parameters struct {
	n uint32
	p fixed.Probability
}

// withMean returns the parameters that have about some mean, unless that needs a p above 1/2.
func withMean(n uint32, mean float64) parameters {
	return parameters{n, fixed.FromFloat(min(mean/float64(n), 0.5))}
}

// border returns the greatest p that is drawn by inversion for some n, and the next, which is not. It needs n >= 16.
func border(n uint32) (inverted, rejected parameters) {
	p := lastWith(0, uint64(fixed.Certain/2), func(p uint64) bool { return newTrials(n, fixed.Probability(p)).suitInversion() })
	return parameters{n, fixed.Probability(p)}, parameters{n, fixed.Probability(p + 1)}
}

// logUniform returns a number from low to high whose logarithm is uniform.
func logUniform(source *rand.Rand, low, high float64) float64 {
	return low * math.Pow(high/low, source.Float64())
}

// checkDistances holds the sampler to the stated bound, and logs the worst that it finds.
func checkDistances(t *testing.T, all []parameters) {
	t.Helper()
	var worst, worstRejection float64
	for _, b := range all {
		var sampled distribution
		var rejection float64
		if tr := newTrials(b.n, b.p); tr.suitInversion() {
			sampled = distributionOfInversion(tr)
		} else {
			sampled, rejection = distributionOfRejection(tr)
		}
		distance := sampled.distanceTo(trueDistribution(b.n, b.p))
		if !(distance <= statedDistance) {
			t.Errorf("n = %d, p = %d/2^63: the distance is 2^%.1f", b.n, b.p, math.Log2(distance))
		}
		if rejection > 1.0/3 {
			t.Errorf("n = %d, p = %d/2^63: %.3f of the attempts are rejected", b.n, b.p, rejection)
		}
		worst = max(worst, distance)
		worstRejection = max(worstRejection, rejection)
	}
	t.Logf("of %d distributions, the worst is 2^%.1f away; at most %.3f are rejected", len(all), math.Log2(worst), worstRejection)
}

func TestInversionIsWithinItsBound(t *testing.T) {
	var all []parameters
	for _, n := range []uint32{1, 2, 15, 16, 17, 100, 16000, 16400, 1e6, 1<<31 - 1, math.MaxUint32} {
		all = append(all, parameters{n, 1}, withMean(n, 1e-9), withMean(n, 1e-3), withMean(n, 1), withMean(n, 7.5))
		if n >= 16 {
			inverted, _ := border(n)
			all = append(all, inverted)
		}
	}
	checkDistances(t, all)
}

func TestInversionIsWithinItsBoundEverywhere(t *testing.T) {
	skipIfShort(t)
	source := rand.New(rand.NewPCG(1, 1))
	var all []parameters
	// The series are at their worst at the end of each row of the table of odds, with the most trials.
	for row := range fixed.Probability(512) {
		p := (row+1)<<53 - 1
		n := lastWith(1, math.MaxUint32, func(n uint64) bool { return newTrials(uint32(n), p).suitInversion() })
		all = append(all, parameters{uint32(n), p}, parameters{uint32(n), p + 1 - 1<<53}, parameters{1, p})
	}
	for range 4000 {
		n := uint32(logUniform(source, 16, math.MaxUint32))
		inverted, _ := border(n)
		anyBelow := fixed.Probability(source.Uint64N(uint64(inverted.p)))
		all = append(all, inverted, parameters{n, anyBelow}, withMean(n, logUniform(source, 1e-12, 8)))
	}
	checkDistances(t, all)
}

func TestRejectionIsWithinItsBound(t *testing.T) {
	_, fewest := border(16)
	_, most := border(math.MaxUint32)
	checkDistances(t, []parameters{fewest, most, withMean(1000, 300), withMean(2e9, 1e4)})
}

func TestRejectionIsWithinItsBoundEverywhere(t *testing.T) {
	skipIfShort(t)
	source := rand.New(rand.NewPCG(2, 2))
	var all []parameters
	for n := uint32(16); n < 120; n++ {
		_, rejected := border(n)
		all = append(all, rejected, parameters{n, fixed.Certain / 2})
	}
	for range 200 {
		n := uint32(logUniform(source, 32, math.MaxUint32))
		_, rejected := border(n)
		all = append(all, rejected, withMean(n, logUniform(source, 16, 100)), withMean(n, logUniform(source, 100, 1e6)))
	}
	checkDistances(t, all)
}

func TestTheWidestDistributionsAreWithinTheBound(t *testing.T) {
	skipIfShort(t)
	checkDistances(t, []parameters{{math.MaxUint32, fixed.Certain / 2}, withMean(1<<31-1, 7e8), withMean(math.MaxUint32, 3e7)})
}

// The full test must never give a probability above 1, and the squeeze must never contradict it. Neither fault would
// add much to a distance if it were far out in a tail, so they are looked for apart, and in many more distributions.
func TestTheHatCoversTheMassesAndTheSqueezeHolds(t *testing.T) {
	hats := 20_000
	if testing.Short() {
		hats = 100
	}
	source := rand.New(rand.NewPCG(3, 3))
	for i := range hats {
		n := uint32(logUniform(source, 16, math.MaxUint32))
		if i%2 == 0 { // The hat fits least well where the variance is small.
			n = uint32(logUniform(source, 16, 1000))
		}
		_, least := border(n)
		p := fixed.FromFloat(logUniform(source, least.p.Float(), 0.5))
		h := newHat(newTrials(n, min(max(p, least.p), fixed.Certain/2)))
		// The mass of a strip is highest at one of its ends.
		for strip := range uint64(2 * Strips) {
			checkCandidate(t, &h, h.propose(strip<<54))
			checkCandidate(t, &h, h.propose(strip<<54+1<<54-1))
		}
		for range 20 { // The outermost strips are wide, and so are tried within too.
			checkCandidate(t, &h, h.propose(source.Uint64()|(Strips-2)<<54))
		}
	}
}

func checkCandidate(t *testing.T, h *hat, c candidate) {
	probability := 0.0
	if 0 <= c.count && c.count <= int64(h.n) {
		probability = float64(h.massTimesWidth(c)) / (FirstWidth << 30)
		// An exponent below 0 would wrap around, and give 0.
		if probability > 1 || probability == 0 && c.edge < 3<<28 {
			t.Fatalf("%+v does not cover %+v: the probability is %v", h, c, probability)
		}
	}
	// The heights of this rough value are partly accepted and partly not.
	rough := int32(probability * one)
	least, most := h.squeeze(c)
	if isSurelyBelow(rough, most) || isSurelyAbove(rough, least) {
		t.Fatalf("%+v decides %+v too soon: t = %v, and its bounds are %v and %v", h, c, -math.Log(probability)*one, least, most)
	}
}

func skipIfShort(t *testing.T) {
	t.Helper()
	if testing.Short() {
		t.Skip("this test is slow")
	}
}
