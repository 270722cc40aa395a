"""Gillespie's method for SIS in a plain Python loop, with the outcomes that epigpu keeps."""

import platform
import random

from timing import report

PEOPLE, BETA, GAMMA, END, RUNS = 1000, 0.3, 0.2, 100.0, 100


def work() -> float:
    events = 0
    for _ in range(RUNS):
        time, cases, peak = 0.0, 10, 10
        while cases > 0:
            infection = BETA * cases * (PEOPLE - cases) / PEOPLE
            total = infection + GAMMA * cases
            time += random.expovariate(total)
            if time > END:
                break
            if random.random() * total < infection:
                cases += 1
                if cases > peak:
                    peak = cases
            else:
                cases -= 1
            events += 1
    return events


report(f"Python {platform.python_version()}, 1 thread", work)
