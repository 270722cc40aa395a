// These loops run on an undirected graph, and visit only the cases and their neighbors.
#include <limits.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "baselines.h"

// A Graph is in compressed sparse rows: the neighbors of node v are those from starts[v] up to starts[v + 1].
typedef struct {
    int *starts;
    int *neighbors;
} Graph;

static char *readText(const char *path, long *length) {
    FILE *file = openFile(path);
    fseek(file, 0, SEEK_END);
    *length = ftell(file);
    if (*length < 0 || *length > INT_MAX) {
        fail(path, "this is not a file of up to 2 GB");
    }
    rewind(file);
    char *text = allocate(*length + 1, 1);
    if (fread(text, 1, *length, file) != (size_t)*length) {
        fail(path, "this file cannot be read");
    }
    fclose(file);
    return text;
}

// readGraph reads a list of edges, each as the numbers of its two ends.
static Graph readGraph(const char *path, int nodes) {
    long length;
    char *text = readText(path, &length);
    // A number and the space after it take two characters at least.
    int *ends = allocate(length / 2 + 1, sizeof *ends);
    int count = 0;
    char *rest = text;
    for (;;) {
        char *after;
        long node = strtol(rest, &after, 10);
        if (after == rest) {
            break;
        }
        if (node < 0 || node >= nodes) {
            fail(path, "an edge names a node that is out of range");
        }
        ends[count] = node;
        count++;
        rest = after;
    }
    if (count % 2 != 0 || rest[strspn(rest, " \t\r\n")] != '\0') {
        fail(path, "this is not a list of pairs of numbers");
    }

    // This is a counting sort. While the neighbors are placed, starts[v + 1] moves from the start of v to its end.
    int *starts = allocate(nodes + 2, sizeof *starts);
    int *neighbors = allocate(count + 1, sizeof *neighbors);
    for (int i = 0; i < count; i++) {
        starts[ends[i] + 2]++;
    }
    for (int v = 0; v < nodes; v++) {
        starts[v + 2] += starts[v + 1];
    }
    for (int i = 0; i < count; i++) {
        int otherEnd = ends[i ^ 1];
        neighbors[starts[ends[i] + 1]] = otherEnd;
        starts[ends[i] + 1]++;
    }
    free(text);
    free(ends);
    return (Graph){.starts = starts, .neighbors = neighbors};
}

enum { MAX_NODES = 1 << 30, FIRST_LATENT_CASES = 100 };

// networkSEIR runs SEIR in steps, from 100 latent cases at random nodes. Its value is the mean final size.
Result networkSEIR(char **arguments) {
    int nodes = parseInteger(arguments[1], FIRST_LATENT_CASES, MAX_NODES);
    int runs = parseInteger(arguments[2], 1, INT_MAX);
    int steps = parseInteger(arguments[3], 0, INT_MAX);
    uint64_t beta = parseThreshold(arguments[4]);
    uint64_t sigma = parseThreshold(arguments[5]);
    uint64_t gamma = parseThreshold(arguments[6]);
    Graph graph = readGraph(arguments[0], nodes);
    const int *restrict starts = graph.starts;
    const int *restrict neighbors = graph.neighbors;
    uint8_t *restrict wasInfected = allocate(nodes, 1);
    // To avoid a branch, a node is always written past the end of a list, and the list then grows by 0 or 1.
    int *restrict cases = allocate(nodes + 1, sizeof *cases);
    int *restrict latentCases = allocate(nodes + 1, sizeof *latentCases);
    int *restrict newCases = allocate(nodes + 1, sizeof *newCases);

    double seconds = 0;
    double infections = 0;
    for (int run = 0; run < runs; run++) {
        memset(wasInfected, 0, nodes);
        int infectious = 0;
        int latent = 0;
        while (latent < FIRST_LATENT_CASES) {
            int v = drawBelow(nodes);
            latentCases[latent] = v;
            latent += !wasInfected[v];
            wasInfected[v] = 1;
        }
        infections += latent;
        double began = now();
        for (int step = 0; step < steps; step++) {
            int infected = 0;
            int kept = 0;
            for (int i = 0; i < infectious; i++) {
                int v = cases[i];
                for (int e = starts[v]; e < starts[v + 1]; e++) {
                    int isInfected = !wasInfected[neighbors[e]] & (draw() < beta);
                    wasInfected[neighbors[e]] |= isInfected;
                    newCases[infected] = neighbors[e];
                    infected += isInfected;
                }
                cases[kept] = v;
                kept += draw() >= gamma;
            }
            infectious = kept;
            kept = 0;
            for (int i = 0; i < latent; i++) {
                int v = latentCases[i];
                int becomesInfectious = draw() < sigma;
                cases[infectious] = v;
                infectious += becomesInfectious;
                latentCases[kept] = v;
                kept += !becomesInfectious;
            }
            memcpy(latentCases + kept, newCases, infected * sizeof *newCases);
            latent = kept + infected;
            infections += infected;
            if (infectious + latent == 0) {
                break;
            }
        }
        seconds += now() - began;
    }
    return (Result){.seconds = seconds, .value = infections / runs};
}

// An Infection is an event: a contact that infects a node, unless an earlier one does.
typedef struct {
    float time;
    int node;
} Infection;

// A Queue is a binary heap, with the earliest event first.
typedef struct {
    Infection *events;
    int length;
} Queue;

static inline void push(Queue *queue, Infection event) {
    int at = queue->length;
    queue->length++;
    while (at > 0 && queue->events[(at - 1) / 2].time > event.time) {
        queue->events[at] = queue->events[(at - 1) / 2];
        at = (at - 1) / 2;
    }
    queue->events[at] = event;
}

static inline Infection pop(Queue *queue) {
    Infection *events = queue->events;
    Infection earliest = events[0];
    queue->length--;
    Infection last = events[queue->length];
    int at = 0;
    for (int child = 1; child < queue->length; child = 2 * at + 1) {
        child += events[child + 1].time < events[child].time;
        if (last.time <= events[child].time) {
            break;
        }
        events[at] = events[child];
        at = child;
    }
    events[at] = last;
    return earliest;
}

// contactSIR runs SIR in continuous time by a next-reaction method, from cases at random nodes. Each edge transmits at
// the rate beta. Only infections are queued, since a case's recovery is drawn when it is infected. The value is the
// mean final size.
Result contactSIR(char **arguments) {
    int nodes = parseInteger(arguments[1], 1, MAX_NODES);
    int runs = parseInteger(arguments[2], 1, INT_MAX);
    int firstCases = parseInteger(arguments[3], 1, nodes);
    float beta = parseRate(arguments[4]);
    float gamma = parseRate(arguments[5]);
    Graph graph = readGraph(arguments[0], nodes);
    // infectionTimes has the earliest infection that is queued for each node, or -1 once that has happened.
    float *infectionTimes = allocate(nodes, sizeof *infectionTimes);
    Queue queue = {.events = allocate((size_t)graph.starts[nodes] + firstCases, sizeof(Infection))};
    int *everyone = allocate(nodes, sizeof *everyone);
    for (int v = 0; v < nodes; v++) {
        infectionTimes[v] = INFINITY;
    }

    double seconds = 0;
    double infections = 0;
    for (int run = 0; run < runs; run++) {
        int size = 0;
        while (queue.length < firstCases) {
            int v = drawBelow(nodes);
            if (infectionTimes[v] > 0) {
                infectionTimes[v] = 0;
                push(&queue, (Infection){.time = 0, .node = v});
            }
        }
        double began = now();
        while (queue.length > 0) {
            Infection event = pop(&queue);
            if (infectionTimes[event.node] < 0) {
                continue;
            }
            infectionTimes[event.node] = -1;
            everyone[size] = event.node;
            size++;
            // A contact comes before the recovery if its uniform number is above exp(-beta * the infectious period).
            // So only those contacts need a logarithm.
            float escape = powf(drawUniform(), beta / gamma);
            for (int e = graph.starts[event.node]; e < graph.starts[event.node + 1]; e++) {
                int neighbor = graph.neighbors[e];
                float uniform = drawUniform();
                if ((uniform > escape) & (infectionTimes[neighbor] > 0)) {
                    float time = event.time - logf(uniform) / beta;
                    if (time < infectionTimes[neighbor]) {
                        infectionTimes[neighbor] = time;
                        push(&queue, (Infection){.time = time, .node = neighbor});
                    }
                }
            }
        }
        seconds += now() - began;
        for (int i = 0; i < size; i++) {
            infectionTimes[everyone[i]] = INFINITY;
        }
        infections += size;
    }
    return (Result){.seconds = seconds, .value = infections / runs};
}
