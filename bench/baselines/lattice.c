// These loops run on a square torus, where a cell has four neighbors.
#include <limits.h>
#include <math.h>
#include <string.h>

#include "baselines.h"

// The dense loops keep a byte a cell, in rows that the compiler turns into vector code. A row has a spare cell at each
// end, into which wrapRow copies the cell of the other end.
static void wrapRow(int side, uint8_t *row) {
    row[0] = row[side];
    row[side + 1] = row[1];
}

static size_t countCells(int side, const uint8_t *cells, uint8_t state) {
    size_t pitch = side + 2;
    size_t count = 0;
    for (int y = 0; y < side; y++) {
        for (int x = 1; x <= side; x++) {
            count += cells[y * pitch + x] == state;
        }
    }
    return count;
}

// In the automaton, state 0 is susceptible, the next 5 are infectious, and the last 3 are immune.
enum { INFECTIOUS_STAGES = 5, LAST_STAGE = 8 };

static inline uint8_t isInfectiousStage(uint8_t state) {
    return (uint8_t)(state - 1) < INFECTIOUS_STAGES;
}

static void stepAutomatonRow(int side, const uint8_t *restrict above, const uint8_t *restrict row,
                             const uint8_t *restrict below, uint8_t *restrict next) {
    for (int x = 1; x <= side; x++) {
        uint8_t vertical = isInfectiousStage(above[x]) | isInfectiousStage(below[x]);
        uint8_t exposed = vertical | isInfectiousStage(row[x - 1]) | isInfectiousStage(row[x + 1]);
        uint8_t older = row[x] == LAST_STAGE ? 0 : row[x] + 1;
        next[x] = row[x] ? older : exposed;
    }
}

// readCells reads a file with a byte for each cell, row by row.
static uint8_t *readCells(const char *path, int side) {
    size_t pitch = side + 2;
    uint8_t *cells = allocate(side, pitch);
    FILE *file = openFile(path);
    for (int y = 0; y < side; y++) {
        if (fread(cells + y * pitch + 1, side, 1, file) != 1) {
            fail(path, "this file has too few cells");
        }
    }
    if (fgetc(file) != EOF) {
        fail(path, "this file has too many cells");
    }
    fclose(file);
    return cells;
}

// greenbergHastings steps the automaton from the cells of a file. Its value is the number of susceptibles at the end.
Result greenbergHastings(char **arguments) {
    int side = parseInteger(arguments[0], 1, MAX_SIDE);
    int steps = parseInteger(arguments[1], 0, INT_MAX);
    size_t pitch = side + 2;
    uint8_t *cells = readCells(arguments[2], side);
    uint8_t *next = allocate(side, pitch);
    // The copy makes the system hand over the memory before the clock starts.
    memcpy(next, cells, side * pitch);

    double began = now();
    for (int step = 0; step < steps; step++) {
        for (int y = 0; y < side; y++) {
            uint8_t *row = cells + y * pitch;
            const uint8_t *above = cells + (y + side - 1) % side * pitch;
            const uint8_t *below = cells + (y + 1) % side * pitch;
            wrapRow(side, row);
            stepAutomatonRow(side, above, row, below, next + y * pitch);
        }
        uint8_t *previous = cells;
        cells = next;
        next = previous;
    }
    double seconds = now() - began;
    return (Result){.seconds = seconds, .value = countCells(side, cells, 0)};
}

// latticeSIR runs SIR from one case in the middle, and visits only the cases. Its value is the mean final size.
Result latticeSIR(char **arguments) {
    uint32_t side = parseInteger(arguments[0], 1, MAX_SIDE);
    int runs = parseInteger(arguments[1], 1, INT_MAX);
    int steps = parseInteger(arguments[2], 0, INT_MAX);
    uint64_t beta = parseThreshold(arguments[3]);
    uint64_t gamma = parseThreshold(arguments[4]);
    // With a side that is a power of two, masks wrap the coordinates.
    uint32_t columnMask = side - 1;
    uint32_t cellMask = side * side - 1;
    if ((side & columnMask) != 0) {
        fail(arguments[0], "the side must be a power of two");
    }
    size_t cells = (size_t)side * side;
    uint8_t *wasInfected = allocate(cells, 1);
    // The list cases has those who are infectious, and everyone has all who were infected in this run. To avoid a
    // branch, a cell is always written past the end of a list, and the list then grows by 0 or 1.
    uint32_t *cases = allocate(cells + 1, sizeof *cases);
    uint32_t *everyone = allocate(cells + 1, sizeof *everyone);

    double seconds = 0;
    double infections = 0;
    for (int run = 0; run < runs; run++) {
        uint32_t middle = side / 2 * side + side / 2;
        wasInfected[middle] = 1;
        cases[0] = middle;
        everyone[0] = middle;
        size_t infectious = 1;
        size_t size = 1;
        double began = now();
        for (int step = 0; step < steps; step++) {
            size_t kept = 0;
            size_t sizeBefore = size;
            for (size_t i = 0; i < infectious; i++) {
                uint32_t cell = cases[i];
                uint32_t row = cell & ~columnMask;
                uint32_t neighbors[] = {
                    row | ((cell + 1) & columnMask),
                    row | ((cell - 1) & columnMask),
                    (cell + side) & cellMask,
                    (cell - side) & cellMask,
                };
                for (int n = 0; n < 4; n++) {
                    int isInfected = !wasInfected[neighbors[n]] & (draw() < beta);
                    wasInfected[neighbors[n]] |= isInfected;
                    everyone[size] = neighbors[n];
                    size += isInfected;
                }
                cases[kept] = cell;
                kept += draw() >= gamma;
            }
            size_t newCases = size - sizeBefore;
            memcpy(cases + kept, everyone + sizeBefore, newCases * sizeof *cases);
            infectious = kept + newCases;
            if (infectious == 0) {
                break;
            }
        }
        seconds += now() - began;
        for (size_t i = 0; i < size; i++) {
            wasInfected[everyone[i]] = 0;
        }
        infections += size;
    }
    return (Result){.seconds = seconds, .value = infections / runs};
}

enum { SUSCEPTIBLE, INFECTIOUS, RECOVERED };

// Thresholds are the probabilities of leaving each state of SIRS, in units of 2^-15.
typedef struct {
    // infection goes by the number of infectious neighbors.
    uint16_t infection[5];
    uint16_t recovery;
    uint16_t waning;
} Thresholds;

static uint16_t toThreshold(double probability) {
    return lround(probability * 0x1p15);
}

// onlyIf returns a threshold if a condition holds, and otherwise 0.
static inline uint16_t onlyIf(int condition, uint16_t threshold) {
    return -condition & threshold;
}

// fillRandom hashes a counter with the finalizer of MurmurHash3, which unlike draw suits vector code.
static void fillRandom(int count, uint32_t *words) {
    uint32_t counter = draw();
    for (int i = 0; i < count; i++) {
        uint32_t z = counter + i;
        z = (z ^ (z >> 16)) * 0x85ebca6b;
        z = (z ^ (z >> 13)) * 0xc2b2ae35;
        words[i] = z ^ (z >> 16);
    }
}

// stepSIRSRow takes two random bytes for each cell. It selects thresholds with masks, since a table or a branch would
// keep the compiler from making vector code.
static void stepSIRSRow(int side, Thresholds thresholds, const uint8_t *restrict random, const uint8_t *restrict above,
                        const uint8_t *restrict row, const uint8_t *restrict below, uint8_t *restrict next) {
    for (int x = 1; x <= side; x++) {
        // Only the infectious state is odd.
        uint8_t neighbors = (above[x] & 1) + (below[x] & 1) + (row[x - 1] & 1) + (row[x + 1] & 1);
        uint8_t exposures = row[x] == SUSCEPTIBLE ? neighbors : 0;
        uint16_t threshold = onlyIf(row[x] == INFECTIOUS, thresholds.recovery);
        threshold |= onlyIf(row[x] == RECOVERED, thresholds.waning);
        for (int n = 1; n <= 4; n++) {
            threshold |= onlyIf(exposures == n, thresholds.infection[n]);
        }
        uint16_t bits;
        memcpy(&bits, random + 2 * (x - 1), sizeof bits);
        uint8_t state = row[x] + ((bits >> 1) < threshold);
        next[x] = state > RECOVERED ? SUSCEPTIBLE : state;
    }
}

// latticeSIRS steps every cell, from a third of them in each state. Its value is the number infectious at the end.
Result latticeSIRS(char **arguments) {
    int side = parseInteger(arguments[0], 1, MAX_SIDE);
    int steps = parseInteger(arguments[1], 0, INT_MAX);
    double beta = parseProbability(arguments[2]);
    Thresholds thresholds = {
        .recovery = toThreshold(parseProbability(arguments[3])),
        .waning = toThreshold(parseProbability(arguments[4])),
    };
    for (int exposures = 0; exposures <= 4; exposures++) {
        thresholds.infection[exposures] = toThreshold(1 - pow(1 - beta, exposures));
    }
    size_t pitch = side + 2;
    uint8_t *cells = allocate(side, pitch);
    uint8_t *next = allocate(side, pitch);
    for (size_t i = 0; i < side * pitch; i++) {
        cells[i] = drawBelow(3);
    }
    memcpy(next, cells, side * pitch);
    int wordsInRow = (side + 1) / 2;
    uint32_t *random = allocate(wordsInRow, sizeof *random);

    double began = now();
    for (int step = 0; step < steps; step++) {
        for (int y = 0; y < side; y++) {
            uint8_t *row = cells + y * pitch;
            const uint8_t *above = cells + (y + side - 1) % side * pitch;
            const uint8_t *below = cells + (y + 1) % side * pitch;
            wrapRow(side, row);
            fillRandom(wordsInRow, random);
            stepSIRSRow(side, thresholds, (const uint8_t *)random, above, row, below, next + y * pitch);
        }
        uint8_t *previous = cells;
        cells = next;
        next = previous;
    }
    double seconds = now() - began;
    return (Result){.seconds = seconds, .value = countCells(side, cells, INFECTIOUS)};
}
