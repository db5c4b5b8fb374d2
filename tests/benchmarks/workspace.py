"""Checks while typing, saving, and the pages that run checks: python -m tests.benchmarks.workspace

A coordinator of the largest faculty works in the synthetic university, and in one ten times its size, on
SQLite. Requests go through Django's test client, so no network is timed.
"""

import os
import statistics
import sys
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor

import django

REPEATS = 20


def actions(scale):
    from django.core.management import call_command
    from django.db.models import Count
    from django.test import Client

    from accounts.models import User
    from scheduling.domain.entry.store import create_term
    from scheduling.exchange.synthetic import university
    from scheduling.models import Faculty
    from tests.views.workspace.grid_steps import latest, over, shown
    from tests.views.workspace.steps import Person, cells

    call_command("migrate", verbosity=0)
    term = create_term(university(scale=scale, varied=True))
    user = User.objects.create_user("coordinator", role="coordinator")
    faculty = Faculty.objects.annotate(size=Count("courses")).order_by("-size", "pk").first()
    faculty.coordinators.add(user)
    client = Client(SERVER_NAME="localhost")
    client.force_login(user)
    who, course = Person(client, term), faculty.courses.first()
    professor = course.professors.first().code
    form = {
        "code": course.code,
        "subject": course.subject_id,
        "blocks": course.pattern,
        "rooms": f"{course.space_id}:{course.room_type}",
        "professors": list(course.professors.values_list("pk", flat=True)),
        "groups": list(course.groups.values_list("pk", flat=True)),
    }
    rows = {row["pk"]: row for row in shown(who, "course").values()}

    def type_students(n, count):
        """As the list's script does it, with the whole page drawn again."""
        edits = [over(row, students=str(n + count)) for row in list(rows.values())[-count:]]
        response = client.post(who.url("course_grid"), {"edits": edits, "shown": [*rows]}, "application/json")
        assert response.json()["step"]
        rows.update((row["pk"], row) for row in response.json()["rows"])
        return response

    return {
        "Home": lambda n: who.get("workspace"),
        "Courses": lambda n: who.get("courses"),
        "Courses, searched": lambda n: who.get("courses", q="ma"),
        "Course form": lambda n: who.get("course_edit", course.pk),
        "Search for a professor": lambda n: who.get("choices", "professor", q="nunez"),
        "Check an edit": lambda n: who.post("course_check", data=form, course=course.pk),
        "Check a new course": lambda n: who.post("course_check", data=form | {"code": "NEW"}),
        "Save an edit": lambda n: who.post("course_edit", course.pk, data=form | {"students": n}),
        "Professors": lambda n: who.get("professors"),
        "Availability": lambda n: who.get("availability", "professor", code=professor),
        "Save availability": lambda n: who.paint("professor", professor, cells([n % 5])),
        "Request form": lambda n: who.get("request_new"),
        "Type in a cell": lambda n: type_students(n, 1),
        "Paste into 25 rows": lambda n: type_students(n, 25),
        "See what undoing that would do": lambda n: who.get("change_undo", latest().pk),
        "History": lambda n: who.get("history"),
    }


def measure(scale):
    """For each action, the median of its CPU times and the 95th percentile of its clock times, in ms."""
    with tempfile.TemporaryDirectory() as home:
        os.environ.pop("DATABASE_URL", None)
        os.environ.update(HORARIUM_HOME=home, DJANGO_SETTINGS_MODULE="scheduling.config.settings")
        django.setup()
        found = {}
        for name, act in actions(scale).items():
            cpu, clock = [], []
            for n in range(REPEATS + 1):
                started = time.process_time(), time.perf_counter()
                assert act(n).status_code == (302 if name.startswith("Save") else 200), name
                cpu.append(time.process_time() - started[0])
                clock.append(time.perf_counter() - started[1])
            p95 = statistics.quantiles(clock[1:], n=20, method="inclusive")[-1]
            found[name] = statistics.median(cpu[1:]) * 1000, p95 * 1000
        return found


def main():
    scales = [int(word) for word in sys.argv[1:]] or [1, 10]
    # A process for each size, since Django reads its home once.
    with ProcessPoolExecutor(1, max_tasks_per_child=1) as pool:
        results = list(pool.map(measure, scales))
    print("| Action |", *(f"×{scale}: CPU, median | ×{scale}: 95th percentile |" for scale in scales))
    print("| --- |", *("--- | --- |" for _ in scales))
    for name in results[0]:
        print(f"| {name} |", *("{:.0f} ms | {:.0f} ms |".format(*found[name]) for found in results))


if __name__ == "__main__":
    main()
