"""What the solver's benchmarks share."""

import os
import resource
import sys

import django

from solver.solve import Stop, solve


def set_up():
    """Reading a term's files needs Django for its messages, but no database."""
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "tests.settings")
    django.setup()


def heading(*names):
    print()
    row(*names)
    row(*["---"] * len(names))


def row(*cells):
    print("|", " | ".join(f"{c:,}" if isinstance(c, int) else str(c) for c in cells), "|", flush=True)


def is_complete(report):
    return not report.hard and not report.unplaced


def timed_solve(problem, seconds, seed=1, start=None, **options):
    """The result, and the time of the first report with everything placed (None if there was none)."""
    complete = []

    def hear(progress):
        if not progress.unplaced:
            complete.append(progress.seconds)

    result = solve(problem, Stop(seconds=seconds), seed, start, hear, **options)
    return result, min(complete, default=None)


def in_seconds(value):
    return "never" if value is None else f"{value:.1f} s"


def peak_memory():
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (1 if sys.platform == "darwin" else 1024)
    return f"{peak / 1e6:.0f} MB"
