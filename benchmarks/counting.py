"""Rainflow counting beside two other packages, and a year of simulated traffic. Prints the tables of the manual."""

import resource
import subprocess
import sys
from collections.abc import Callable
from time import perf_counter

import numpy as np

from boxgirder.postproc.fatigue import rainflow, simulate_lambda

SAMPLES = 10_000_000
LINES = {
    "A triangle 150 m long": ([0, 75e3, 150e3], [0, 1, 0]),
    "A wave of three lobes, 11 m long": (np.linspace(0, 11250, 91), np.sinc(np.linspace(-2, 2, 91))),
}


def seconds(work: Callable[[], object]) -> float:
    start = perf_counter()
    work()
    return perf_counter() - start


def count(history: np.ndarray) -> list[float]:
    import fatpack
    import rainflow as other

    listed = history.tolist()
    return [
        seconds(lambda: rainflow(history)),
        # So many classes that none of the history's turns is lost.
        seconds(lambda: fatpack.find_rainflow_ranges(history, k=2**24)),
        seconds(lambda: list(other.extract_cycles(listed))),
    ]


def main() -> None:
    if sys.argv[1:]:
        took = seconds(lambda: simulate_lambda(*LINES[sys.argv[1]], lorries=2_000_000))
        print(f"| {sys.argv[1]} | {took:.0f} | {resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e6:.2f} |")
        return
    print("| Two million lorries on | Seconds | Peak memory, GB |\n|---|---|---|", flush=True)
    for name in LINES:
        subprocess.run([sys.executable, __file__, name], check=True)
    noise = np.random.default_rng(0).normal(size=SAMPLES)
    print(
        "\n| Ten million samples of | Ours, s | fatpack, times as long | rainflow, times as long |\n|---|---|---|---|"
    )
    for name, history in (
        ("White noise", noise),
        ("A random walk", noise.cumsum()),
        ("Smoothed noise", np.convolve(noise, np.hanning(50), "same")),
    ):
        ours, *others = count(history)
        print(f"| {name} | {ours:.2f} | {' | '.join(f'{theirs / ours:.1f}' for theirs in others)} |", flush=True)


if __name__ == "__main__":
    main()
