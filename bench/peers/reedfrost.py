"""Reed-Frost at N = 500 and p = 0.0045, vectorized over runs, dropping those that end. Argument: the runs."""

import numpy as np
from timing import ARGUMENTS, report

runs = int(ARGUMENTS[0])
generator = np.random.default_rng(1)


def work() -> float:
    susceptibles, cases = np.full(runs, 499), np.ones(runs, dtype=np.int64)
    sizes = np.zeros(501, dtype=np.int64)
    while cases.size:
        cases = generator.binomial(susceptibles, 1 - (1 - 0.0045) ** cases)
        susceptibles -= cases
        going = cases > 0
        sizes += np.bincount(500 - susceptibles[~going], minlength=501)
        susceptibles, cases = susceptibles[going], cases[going]
    return float(sizes.sum())


report(f"NumPy {np.__version__}, 1 thread", work)
