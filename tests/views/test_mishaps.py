"""Stale pages and edits of the term, in any order, between runs, moves and releases."""

import random
import re
from html import unescape

import pytest
from django.urls import reverse

from scheduling.domain import saving
from scheduling.domain.entry.week import change_week
from scheduling.domain.locks import editing
from scheduling.domain.snapshot import term_data
from scheduling.domain.term_cache import state_of
from scheduling.exchange.problem import build_problem, draft_timetable
from solver.evaluate import evaluate
from solver.legal import keep_legal
from solver.problem import Period, Placement, Week
from tests.drafts import forbid
from tests.runs import give_result, launched

STEPS = 30


class Office:
    """An admin who keeps every tab open, and presses its buttons much later."""

    def __init__(self, term, admin, client, rng):
        self.term, self.admin, self.client, self.rng = term, admin, client, rng
        self.buttons = []

    def url(self, route, *args, **query):
        return reverse(route, args=[self.term.slug, *args], query=query)

    def open(self, url):
        answer = self.client.get(url, follow=True)
        assert answer.status_code in (200, 404), url
        return answer.text

    def pick(self, rows):
        return self.rng.choice([*rows] or [None])

    def look_at_a_block(self):
        if block := self.pick(state_of(self.term).problem.blocks):
            page = self.open(self.url("draft_week", block=block.key, at="any"))
            ticket = unescape(self.pick(re.findall(r'name="ticket" value="([^"]+)"', page)))
            pin = {self.pick(("time", "room")): self.pick(("on", "on", "off"))}
            route = self.pick(("draft_move", "draft_move", "draft_pin"))
            self.buttons.append((self.url(route, block=block.key), {"ticket": ticket} | pin))

    def look_at_history(self):
        self.open(self.url("draft_history"))
        if edit := self.pick(self.term.draft_edits.all()):
            self.buttons.append((self.url("draft_undo", edit.pk), {}))

    def look_at_a_run(self):
        if run := self.pick(self.term.runs.all()):
            for topic in ("unplaced", "gaps"):
                self.open(self.url("run_notes", run.uid, topic))
            self.open(self.url("run", run.uid))
            self.review(self.url("run_take", run.uid))

    def look_at_a_release(self):
        self.review(self.url("publish"))
        if release := self.pick(self.term.releases.all()):
            self.review(self.url(self.pick(("restore_release", "put_back_release")), release.number))
            for kind, code in (("group", "G1"), ("professor", "P2"), ("room", "A101")):
                self.open(self.url("week", kind, code=code))
                self.client.get(self.url("week_file", kind, "ics", code=code))

    def look_around(self):
        self.open(self.url(self.pick(("draft", "next_step", "diagnosis", "room_use", "draft_requests"))))

    def review(self, url):
        if seen := re.search(r'name="seen" value="([^"]+)"', self.open(url)):
            self.buttons.append((url, {"seen": seen[1], "allow_unplaced": "on", "into_draft": "on"}))

    def solve(self):
        def scattered(given):
            problem, rng = given.problem, self.rng
            days, periods = len(problem.week.days), len(problem.week.periods)
            places = [
                Placement(rng.randrange(days), rng.randrange(periods), self.pick(problem.allowed_rooms(b)))
                for b in problem.blocks[given.fixed :]
            ]
            return keep_legal(problem, [*given.draft[: given.fixed], *places])

        if course := self.pick(self.term.courses.order_by("pk")):
            give_result(launched(self.term, [course.space.code]), scattered)

    def press(self):
        if button := self.pick(self.buttons[-4:]):
            before = self.invalid()
            assert self.client.post(*button, follow=True).status_code in (200, 404), button
            assert self.invalid() <= before, button

    def edit_the_term(self):
        term, rng = self.term, self.rng
        row = self.pick(self.pick((term.rooms, term.courses, term.professors, term.groups)).order_by("pk"))
        match rng.randrange(4):
            case 0 if row:
                with editing(term):
                    row.delete()
            case 1 if row:
                row.code += "x"
                saving.save(row, self.admin)
            case 2 if professor := self.pick(term.professors.order_by("pk")):
                forbid(term, professor.code, rng.randrange(5))
            case 3:
                minutes, days = rng.choice((30, 60)), tuple(sorted(rng.sample(range(6), 4)))
                periods = tuple(Period(start, start + minutes) for start in range(480, 900, minutes))
                term.refresh_from_db()
                change_week(term, Week(days, periods), rng.random() < 0.5, self.admin)

    def invalid(self):
        """The blocks that break a hard rule, read past the cache, which must agree."""
        state, problem = state_of(self.term), build_problem(data := term_data(self.term))
        report = evaluate(problem, draft := draft_timetable(problem, data))
        assert (state.problem, state.draft, state.report.soft) == (problem, draft, report.soft)
        return {block for violation in report.hard for block in violation.blocks}


@pytest.mark.parametrize("seed", range(2))
def test_no_order_of_events_breaks_a_page_or_stores_a_hard_violation(world, client_of, seed):
    office = Office(world.term, world.admin, client_of(world.admin), random.Random(seed))
    looks = [getattr(office, name) for name in vars(Office) if name.startswith("look_")]
    for _ in range(STEPS):
        office.pick([*looks, office.solve, office.edit_the_term])()
        office.press()
