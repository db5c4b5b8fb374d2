"""The editor's answers, through its real pages: python -m tests.benchmarks.suggestions [SCALE]

It stores the demo's university in a database of its own, and edits a seeded sample of its blocks.
A figure is one whole request, from the first middleware to the rendered page, without a network.
"""

import gc
import os
import random
import re
import statistics
import sys
import time
from collections import defaultdict
from html import unescape

import django

SAMPLE = 60
PINS = 10
EDITS = 5
UNPLACED = 40


class Editor:
    def __init__(self, client, term):
        self.client, self.term = client, term
        self.times = defaultdict(list)

    def ask(self, label, route, data=None, **query):
        from django.urls import reverse

        url = reverse(route, args=[self.term.slug], query=query)
        began = time.perf_counter(), time.process_time()
        response = self.client.post(url, data) if data else self.client.get(url)
        self.times[label].append((time.perf_counter() - began[0], time.process_time() - began[1]))
        assert response.status_code == (302 if data else 200), url
        return response.text

    def edit(self, key, rng, pin):
        page = self.ask("Every target of a block", "draft_week", block=key)
        if taken := re.findall(r'at=(\d+-\d+)"[^>]*><span class="fa-solid fa-right-left', page):
            self.ask("Targets, and chains for one time", "draft_week", block=key, at=rng.choice(taken))
        page = self.ask("Targets, and chains for any time", "draft_week", block=key, at="any")
        if tickets := re.findall(r'class="suggestion"[^>]* value="([^"]+)"', page):
            self.ask("Storing a move or a chain", "draft_move", {"ticket": unescape(tickets[-1])}, block=key)
            page = self.ask("Targets and chains just after a move", "draft_week", block=key, at="any")
            self.ask("The overview just after a move", "draft")
        if pin:
            ticket = unescape(re.findall(r'type="hidden" name="ticket" value="([^"]+)"', page)[0])
            self.ask("Storing a pin", "draft_pin", {"ticket": ticket, "room": "on"}, block=key)
            self.ask("Targets just after a pin", "draft_week", block=key)


def main(scale):
    from django.core.management import call_command
    from django.test import Client

    from accounts.models import Role, User
    from scheduling.domain import saving
    from scheduling.domain.drafting.draft import place
    from scheduling.domain.entry.store import create_term
    from scheduling.domain.term_cache import state_of
    from scheduling.exchange.synthetic import university

    call_command("migrate", verbosity=0)
    # As the web server does.
    gc.freeze()
    term = create_term(university(scale=scale, varied=True))
    client = Client(SERVER_NAME="localhost")
    client.force_login(User.objects.create_user("admin", role=Role.ADMIN))
    editor, rng = Editor(client, term), random.Random(0)
    keys = [block.key for block in state_of(term).problem.blocks]
    editor.ask("", "draft_week", block=keys[0])
    editor.ask("", "draft")
    editor.times.clear()

    for number, key in enumerate(rng.sample(keys, max(PINS, SAMPLE // scale))):
        editor.edit(key, rng, pin=number < PINS)
    place(term, dict.fromkeys(rng.sample(keys, UNPLACED)))
    client.get(f"/terms/{term.slug}/draft/")
    for _ in range(10):
        editor.ask("The overview", "draft", show="gaps")
        editor.ask("The overview's unplaced blocks", "draft", show="unplaced")
        editor.ask("Searching the overview", "draft", q="calc", show="gaps")
        editor.ask("The list of weeks", "draft_weeks")
        editor.ask("Requests met", "draft_requests")
        editor.ask("History", "draft_history")
    for professor in term.professors.all()[:EDITS]:
        for label, route in (("The draft's check", "next_step"), ("The overview", "draft")):
            professor.marks = [*professor.marks, [rng.randrange(5), 0, 600, "avoid"]]
            saving.save(professor, None)
            editor.ask(f"{label}, first after an edit of the term", route)
        editor.ask("The diagnosis of an edited term", "diagnosis")

    print("| Request | Asked | Median, ms | 95%, ms | Most, ms | 95% of CPU, ms |\n|" + " --- |" * 6)
    for label, rows in editor.times.items():
        wall, cpu = zip(*rows, strict=True)
        high = [statistics.quantiles(times, n=20, method="inclusive")[-1] for times in (wall, cpu)]
        figures = (statistics.median(wall), high[0], max(wall), high[1])
        print(f"| {label} | {len(rows)} | " + " | ".join(f"{1000 * s:.0f}" for s in figures) + " |")


if __name__ == "__main__":
    os.environ["DJANGO_SETTINGS_MODULE"] = "tests.settings"
    os.environ.pop("TEST_DATABASE_URL", None)
    django.setup()
    main(int(sys.argv[1]) if sys.argv[1:] else 1)
