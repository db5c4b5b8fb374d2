"""Time to answer each main page over HTTP: python -m tests.benchmarks.pages [SCALE ...]

One user at a time, at each scale of the synthetic university (default: 1 and 10). Each web process
loads a term once after it changes; the first requests, which include that, are reported apart.
"""

import statistics
import sys

from tests.benchmarks.serving import percentile, serving

# isort: split
from django.db import connection
from django.urls import reverse

from accounts.models import Role, User
from scheduling.domain.solving.runs import launch
from scheduling.models.runs import UNFINISHED
from tests import processes

FIRST, REPEATS = 6, 20


def pages(site):
    term, url, owner = site.term, site.url, site.coordinators[0]
    course = term.courses.filter(faculty__coordinators=owner, professors__isnull=False).order_by("pk")[0]
    professor, group, room = course.professors.first(), course.groups.first(), term.rooms.first()
    teacher = User.objects.create_user("teacher", role=Role.PROFESSOR, professor_code=professor.code)
    run = launch(term, site.admin, [min(term.spaces.all(), key=lambda s: s.courses.count()).code], seconds=2)[
        0
    ]
    processes.wait_for(lambda: not term.runs.filter(status__in=UNFINISHED).exists())
    return {
        ("Reader", None): {
            "search": url("timetables", q="calculus"),
            "group's week": url("week", "group", code=group.code),
            "room's week": url("week", "room", code=room.code),
            "feed": url("week_file", "group", "ics", code=group.code),
            "free rooms": url("free_rooms", day=1, start=600, end=720),
            "find a group": url("find_group", course=course.code),
        },
        ("Professor", teacher): {"week": url("my_week"), "courses": url("my_teaching")},
        ("Coordinator", owner): {
            "home": url("workspace"),
            "courses": url("courses"),
            "course form": url("course_edit", course.pk),
            "picker": url("choices", "professor", q="mar"),
            "professors": url("professors"),
            "availability": url("availability", "professor", code=professor.code),
            "draft": url("draft"),
        },
        ("Admin", site.admin): {
            "submissions": url("board"),
            "courses": url("courses"),
            "course search": url("courses", q="garcia"),
            "groups": url("groups"),
            "rooms": url("rooms"),
            "subjects": url("subjects"),
            "requests": url("requests"),
            "history": url("history"),
            "users": reverse("users"),
            "instances": url("instances"),
            "run": url("run", run.uid),
            "draft": url("draft"),
            "draft's week": url("draft_week", kind="group", code=group.code),
            "room use": url("room_use"),
            "releases": url("releases"),
        },
    }


def measure(scale):
    found = {}
    with serving(scale) as site:
        for (role, user), urls in pages(site).items():
            visitor = site.visitor(user)
            for name, url in urls.items():
                statuses, times = zip(*(visitor.ask(url) for _ in range(FIRST + REPEATS)), strict=True)
                assert set(statuses) == {200}, (url, statuses)
                found[f"{role}: {name}"] = times
    return found


def main():
    scales = [int(scale) for scale in sys.argv[1:]] or [1, 10]
    columns = [measure(scale) for scale in scales]
    heads = "".join(f" {scale}× median | {scale}× p95 | {scale}× slowest first |" for scale in scales)
    print(f"| ms, {connection.display_name} |{heads} Medians, last ÷ first |")
    print("| --- |" + " ---: |" * (3 * len(scales) + 1))
    for name in columns[0]:
        cells, medians = "", []
        for column in columns:
            first, later = column[name][:FIRST], column[name][FIRST:]
            medians.append(statistics.median(later))
            cells += f" {medians[-1]:.0f} | {percentile(later, 0.95):.0f} | {max(first):.0f} |"
        print(f"| {name} |{cells} {medians[-1] / medians[0]:.1f} |")
    for scale, column in zip(scales, columns, strict=True):
        every = [spent for times in column.values() for spent in times]
        print(f"\nAt {scale}×, the p95 of all {len(every)} requests is {percentile(every, 0.95):.0f} ms.")


if __name__ == "__main__":
    main()
