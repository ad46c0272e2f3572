"""Rainflow counting beside two other packages, and a year of simulated traffic. Prints the tables of the manual."""

import resource
import subprocess
import sys
from collections.abc import Callable
from time import perf_counter

import numpy as np

from boxgirder.postproc.fatigue import rainflow, simulate_lambda

SAMPLE_COUNT = 10_000_000
LORRY_COUNT = 2_000_000
# The x in mm and the ordinates of each influence line.
LINE_BY_NAME = {
    "A triangle 150 m long": ([0, 75e3, 150e3], [0, 1, 0]),
    "A wave of three lobes, 11 m long": (np.linspace(0, 11250, 91), np.sinc(np.linspace(-2, 2, 91))),
}
# fatpack sorts stresses into classes. With so many, none of a history's peaks and valleys is lost.
FATPACK_CLASSES = 2**24


def seconds_of(work: Callable[[], object]) -> float:
    """The time that one call takes."""
    start = perf_counter()
    work()
    return perf_counter() - start


def print_simulation_row(line_name: str) -> None:
    """Simulate a year of lorries on one influence line, and print the time and this process's peak memory."""
    x, ordinates = LINE_BY_NAME[line_name]
    seconds = seconds_of(lambda: simulate_lambda(x, ordinates, lorries=LORRY_COUNT))
    peak_gigabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e6
    print(f"| {line_name} | {seconds:.0f} | {peak_gigabytes:.2f} |")


def print_counting_row(history_name: str, history: np.ndarray) -> None:
    """Count one history with each package. Print our time, and how many times as long the others take."""
    import fatpack
    import rainflow as rainflow_package

    history_as_list = history.tolist()
    our_seconds = seconds_of(lambda: rainflow(history))
    fatpack_seconds = seconds_of(lambda: fatpack.find_rainflow_ranges(history, k=FATPACK_CLASSES))
    rainflow_seconds = seconds_of(lambda: list(rainflow_package.extract_cycles(history_as_list)))
    ratios = f"{fatpack_seconds / our_seconds:.1f} | {rainflow_seconds / our_seconds:.1f}"
    print(f"| {history_name} | {our_seconds:.2f} | {ratios} |", flush=True)


def main() -> None:
    """Print both tables. Given the name of an influence line, print only its row."""
    if len(sys.argv) > 1:
        print_simulation_row(sys.argv[1])
        return

    print("| Two million lorries on | Seconds | Peak memory, GB |")
    print("|---|---|---|", flush=True)
    for line_name in LINE_BY_NAME:
        # Each line has a process of its own, so that the peak memory is its own too.
        subprocess.run([sys.executable, __file__, line_name], check=True)

    noise = np.random.default_rng(0).normal(size=SAMPLE_COUNT)
    print("\n| Ten million samples of | Ours, s | fatpack, times as long | rainflow, times as long |")
    print("|---|---|---|---|")
    print_counting_row("White noise", noise)
    print_counting_row("A random walk", noise.cumsum())
    print_counting_row("Smoothed noise", np.convolve(noise, np.hanning(50), "same"))


if __name__ == "__main__":
    main()
