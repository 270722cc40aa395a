#version 430
#extension GL_GOOGLE_include_directive : require
// This kernel adds runs of Reed-Frost to their ensemble.Totals, so that the host need not look at any one of them. An
// invocation takes several runs. Its sums go through the work group's shared memory, as do the commonest bins.
#include "chains.glsl"
#include "wide.glsl"

layout(local_size_x = 64) in;

layout(std140, binding = 0) uniform Ensemble {
    uint firstRun, runCount;
    uint step;                  // A run that has not ended stands at this time.
    uint population, everCases; // The last is the number of those who are not removed at the start.
    uint major;                 // This is the least final size of a major outbreak.
    uvec4 firstBins;            // The bins of each outcome start here.
};

// The outcomes are the final size, the peak, its time and the duration. The sums are those of the final S, I and R, of
// the major outbreaks, and of the large values of each outcome.
const int OUTCOMES = 4;
const int MAJORS_SUM = 3;
const int LARGE_SUMS = 4;
const int SUMS = LARGE_SUMS + OUTCOMES;
const int HISTOGRAM_BITS = 12;

// A wide number is added up in limbs of 16 bits, each in a word of its own, so that no addition need carry. A sum has its
// count, four limbs of its total and six of its squares.
const int SUM_WORDS = 11;
const int DIGEST = SUMS * SUM_WORDS;
const int STILL_GOING = DIGEST + 4;
// The words from here on are maxima: for each outcome, the complement of its least large value and then its greatest value.
const int EXTREMES = STILL_GOING + 1;
const int WORDS = EXTREMES + 2 * OUTCOMES;

// Each work group has words of its own here, which the host adds up.
layout(std430, binding = 0) restrict buffer Partial { uint partial[]; };
layout(std430, binding = 1) restrict buffer Bins { uint bins[]; };

const uint SHARED_BINS = 512u;
shared uint words[WORDS];
shared uint sharedBins[uint(OUTCOMES) * SHARED_BINS];

// The total of a Sum has its high word first, and the squares their low word.
struct Sum {
    uint count;
    uvec2 total;
    uvec3 squares;
};
Sum sums[SUMS];

void add(inout Sum sum, uint value, bool counts) {
    value = counts ? value : 0u;
    uvec2 square = product(value, value);
    uvec2 low = plus(sum.squares.yx, square);
    sum.count += uint(counts);
    sum.total = plus(sum.total, widen(value));
    sum.squares = uvec3(low.yx, sum.squares.z + uint(isBelow(low, square)));
}

uvec2 wrappedProduct(uvec2 a, uvec2 b) { return lowProduct(a, b.y) + uvec2(a.y * b.x, 0u); }

// mix64 is ensemble.Mix.
uvec2 mix64(uvec2 x) {
    x = wrappedProduct(x ^ shiftRight(x, 30), uvec2(0xBF58476Du, 0x1CE4E5B9u));
    x = wrappedProduct(x ^ shiftRight(x, 27), uvec2(0x94D049BBu, 0x133111EBu));
    return x ^ shiftRight(x, 31);
}

// addToBin counts a value of an outcome, in the bin that ensemble.Histogram has for it.
void addToBin(int outcome, uint value) {
    int dropped = max(findMSB(value) + 1 - HISTOGRAM_BITS, 0);
    uint bin = uint(dropped << HISTOGRAM_BITS - 1) + (value >> dropped);
    if (bin < SHARED_BINS) atomicAdd(sharedBins[uint(outcome) * SHARED_BINS + bin], 1u);
    else atomicAdd(bins[firstBins[outcome] + bin], 1u);
}

void addWord(int at, uint amount) {
    if (amount != 0u) atomicAdd(words[at], amount);
}

void addLimbs(int at, uint number) {
    addWord(at, number & 0xFFFFu);
    addWord(at + 1, number >> 16);
}

void shareSum(int at, Sum sum) {
    addWord(at, sum.count);
    addLimbs(at + 1, sum.total.y);
    addLimbs(at + 3, sum.total.x);
    for (int i = 0; i < 3; i++) addLimbs(at + 5 + 2 * i, sum.squares[i]);
}

// These unroll loops, because the sums stay in registers only if every index is a constant.
#define EACH_OUTCOME(x) x(0) x(1) x(2) x(3)
#define EACH_SUM(x) EACH_OUTCOME(x) x(4) x(5) x(6) x(7)

void addRuns() {
#define CLEAR_SUM(s) sums[s] = Sum(0u, uvec2(0), uvec3(0));
    EACH_SUM(CLEAR_SUM)
    uvec2 digest = uvec2(0);
    uint stillGoing = 0u;
    uvec4 notLeast = uvec4(0);
    uvec4 most = uvec4(0);
    for (uint index = gl_GlobalInvocationID.x; index < runCount; index += gl_NumWorkGroups.x * gl_WorkGroupSize.x) {
        uvec4 run = imageLoad(runs, texelOf(index));
        bool isGoing = run.y < ENDED;
        uint cases = isGoing ? run.y : 0u;
        uvec4 outcomes = uvec4(everCases - run.x, run.zw, isGoing ? step : run.y - ENDED);
        digest = plus(digest, mix64(plus(mix64(widen(firstRun + index + 1u)), uvec2(run.x, cases))));
        stillGoing += uint(isGoing);
        add(sums[0], run.x, true);
        add(sums[1], cases, true);
        add(sums[2], population - run.x - cases, true);
        add(sums[MAJORS_SUM], outcomes.x, major != 0u && outcomes.x >= major);
        bvec4 isLarge = greaterThanEqual(outcomes, uvec4(1u << HISTOGRAM_BITS));
#define ADD_OUTCOME(o) add(sums[LARGE_SUMS + o], outcomes[o], isLarge[o]); addToBin(o, outcomes[o]);
        EACH_OUTCOME(ADD_OUTCOME)
        notLeast = max(notLeast, ~outcomes * uvec4(isLarge));
        most = max(most, outcomes);
    }
#define SHARE_SUM(s) shareSum(s * SUM_WORDS, sums[s]);
    EACH_SUM(SHARE_SUM)
    addLimbs(DIGEST, digest.y);
    addLimbs(DIGEST + 2, digest.x);
    addWord(STILL_GOING, stillGoing);
#define SHARE_EXTREMES(o) atomicMax(words[EXTREMES + 2 * o], notLeast[o]); atomicMax(words[EXTREMES + 2 * o + 1], most[o]);
    EACH_OUTCOME(SHARE_EXTREMES)
}

#define EACH_SHARED(i, n) for (uint i = gl_LocalInvocationIndex; i < uint(n); i += gl_WorkGroupSize.x)

void main() {
    EACH_SHARED(i, WORDS) words[i] = 0u;
    EACH_SHARED(i, sharedBins.length()) sharedBins[i] = 0u;
    memoryBarrierShared();
    barrier();
    addRuns();
    memoryBarrierShared();
    barrier();
    EACH_SHARED(i, WORDS) {
        uint at = gl_WorkGroupID.x * uint(WORDS) + i;
        partial[at] = i < uint(EXTREMES) ? partial[at] + words[i] : max(partial[at], words[i]);
    }
    EACH_SHARED(i, sharedBins.length()) {
        if (sharedBins[i] != 0u) atomicAdd(bins[firstBins[i / SHARED_BINS] + i % SHARED_BINS], sharedBins[i]);
    }
}
