"""Timing for the benchmarks. Each bench_*.py has a run() that yields Results."""

import math
import os
import subprocess
import sys
import time
from dataclasses import dataclass

from tests.real_data import CHECKOUT

TURN_S = 0.05
CONTENDER = 1.5


@dataclass(frozen=True)
class Result:
    """One figure, its goal if it has one, and the timings behind it."""

    name: str
    value: float
    unit: str = "times"
    at_least: float | None = None
    at_most: float | None = None
    detail: str = ""

    @property
    def met(self):
        too_low = self.at_least is not None and self.value < self.at_least
        too_high = self.at_most is not None and self.value > self.at_most
        return not (too_low or too_high)


def turn(function):
    """Return the shortest time, in s, of as many calls as fill a turn: at least one."""
    times = []
    while sum(times) < TURN_S:
        start = time.perf_counter()
        function()
        times.append(time.perf_counter() - start)
    return min(times)


def best_times(*functions, rounds=5):
    """Return each function's shortest time, in s. They take turns."""
    turns = [[turn(function) for function in functions] for _ in range(rounds)]
    return [min(own) for own in zip(*turns, strict=True)]


def duration(seconds):
    return f"{seconds:.3g} s" if seconds >= 1 else f"{seconds * 1e3:.3g} ms"


def speedup(name, ours, peers, at_least=None, rounds=5):
    """Return how many times faster `ours` is than the fastest of the named `peers`."""
    own, best = math.inf, dict.fromkeys(peers, math.inf)
    for done in range(rounds):
        own = min(own, turn(ours))
        # After two turns, a peer that is far behind the others is not timed again.
        cutoff = CONTENDER * min(best.values()) if done >= 2 else math.inf
        best = {who: min(s, turn(peers[who])) for who, s in best.items() if s <= cutoff}
    who = min(best, key=best.get)
    detail = f"{duration(own)}; {who} {duration(best[who])}"
    return Result(name, best[who] / own, "times as fast", at_least, detail=detail)


def second_thread(name, job, rounds):
    """Return the gain from calling `job` with two workers in place of one."""
    one, two = best_times(lambda: job(1), lambda: job(2), rounds=rounds)
    detail = f"{duration(one)}, then {duration(two)}"
    return Result(f"{name}, on a second thread", one / two, "times as fast", 1.7, detail=detail)


def share(name, seconds, other_seconds, at_most=None):
    """Return one time over another."""
    detail = f"{duration(seconds)} against {duration(other_seconds)}"
    return Result(name, seconds / other_seconds, "times as long", at_most=at_most, detail=detail)


def output_of(code, *flags, cwd=CHECKOUT, **variables):
    """Return what `code` prints in a new Python. That keeps bytecode, as an installation has."""
    env = os.environ | {"PYTHONDONTWRITEBYTECODE": ""} | variables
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


def seconds_and_peak_mb(function, *arguments):
    """Return the seconds that a function reports in a new process, and that one's peak memory."""
    code = f"import {function.__module__} as m; print(m.{function.__name__}(*{arguments!r}))"
    printed, peak = printed_and_peak_mb(code)
    return float(printed), peak


def peak_memory_mb(code):
    return printed_and_peak_mb(code)[1]
