// These loops run in a well-mixed population, where infections occur at the rate beta S I / N.
#include <limits.h>
#include <math.h>

#include "baselines.h"

// gillespie is Gillespie's direct method. Its value is the mean final size.
static inline Result gillespie(char **arguments, int recoveredAreSusceptible) {
    int people = parseInteger(arguments[0], 1, INT_MAX);
    int firstCases = parseInteger(arguments[1], 1, people);
    int runs = parseInteger(arguments[2], 1, INT_MAX);
    double end = parseRate(arguments[3]);
    double betaPerPerson = parseRate(arguments[4]) / people;
    double gamma = parseRate(arguments[5]);

    double began = now();
    int64_t infections = 0;
    for (int run = 0; run < runs; run++) {
        int susceptible = people - firstCases;
        int infectious = firstCases;
        double time = 0;
        infections += firstCases;
        while (infectious > 0) {
            // These two rates are for one case.
            double infectionRate = betaPerPerson * susceptible;
            double eventRate = infectionRate + gamma;
            time -= logf(drawUniform()) / (eventRate * infectious);
            if (time > end) {
                break;
            }
            // The choice of event is arithmetic, since a branch on it could not be predicted.
            int isInfection = drawUniform() * eventRate < infectionRate;
            int isRecovery = !isInfection;
            infectious += isInfection - isRecovery;
            susceptible += recoveredAreSusceptible * isRecovery - isInfection;
            infections += isInfection;
        }
    }
    return (Result){.seconds = now() - began, .value = (double)infections / runs};
}

Result mixedSIS(char **arguments) {
    return gillespie(arguments, 1);
}

Result mixedSIR(char **arguments) {
    return gillespie(arguments, 0);
}

// Shares are the fractions of the people who are susceptible and infectious, or their derivatives.
typedef struct {
    double susceptible;
    double infectious;
} Shares;

typedef struct {
    double beta;
    double gamma;
    double xi;
} Rates;

static inline Shares derivatives(Rates rates, Shares at) {
    double infection = rates.beta * at.susceptible * at.infectious;
    double recovered = 1 - at.susceptible - at.infectious;
    return (Shares){
        .susceptible = rates.xi * recovered - infection,
        .infectious = infection - rates.gamma * at.infectious,
    };
}

static inline Shares moved(Shares from, double time, Shares slope) {
    return (Shares){
        .susceptible = from.susceptible + time * slope.susceptible,
        .infectious = from.infectious + time * slope.infectious,
    };
}

// odeSIRS solves the equations of SIRS by the classical Runge-Kutta method, with a fixed time step. Its value is the
// number recovered at the end.
Result odeSIRS(char **arguments) {
    int people = parseInteger(arguments[0], 1, INT_MAX);
    int firstCases = parseInteger(arguments[1], 1, people);
    double end = parseRate(arguments[2]);
    double dt = parseRate(arguments[3]);
    Rates rates = {.beta = parseRate(arguments[4]), .gamma = parseRate(arguments[5]), .xi = parseRate(arguments[6])};
    if (!(end / dt <= INT_MAX)) {
        fail(arguments[3], "this time step is too short");
    }
    long steps = lround(end / dt);

    double began = now();
    double firstShare = (double)firstCases / people;
    Shares shares = {.susceptible = 1 - firstShare, .infectious = firstShare};
    for (long step = 0; step < steps; step++) {
        Shares k1 = derivatives(rates, shares);
        Shares k2 = derivatives(rates, moved(shares, dt / 2, k1));
        Shares k3 = derivatives(rates, moved(shares, dt / 2, k2));
        Shares k4 = derivatives(rates, moved(shares, dt, k3));
        shares = moved(shares, dt / 6, k1);
        shares = moved(shares, dt / 3, k2);
        shares = moved(shares, dt / 3, k3);
        shares = moved(shares, dt / 6, k4);
    }
    // A volatile value keeps the compiler from moving the loop past the clock.
    volatile double recovered = people * (1 - shares.susceptible - shares.infectious);
    double seconds = now() - began;
    return (Result){.seconds = seconds, .value = recovered};
}
