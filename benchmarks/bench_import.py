"""Importing pygmsim, against importing only the NumPy and SciPy modules that it loads."""

from .harness import output_of, share

ROUNDS = 6


def import_time(modules):
    """Return the seconds that a new Python takes over the import, without its own start."""
    timed = f"start = time.perf_counter(); import {modules}; print(time.perf_counter() - start)"
    return float(output_of(f"import time; {timed}"))


def run():
    loaded = output_of("import sys, pygmsim; print(*sys.modules)").split()
    public = [name for name in loaded if "._" not in name]
    used = ", ".join(name for name in public if name.split(".")[0] in ("numpy", "scipy"))
    rounds = [(import_time("pygmsim"), import_time(used)) for _ in range(ROUNDS)]
    ours, theirs = map(min, zip(*rounds, strict=True))
    yield share("`import pygmsim`, against the NumPy and SciPy that it loads", ours, theirs, 1.5)
