"""The case study's Tables 1 and 2 for a term: each space on its own, by both methods, on one thread."""

import argparse
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from pathlib import Path
from statistics import mean

from scheduling.exchange.reading import read_problem
from solver.evaluate import lectures_breaking_s1_to_s4
from solver.solve import Method, Stop, prepare, solve
from tests.benchmarks.solving import heading, in_seconds, row, set_up


def instance(problem, space):
    kept = [index for index, course in enumerate(problem.courses) if course.space == space]
    number = {index: new for new, index in enumerate(kept)}
    assert not problem.relations, "Parts may link spaces, and the case study has none."
    blocks = tuple(replace(b, course=number[b.course]) for b in problem.blocks if b.course in number)
    return replace(problem, courses=tuple(problem.courses[index] for index in kept), blocks=blocks)


def sizes(problem):
    spaces = {course.space for course in problem.courses}
    return (
        len(problem.courses),
        problem.lectures,
        sum(room.space in spaces for room in problem.rooms),
        len({professor for course in problem.courses for professor in course.professors}),
        len({group for course in problem.courses for group in course.groups}),
    )


def run(problem, method, seconds, seed):
    result = solve(problem, Stop(seconds=seconds), seed, threads=1, method=method)
    report = result.report
    broken = report.unplaced_lectures + lectures_breaking_s1_to_s4(problem, report)
    return report.unplaced_lectures, broken / problem.lectures, report.cost, result.seconds


def main(path, seconds, seeds, jobs):
    whole = read_problem(path)
    instances = {space: instance(whole, space) for space in sorted({c.space for c in whole.courses})}
    heading("Instance", "Courses", "Lectures", "Rooms", "Professors", "Groups")
    for name, problem in (instances | {"Total": whole}).items():
        row(name, *sizes(problem))

    for method in Method:
        prepare(method)
    heading("Instance", "Method", "Unplaced", "Lectures unplaced or breaking S1 to S4", "Cost", "Time")
    with ProcessPoolExecutor(jobs) as pool:
        runs = {
            (name, method): [pool.submit(run, problem, method, seconds, seed + 1) for seed in range(seeds)]
            for name, problem in instances.items()
            for method in Method
        }
        for key, started in runs.items():
            unplaced, broken, cost, taken = map(mean, zip(*(job.result() for job in started), strict=True))
            row(*key, f"{unplaced:.1f}", f"{broken:.1%}", round(cost), in_seconds(taken))


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("path", type=Path)
    parser.add_argument("--seconds", type=float, default=8)
    parser.add_argument("--seeds", type=int, default=4)
    parser.add_argument("--jobs", type=int, default=2)
    set_up()
    main(**vars(parser.parse_args()))
