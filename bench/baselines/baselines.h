// The baselines are what a capable user writes in an afternoon: plain loops for one disease, on one thread, with a
// cheap generator and no time series. epigpu bench compiles them, and measures its engines against them. A change must
// never make one slower. By hand:
//
//   cc -O3 -march=native *.c -o baselines -lm
//
// Without arguments, the program lists its commands.
#ifndef BASELINES_H
#define BASELINES_H

#include <stddef.h>
#include <stdint.h>
#include <stdio.h>

// A Result is what a command prints: the seconds of its steps, and a value to hold against epigpu's. Like epigpu's, the
// seconds leave out placing the first cases of a run, and clearing up after it.
typedef struct {
    double seconds;
    double value;
} Result;

// These are the commands. Each takes the arguments that the table in main.c names.
Result greenbergHastings(char **arguments);
Result latticeSIR(char **arguments);
Result latticeSIRS(char **arguments);
Result networkSEIR(char **arguments);
Result contactSIR(char **arguments);
Result mixedSIS(char **arguments);
Result mixedSIR(char **arguments);
Result odeSIRS(char **arguments);
Result diffusionSIR(char **arguments);

// MAX_SIDE keeps the number of a lattice's cells within 32 bits.
enum { MAX_SIDE = 32768 };

// fail ends the program with a message about some subject, such as an argument.
_Noreturn void fail(const char *subject, const char *complaint);

// These end the program if they cannot do what they are asked. Memory starts as zeros.
int parseInteger(const char *word, int least, int most);
double parseRate(const char *word);
double parseProbability(const char *word);
void *allocate(size_t count, size_t size);
FILE *openFile(const char *path);

// parseThreshold reads a probability, and returns the number that a draw is below with that probability.
uint64_t parseThreshold(const char *word);

// now returns the wall-clock time in seconds.
double now(void);

// draw returns 32 random bits. It is the SplitMix64 generator, without the last step, which hardly changes these bits.
static inline uint32_t draw(void) {
    static uint64_t counter = 1;
    counter += 0x9e3779b97f4a7c15;
    uint64_t z = counter;
    z = (z ^ (z >> 30)) * 0xbf58476d1ce4e5b9;
    z = (z ^ (z >> 27)) * 0x94d049bb133111eb;
    return z >> 32;
}

// drawBelow returns a random whole number from 0 to count - 1.
static inline int drawBelow(int count) {
    return ((uint64_t)draw() * count) >> 32;
}

// drawUniform returns a random number between 0 and 1, and never either of them.
static inline double drawUniform(void) {
    return (draw() + 0.5) * 0x1p-32;
}

#endif
