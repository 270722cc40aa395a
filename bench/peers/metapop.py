"""A year of stochastic SIR in cities, vectorized over cities and links.

Arguments: a table of links (from, to, chance a day), a list of populations, and the first city.
A city's travelers are a multinomial draw: one binomial call for the first links of all cities, one for the
second links, and so on.
"""

import numpy as np

from timing import ARGUMENTS, report

links, people = np.loadtxt(ARGUMENTS[0]), np.loadtxt(ARGUMENTS[1]).astype(np.int64)
links = links[np.lexsort((links[:, 2], links[:, 0]))]
origin, destination, chance = links[:, 0].astype(np.int64), links[:, 1].astype(np.int64), links[:, 2]
first = np.searchsorted(origin, origin)
rank, passed = np.arange(len(origin)) - first, np.cumsum(chance) - chance
given_no_earlier = chance / (1 - (passed - passed[first]))
rounds = [(origin[rank == k], destination[rank == k], given_no_earlier[rank == k]) for k in range(rank.max() + 1)]
arrive_at = np.concatenate([to for _, to, _ in rounds])
generator = np.random.default_rng(1)


def work() -> float:
    counts = np.zeros((3, len(people)), np.int64)
    counts[0] = people
    counts[:2, int(ARGUMENTS[2])] += (-10, 10)
    for _ in range(365):
        infected = generator.binomial(counts[0], -np.expm1(-0.5 * counts[1] / np.maximum(counts.sum(0), 1)))
        recovered = generator.binomial(counts[1], -np.expm1(-0.25))
        counts += (-infected, infected - recovered, recovered)
        travelers = []
        for cities, _, share in rounds:
            travelers.append(generator.binomial(counts[:, cities], share))
            counts[:, cities] -= travelers[-1]
        for row, moved in zip(counts, np.concatenate(travelers, axis=1)):
            row += np.bincount(arrive_at, moved, len(people)).astype(np.int64)
    return 1.0


report(f"NumPy {np.__version__}, 1 thread", work)
