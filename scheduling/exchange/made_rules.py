"""The limits and relations that people have made, from plain data to the solver's."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import cache, partial

from scheduling.exchange.courses import block_numbers
from scheduling.exchange.data import LimitData, Stretch, TermData
from solver.problem import MAX_PERIODS, Kind, Limit, Relation, Slots, Week
from solver.rule_names import BLOCK_BY_BLOCK


def topic_of(limit: LimitData) -> tuple[object, ...]:
    """Somebody's own limits replace those for everybody that have the same topic."""
    return limit.kind, limit.limit, limit.tag.casefold(), limit.then_tag.casefold(), frozenset(limit.times)


def limits_in(data: TermData) -> Iterator[Limit]:
    """One for each owner. A rule that has no key is known by its position."""
    owners = {
        Kind.PROFESSOR: {each.code: index for index, each in enumerate(data.professors)},
        Kind.GROUP: {each.code: index for index, each in enumerate(data.groups)},
    }
    with_own = defaultdict(set)
    for item in data.limits:
        with_own[topic_of(item)].add(item.code)
    periods = cache(partial(periods_in, Week(data.days, data.periods)))
    for position, item in enumerate(data.limits):
        known, replaced = owners[item.kind], with_own[topic_of(item)]
        terms = (
            item.value,
            item.weight,
            item.tag,
            item.then_tag,
            periods(item.times) if item.times else None,
        )
        origin = item.key or f"limits/{position}", not item.code
        for code in [item.code] if item.code else (code for code in known if code not in replaced):
            yield Limit(item.limit, item.kind, known[code], *terms, item.skip_forbidden, *origin)


def relations_in(data: TermData) -> Iterator[Relation]:
    """A rule that has no key is known by its position."""
    blocks = block_numbers(data.courses)
    periods = cache(partial(periods_in, Week(data.days, data.periods)))
    for position, item in enumerate(data.relations):
        members = [(blocks[code][n - 1],) if n else tuple(blocks[code]) for code, n in item.members]
        if len(members) == 1:
            members = [(block,) for block in members[0]]
        sets = [members]
        if item.relation in BLOCK_BY_BLOCK:
            rounds = range(max(map(len, members), default=0))
            sets = [found for n in rounds if len(found := [m[n : n + 1] for m in members if m[n:]]) > 1]
        terms = item.value, item.weight, periods(item.times), item.skip_forbidden
        for each in sets:
            yield Relation(item.relation, tuple(each), *terms, item.key or f"relations/{position}")


def periods_in(week: Week, times: Sequence[Stretch]) -> Slots:
    found = 0
    for day, start, end in times:
        if day in week.days:
            found |= week.covering(start, end) << (week.days.index(day) * MAX_PERIODS)
    return found
