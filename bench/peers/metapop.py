"""Stochastic SIR in cities, in steps of a day, vectorized over cities, links and runs.

Arguments: a table of links (from, to, probability a day), a list of populations, the first city, the days and the
runs. The result is the mean final size.

A city's travelers are a multinomial draw: one binomial call for the first links of all cities, one for the
second links, and so on.
"""

import numpy as np

from timing import ARGUMENTS, report

BETA, GAMMA, FIRST_CASES = 0.5, 0.25, 10
links = np.loadtxt(ARGUMENTS[0])
people = np.loadtxt(ARGUMENTS[1]).astype(np.int64)
first_city, days, runs = map(int, ARGUMENTS[2:])

links = links[np.lexsort((links[:, 2], links[:, 0]))]
origin = links[:, 0].astype(np.int64)
destination = links[:, 1].astype(np.int64)
probability = links[:, 2]
first_link = np.searchsorted(origin, origin)
rank = np.arange(len(origin)) - first_link
passed = np.cumsum(probability) - probability
given_no_earlier = probability / (1 - (passed - passed[first_link]))
# The links of one rank make a round, in which no city sends travelers twice.
by_round = [np.flatnonzero(rank == k) for k in range(rank.max() + 1)]
rounds = [(origin[chosen], given_no_earlier[chosen, None, None]) for chosen in by_round]
arrive_at = destination[np.concatenate(by_round)]
by_destination = np.argsort(arrive_at)
reached, first_arrival = np.unique(arrive_at[by_destination], return_index=True)
# SFC64 is the fastest of NumPy's generators.
generator = np.random.Generator(np.random.SFC64(1))


def work() -> float:
    counts = np.zeros((len(people), 3, runs), np.int64)
    susceptible, infectious, recovered = counts[:, 0], counts[:, 1], counts[:, 2]
    susceptible += people[:, None]
    susceptible[first_city] -= FIRST_CASES
    infectious[first_city] += FIRST_CASES
    for _ in range(days):
        force = BETA * infectious / np.maximum(counts.sum(1), 1)
        infections = generator.binomial(susceptible, -np.expm1(-force))
        recoveries = generator.binomial(infectious, -np.expm1(-GAMMA))
        susceptible -= infections
        infectious += infections - recoveries
        recovered += recoveries
        travelers = []
        for cities, share in rounds:
            staying = counts[cities]
            travelers.append(generator.binomial(staying, share))
            counts[cities] = staying - travelers[-1]
        counts[reached] += np.add.reduceat(np.concatenate(travelers)[by_destination], first_arrival)
    return float(people.sum() - susceptible.sum() / runs)


report(work)
