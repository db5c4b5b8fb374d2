"""What most universities want, offered to a term that is made on the page."""

from collections.abc import Iterator, Sequence
from dataclasses import asdict, replace

from django.utils.translation import gettext as _

from scheduling.exchange.data import Mark, PatternData, PatternRow
from scheduling.exchange.patterns import is_open
from scheduling.wording.names import short_day_name
from solver.problem import MAX_DAYS, Week
from solver.rules import SETTINGS, Rule, Rules

# Files and stored terms keep the plain defaults, so that their timetables cost what they did.
# tests/benchmarks/humane.py measures these.
NEW_TERM_RULES = Rules(
    gaps=3,
    lunch=10,
    same_start=10,
    professor_gaps=1,
    group_rest_hours=14,
    group_span_hours=8,
    group_least_hours=3,
    group_end_hour=16,
)
_EVENING_STARTS = range(17 * 60, 19 * 60 + 1, 30)


def with_usual_days(rules: Rules) -> Rules:
    """With a new term's value for whatever nobody has changed, unless groups' days have settings already."""
    plain, usual, own = asdict(Rules()), asdict(NEW_TERM_RULES), asdict(rules)
    if any(own[name] != plain[name] for name, each in SETTINGS.items() if each.rule is Rule.PREFERENCE):
        return rules
    return replace(rules, **{name: usual[name] for name in own if own[name] == plain[name]})


def run_of_rows(days: Sequence[tuple[int, ...]], starts: range, minutes: int) -> list[PatternRow]:
    return [PatternRow(each, start, start + minutes) for each in days for start in starts]


def ready_made(week: Week, breaks: Sequence[Mark]) -> dict[str, PatternData]:
    """By a key that is the same in every language. Those with no open time in this week are left out."""
    found = {}
    for key, name, rows in _usual(week):
        if fitting := tuple(row for row in rows if is_open(row, week, breaks)):
            found[key] = PatternData(name, fitting)
    return found


def _usual(week: Week) -> Iterator[tuple[str, str, list[PatternRow]]]:
    # A week from Sunday to Thursday begins after its weekend.
    first = max(week.days, key=lambda day: (day - week.days[week.days.index(day) - 1]) % MAX_DAYS)
    days = sorted(week.days, key=lambda day: (day - first) % MAX_DAYS)
    singly = [(day,) for day in days]

    def through_the_day(each: Sequence[Sequence[int]], minutes: int, step: int) -> list[PatternRow]:
        starts = range(week.periods[0].start, week.periods[-1].end, step)
        return run_of_rows([tuple(sorted(chosen)) for chosen in each], starts, minutes)

    rows = {}
    for key, chosen, count, minutes, step in (
        ("thrice-50", days[0:5:2], 3, 50, 60),
        ("twice-75", days[1:4:2], 2, 75, 90),
        ("early-75", days[0:3:2], 2, 75, 90),
    ):
        rows[key] = through_the_day([chosen], minutes, step) if len(chosen) == count else []
        yield key, f"{'-'.join(short_day_name(day).rstrip('.') for day in chosen)} {minutes}", rows[key]
    if rows["thrice-50"]:
        yield "weekly-150", _("150 minutes a week"), rows["thrice-50"] + rows["twice-75"]
    yield "evening-170", _("Evening 170"), run_of_rows(singly, _EVENING_STARTS, 170)
    for minutes, step in ((90, 120), (110, 120), (170, 180)):
        name = _("Once a week %(minutes)s") % {"minutes": minutes}
        yield f"once-{minutes}", name, through_the_day(singly, minutes, step)
