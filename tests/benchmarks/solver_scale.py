"""Several synthetic campuses solved as one problem on two threads."""

import argparse

from scheduling.exchange.problem import build_problem
from scheduling.exchange.synthetic import university
from solver.evaluate import lectures_breaking_s1_to_s4
from tests.benchmarks.solving import heading, in_seconds, peak_memory, row, set_up, timed_solve


def main(campuses, seconds):
    problem = build_problem(university(scale=campuses))
    result, placed = timed_solve(problem, seconds, threads=2)
    report = result.report
    heading("Lectures", "All placed within", "Time", "Hard violations", "Breaking S1 to S4", "Cost", "Memory")
    row(
        problem.lectures,
        in_seconds(placed),
        in_seconds(result.seconds),
        len(report.hard),
        lectures_breaking_s1_to_s4(problem, report),
        report.cost,
        peak_memory(),
    )


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--campuses", type=int, default=10)
    parser.add_argument("--seconds", type=float, default=60)
    set_up()
    main(**vars(parser.parse_args()))
