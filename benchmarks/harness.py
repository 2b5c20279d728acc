"""Timing and reporting for the benchmarks. Each bench_*.py has a run() that yields Results."""

import subprocess
import sys
import time
from dataclasses import dataclass

from tests.real_data import CHECKOUT


@dataclass(frozen=True)
class Result:
    """One figure, its goal if it has one, and the timings behind it."""

    name: str
    value: float
    unit: str = "x"
    at_least: float | None = None
    at_most: float | None = None
    detail: str = ""

    @property
    def met(self):
        too_low = self.at_least is not None and self.value < self.at_least
        too_high = self.at_most is not None and self.value > self.at_most
        return not (too_low or too_high)

    def __str__(self):
        bounds = (("at least", self.at_least), ("at most", self.at_most))
        goal = ", ".join(f"{word} {bound:g}" for word, bound in bounds if bound is not None)
        verdict = "" if self.met else " MISSED"
        return f"| {self.name} | {self.value:.3g} {self.unit} | {goal}{verdict} | {self.detail} |"


def best_times(*functions, rounds=5):
    """Return each function's shortest time, in s. They take turns, after one call to warm up."""
    best = [float("inf")] * len(functions)
    for round_number in range(rounds + 1):
        for index, function in enumerate(functions):
            start = time.perf_counter()
            function()
            if round_number:
                best[index] = min(best[index], time.perf_counter() - start)
    return best


def duration(seconds):
    return f"{seconds:.3g} s" if seconds >= 1 else f"{seconds * 1e3:.3g} ms"


def speedup(name, ours, peers, at_least=None, rounds=5):
    """Return how many times faster `ours` is than the fastest of the named `peers`."""
    own, *others = best_times(ours, *peers.values(), rounds=rounds)
    timings = [("pygmsim", own), *zip(peers, others, strict=True)]
    detail = "; ".join(f"{who} {duration(seconds)}" for who, seconds in timings)
    return Result(name, min(others) / own, at_least=at_least, detail=detail)


def share(name, seconds, other_seconds, at_most):
    """Return one time over another."""
    detail = f"{duration(seconds)} against {duration(other_seconds)}"
    return Result(name, seconds / other_seconds, at_most=at_most, detail=detail)


def output_of(code, *flags, cwd=CHECKOUT, env=None):
    """Return what a new Python process prints when it runs `code`."""
    command = [sys.executable, *flags, "-c", code]
    done = subprocess.run(command, cwd=cwd, env=env, text=True, capture_output=True, check=False)
    if done.returncode:
        raise RuntimeError(done.stderr)
    return done.stdout


def printed_and_peak_mb(code):
    """Return what `code` prints in a new process, and that one's peak memory. Linux only."""
    report = "\nprint(open('/proc/self/status').read().split('VmHWM:')[1].split()[0])"
    *printed, peak = output_of(code + report).splitlines()
    return "\n".join(printed), int(peak) * 1024 / 1e6


def peak_memory_mb(code):
    return printed_and_peak_mb(code)[1]
