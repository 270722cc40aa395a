// This loop solves the reaction-diffusion equations of SIR on a square torus, by the forward Euler method with the
// five-point Laplacian. The susceptible and the infectious diffuse with the coefficient 1, and the recovered stay.
#include <limits.h>

#include "baselines.h"

// A Step has the time step, and the rates multiplied by it.
typedef struct {
    float dt;
    float infection;
    float recovery;
} Step;

// A layer of shares has a margin of one cell, into which wrapLayer copies the opposite edges.
static void wrapLayer(int side, float *layer) {
    size_t pitch = side + 2;
    for (int i = 1; i <= side; i++) {
        layer[i] = layer[side * pitch + i];
        layer[(side + 1) * pitch + i] = layer[pitch + i];
        layer[i * pitch] = layer[i * pitch + side];
        layer[i * pitch + side + 1] = layer[i * pitch + 1];
    }
}

static float *newLayer(int side, float share) {
    size_t cells = (size_t)(side + 2) * (side + 2);
    // Through a volatile pointer even zeros are written, so the system hands over the memory before the clock starts.
    volatile float *layer = allocate(cells, sizeof *layer);
    for (size_t i = 0; i < cells; i++) {
        layer[i] = share;
    }
    return (float *)layer;
}

static inline float laplacian(const float *cell, ptrdiff_t pitch) {
    return (cell[-1] + cell[1]) + (cell[-pitch] + cell[pitch]) - 4 * cell[0];
}

// flushed keeps a share clear of the subnormal numbers, on which processors are slow.
static inline float flushed(float share) {
    return share < 1e-30f ? 0 : share;
}

static void stepRow(int side, Step step, const float *restrict susceptible, const float *restrict infectious,
                    float *restrict recovered, float *restrict nextSusceptible, float *restrict nextInfectious) {
    ptrdiff_t pitch = side + 2;
    for (int x = 1; x <= side; x++) {
        float infections = step.infection * susceptible[x] * infectious[x];
        float recoveries = step.recovery * infectious[x];
        float s = susceptible[x] + step.dt * laplacian(susceptible + x, pitch);
        float i = infectious[x] + step.dt * laplacian(infectious + x, pitch);
        nextSusceptible[x] = flushed(s - infections);
        nextInfectious[x] = flushed(i + infections - recoveries);
        recovered[x] += recoveries;
    }
}

static void swap(float **a, float **b) {
    float *first = *a;
    *a = *b;
    *b = first;
}

// diffusionSIR starts with the middle cell infectious. Its value is the sum of the recovered shares at the end.
Result diffusionSIR(char **arguments) {
    int side = parseInteger(arguments[0], 1, MAX_SIDE);
    int steps = parseInteger(arguments[1], 0, INT_MAX);
    double dt = parseRate(arguments[2]);
    Step step = {.dt = dt, .infection = dt * parseRate(arguments[3]), .recovery = dt * parseRate(arguments[4])};
    size_t pitch = side + 2;
    float *susceptible = newLayer(side, 1);
    float *infectious = newLayer(side, 0);
    float *recovered = newLayer(side, 0);
    float *nextSusceptible = newLayer(side, 0);
    float *nextInfectious = newLayer(side, 0);
    size_t middle = (side / 2 + 1) * (pitch + 1);
    susceptible[middle] = 0;
    infectious[middle] = 1;

    double began = now();
    for (int i = 0; i < steps; i++) {
        wrapLayer(side, susceptible);
        wrapLayer(side, infectious);
        for (int y = 1; y <= side; y++) {
            size_t row = y * pitch;
            stepRow(side, step, susceptible + row, infectious + row, recovered + row, nextSusceptible + row,
                    nextInfectious + row);
        }
        swap(&susceptible, &nextSusceptible);
        swap(&infectious, &nextInfectious);
    }
    double seconds = now() - began;
    double sum = 0;
    for (size_t i = 0; i < pitch * pitch; i++) {
        sum += recovered[i];
    }
    return (Result){.seconds = seconds, .value = sum};
}
