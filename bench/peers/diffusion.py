"""SIR reaction-diffusion as a NumPy stencil in float32, with no temporary arrays. Argument: the side."""

import numpy as np
import numpy.typing as npt

from timing import ARGUMENTS, report

Shares = npt.NDArray[np.float32]
STEPS, DT = 20, np.float32(0.05)
side = int(ARGUMENTS[0])
i: Shares = (np.random.default_rng(1).random((side + 2, side + 2)) < 0.01).astype(np.float32)
s: Shares = 1 - i
r, change, infections, recoveries = (np.zeros((side, side), np.float32) for _ in range(4))


def spread(shares: Shares) -> None:
    shares[0], shares[-1], shares[:, 0], shares[:, -1] = shares[-2], shares[1], shares[:, -2], shares[:, 1]
    np.add(shares[:-2, 1:-1], shares[2:, 1:-1], out=change)
    np.add(change, shares[1:-1, :-2], out=change)
    np.add(change, shares[1:-1, 2:], out=change)
    np.multiply(change, DT, out=change)
    shares[1:-1, 1:-1] *= 1 - 4 * DT
    shares[1:-1, 1:-1] += change


def work() -> float:
    for _ in range(STEPS):
        np.multiply(s[1:-1, 1:-1], i[1:-1, 1:-1], out=infections)
        np.multiply(infections, DT, out=infections)
        np.multiply(i[1:-1, 1:-1], DT * np.float32(0.2), out=recoveries)
        spread(s)
        spread(i)
        s[1:-1, 1:-1] -= infections
        i[1:-1, 1:-1] += infections
        i[1:-1, 1:-1] -= recoveries
        np.add(r, recoveries, out=r)
    return STEPS * side * side


report(f"NumPy {np.__version__}, 1 thread", work)
