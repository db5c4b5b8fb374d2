"""CPU time of publishing and of the readers' pages: python -m tests.benchmarks.publishing [SCALE ...]

It publishes the synthetic university at each scale (default: 1 and 10), then asks the WSGI application
for weeks that it has not served before. TEST_DATABASE_URL names a PostgreSQL, whose own CPU time
counts only in the rows marked elapsed.
"""

import logging
import os
import random
import statistics
import sys
import time
from collections import defaultdict

import django

SAMPLE = 200


def timed(action, *arguments, **keywords):
    began = time.process_time()
    action(*arguments, **keywords)
    return 1000 * (time.process_time() - began)


def measure(scale):
    from django.core.handlers.wsgi import WSGIHandler
    from django.test import RequestFactory
    from django.urls import reverse

    from scheduling.domain.drafting import draft
    from scheduling.domain.entry.store import create_term
    from scheduling.domain.publishing import impact, releases
    from scheduling.domain.publishing.readers import published
    from scheduling.exchange.synthetic import university
    from tests.releases import week_url

    term = create_term(university(scale=scale, varied=True))
    found = {}

    def publish(name):
        began = time.perf_counter()
        found[name] = timed(releases.publish, term, None, allow_unplaced=True)
        found[f"{name} (elapsed)"] = 1000 * (time.perf_counter() - began)

    publish("Publish, first release")
    rng, application = random.Random(0), WSGIHandler()
    draft.place(term, dict.fromkeys(rng.sample(sorted(releases.placements_of(releases.latest(term))), 50)))
    found["Work out a review's changes"] = timed(impact.of_draft, term)
    publish("Publish, 50 blocks changed")

    def request(url):
        environment = RequestFactory(SERVER_NAME="localhost").get(url).environ
        statuses = []
        spent = timed(lambda: application(environment, lambda status, _: statuses.append(status)).close())
        assert statuses == ["200 OK"], (url, statuses)
        return spent

    def page(route, **query):
        return reverse(route, args=[term.slug], query=query)

    found["A process's first request for a release"] = request(page("timetables"))
    names = published(term.slug).edition.names
    groups, rooms, courses = (rng.sample(sorted(names[kind]), SAMPLE) for kind in ("group", "room", "course"))
    times = defaultdict(list)
    for index, (group, room, course) in enumerate(zip(groups, rooms, courses, strict=True)):
        urls = {
            "Group page": week_url(term, "group", group),
            "Room page": week_url(term, "room", room),
            "Room page, asked again": week_url(term, "room", room),
            "Group feed": week_url(term, "group", group, "ics"),
            "Room feed": week_url(term, "room", room, "ics"),
            "Week from the API": reverse(
                "api_week", args=[term.slug, "latest", "group"], query={"code": group}
            ),
        }
        if index % 10 == 0:
            urls["Search"] = page("timetables", q=names["course"][course])
            urls["Group finder"] = page("find_group", course=course)
            urls["Free rooms"] = page("free_rooms", day=index % 5, start=600, end=720)
            urls["Room PDF"] = week_url(term, "room", room, "pdf")
        for name, url in urls.items():
            times[name].append(request(url))
    return found | {f"{name} (median)": statistics.median(spent) for name, spent in times.items()}


def main():
    os.environ["DJANGO_SETTINGS_MODULE"] = "tests.settings"
    django.setup()
    from django.conf import settings
    from django.db import connection

    # As deployed: connections are kept, and each professor is owed a notice.
    connection.settings_dict["CONN_MAX_AGE"] = 300
    settings.EMAIL_BACKEND = "django.core.mail.backends.locmem.EmailBackend"
    # No queue runs here, and each release would say so.
    logging.disable(logging.WARNING)
    scales, columns = [int(scale) for scale in sys.argv[1:]] or [1, 10], []
    for scale in scales:
        name = connection.settings_dict["NAME"]
        connection.creation.create_test_db(verbosity=0, autoclobber=True, serialize=False)
        try:
            columns.append(measure(scale))
        finally:
            connection.creation.destroy_test_db(name, verbosity=0)

    print(
        f"| CPU ms, {connection.display_name} | "
        + " | ".join(f"{scale}×" for scale in scales)
        + " | Last ÷ first |"
    )
    print("| --- |" + " ---: |" * (len(scales) + 1))
    for name, first in columns[0].items():
        print(
            f"| {name} | "
            + " | ".join(f"{column[name]:.1f}" for column in columns)
            + f" | {columns[-1][name] / first:.1f} |"
        )


if __name__ == "__main__":
    main()
