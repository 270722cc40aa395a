"""Reed-Frost, vectorized over runs, dropping those that end.

Arguments: the people, p, the first cases and the runs. The result is the mean final size.
"""

import math

import numpy as np
from timing import ARGUMENTS, report

# The arrays of a block of runs stay in the processor's cache.
BLOCK = 16384
people, first_cases, runs = int(ARGUMENTS[0]), int(ARGUMENTS[2]), int(ARGUMENTS[3])
log_escape = math.log1p(-float(ARGUMENTS[1]))
# SFC64 is the fastest of NumPy's generators.
generator = np.random.Generator(np.random.SFC64(1))


def count_spared(block: int) -> int:
    """Makes some runs, and returns how many people were never infected in all of them."""
    susceptibles = np.full(block, people - first_cases)
    cases = np.full(block, first_cases)
    spared = 0
    while cases.size:
        cases = generator.binomial(susceptibles, -np.expm1(log_escape * cases))
        susceptibles -= cases
        if not cases.all():
            going = cases > 0
            spared += int(susceptibles[~going].sum())
            susceptibles = susceptibles[going]
            cases = cases[going]
    return spared


def work() -> float:
    spared = sum(count_spared(min(BLOCK, runs - done)) for done in range(0, runs, BLOCK))
    return people - spared / runs


report(work)
