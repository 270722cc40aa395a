// This file chooses a command, and has what the commands share.
#include <limits.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#ifdef __linux__
#include <sys/mman.h>
#endif

#include "baselines.h"

typedef struct {
    const char *name;
    const char *arguments;
    Result (*run)(char **arguments);
} Command;

static const Command commands[] = {
    {"gh", "SIDE STEPS CELLS", greenbergHastings},
    {"lattice", "SIDE RUNS STEPS BETA GAMMA", latticeSIR},
    {"lattice-sirs", "SIDE STEPS BETA GAMMA XI", latticeSIRS},
    {"network", "EDGES NODES RUNS STEPS BETA SIGMA GAMMA", networkSEIR},
    {"contact", "EDGES NODES RUNS CASES BETA GAMMA", contactSIR},
    {"mixed-sis", "PEOPLE CASES RUNS TIME BETA GAMMA", mixedSIS},
    {"mixed-sir", "PEOPLE CASES RUNS TIME BETA GAMMA", mixedSIR},
    {"ode", "PEOPLE CASES TIME DT BETA GAMMA XI", odeSIRS},
    {"diffusion", "SIDE STEPS DT BETA GAMMA", diffusionSIR},
};

enum { COMMANDS = sizeof commands / sizeof commands[0] };

void fail(const char *subject, const char *complaint) {
    fprintf(stderr, "baselines: %s: %s\n", subject, complaint);
    exit(2);
}

static double parseNumber(const char *word, double least, double most) {
    char *end;
    double number = strtod(word, &end);
    if (end == word || *end != '\0' || isnan(number)) {
        fail(word, "this is not a number");
    }
    if (number < least || number > most) {
        char complaint[80];
        snprintf(complaint, sizeof complaint, "this must be from %.10g to %.10g", least, most);
        fail(word, complaint);
    }
    return number;
}

int parseInteger(const char *word, int least, int most) {
    double number = parseNumber(word, least, most);
    if (number != floor(number)) {
        fail(word, "this is not a whole number");
    }
    return (int)number;
}

double parseRate(const char *word) {
    return parseNumber(word, 0, INT_MAX);
}

double parseProbability(const char *word) {
    return parseNumber(word, 0, 1);
}

uint64_t parseThreshold(const char *word) {
    return parseProbability(word) * 0x1p32;
}

void *allocate(size_t count, size_t size) {
    void *memory = calloc(count, size);
    if (memory == NULL) {
        fail("memory", "there is not enough");
    }
#ifdef MADV_HUGEPAGE
    // epigpu asks for huge pages too. Without them, a small outbreak would spend half of its time on page faults.
    const uintptr_t hugePage = 2 << 20;
    uintptr_t first = ((uintptr_t)memory + hugePage - 1) / hugePage * hugePage;
    uintptr_t end = ((uintptr_t)memory + count * size) / hugePage * hugePage;
    if (first < end) {
        madvise((void *)first, end - first, MADV_HUGEPAGE);
    }
#endif
    return memory;
}

FILE *openFile(const char *path) {
    FILE *file = fopen(path, "rb");
    if (file == NULL) {
        fail(path, "this file cannot be opened");
    }
    return file;
}

double now(void) {
#ifdef _WIN32
    // On Windows, clock counts wall-clock time.
    return (double)clock() / CLOCKS_PER_SEC;
#else
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return time.tv_sec + 1e-9 * time.tv_nsec;
#endif
}

static int countWords(const char *text) {
    int words = 1;
    for (; *text != '\0'; text++) {
        words += *text == ' ';
    }
    return words;
}

int main(int count, char **words) {
    for (int i = 0; i < COMMANDS; i++) {
        const Command *command = &commands[i];
        if (count == 2 + countWords(command->arguments) && strcmp(words[1], command->name) == 0) {
            Result result = command->run(words + 2);
            printf("%.9g %.15g\n", result.seconds, result.value);
            return 0;
        }
    }
    fputs("usage:\n", stderr);
    for (int i = 0; i < COMMANDS; i++) {
        fprintf(stderr, "  baselines %s %s\n", commands[i].name, commands[i].arguments);
    }
    return 2;
}
