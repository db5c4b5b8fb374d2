"""Every rule, declared once. Forms, files, history, reports and docs/rules.md follow from this."""

from dataclasses import dataclass, field, fields
from enum import StrEnum, auto
from typing import Any, NamedTuple

from solver.errors import InputError
from solver.errors import gettext_noop as _

MAX_WEIGHT = 10_000


class Rule(StrEnum):
    """One that can be soft is declared in the field of Rules that has its name."""

    PROFESSOR_CLASH = auto()
    ROOM_CLASH = auto()
    GROUP_CLASH = auto()
    COURSE_CLASH = auto()
    WRONG_ROOM = auto()
    OUTSIDE_WEEK = auto()
    FORBIDDEN = auto()
    PIN = auto()
    OTHER_TERM = auto()
    CAPACITY = auto()
    SAME_ROOM = auto()
    AVOID = auto()
    ROOM_REQUEST = auto()
    SPREAD = auto()
    DAILY_LOAD = auto()
    GAPS = auto()
    ISOLATED = auto()
    PROFESSOR_FORBIDDEN = auto()
    LUNCH = auto()
    MAX_DAYS = auto()
    TRAVEL = auto()
    PATTERN = auto()
    WEEKS = auto()
    NOT_OVERLAP = auto()
    SAME_TIME = auto()
    SAME_START = auto()
    PROFESSOR_GAPS = auto()
    PATTERN_PENALTY = auto()
    BINDING_REQUEST = auto()
    LIMIT = auto()
    RELATION = auto()
    PREFERENCE = auto()


# The rules that are always hard, with their titles.
HARD_RULES = {
    Rule.PROFESSOR_CLASH: _("Professor in two places"),
    Rule.ROOM_CLASH: _("Room used twice"),
    Rule.GROUP_CLASH: _("Group in two places"),
    Rule.COURSE_CLASH: _("Course overlaps itself"),
    Rule.WRONG_ROOM: _("Wrong kind of room"),
    Rule.OUTSIDE_WEEK: _("Outside the week"),
    Rule.FORBIDDEN: _("Forbidden periods"),
    Rule.PIN: _("Pins"),
    Rule.OTHER_TERM: _("Taken by another term"),
    Rule.PATTERN: _("Not at a time of its pattern"),
    Rule.WEEKS: _("Blocks in different weeks"),
    Rule.NOT_OVERLAP: _("Part overlaps its course"),
    Rule.SAME_TIME: _("Second room at another time"),
    Rule.BINDING_REQUEST: _("Room that a course must have"),
    Rule.LIMIT: _("Limit on a professor or group"),
    Rule.RELATION: _("Rule between courses"),
}
# The headings of the rules page.
TOPICS = _ROOMS, _TIMES, _MORE = _("Rooms"), _("Times"), _("Extra rules")


class Soft(NamedTuple):
    """What costs one `unit`, the rule's `place` on the rules page, and its name in the case study."""

    title: str
    unit: str
    place: tuple[str, int]
    paper: str


@dataclass(frozen=True, eq=False)
class Measure:
    """The values that a field of Rules may have."""

    low: int
    high: int


_WEIGHT, _HOURS, _DAYS = Measure(0, MAX_WEIGHT), Measure(1, 24), Measure(1, 7)
_ANY_HOURS = Measure(0, 24)
# Minutes after midnight.
TIME = Measure(0, 24 * 60)
# One makes its rule hard, and without the other its rule does not count.
SWITCHES = HARDENS, ENABLES = Measure(0, 1), Measure(0, 1)


class Setting(NamedTuple):
    """It has its `label` under its rule, and its `title` where it stands alone."""

    rule: Rule
    label: str
    title: str
    measure: Measure


def _weight(default: int, title: str, unit: str, place: tuple[str, int], paper: str = "") -> int:
    return field(default=default, metadata={Soft: Soft(title, unit, place, paper)})


def _setting(rule: Rule, label: str, title: str, measure: Measure, default: int = False) -> Any:
    return field(default=default, metadata={Setting: Setting(rule, label, title, measure)})


@dataclass(frozen=True, slots=True)
class Rules:
    """Each soft rule's weight, 0 for off, and the settings. Callers may go by position: add at the end."""

    capacity: int = _weight(5, _("Enough seats"), _("A missing seat in a lecture."), (_ROOMS, 1), "S1")
    same_room: int = _weight(
        10, _("One room for a course"), _("A room of a course beyond its first."), (_ROOMS, 3), "S2"
    )
    avoid: int = _weight(
        10, _("Periods to avoid"), _("A lecture in a period marked “avoid”."), (_TIMES, 1), "S3"
    )
    room_request: int = _weight(
        100,
        _("Room requests"),
        _("A block outside the approved room, or in a room without the approved feature."),
        (_ROOMS, 2),
        "S4",
    )
    spread: int = _weight(
        20, _("Spread over the week"), _("A day short of the course's minimum days."), (_TIMES, 3)
    )
    daily_load: int = _weight(
        20, _("Daily load"), _("A started hour over the daily limit of a professor or a group."), (_TIMES, 4)
    )
    gaps: int = _weight(
        1,
        _("Gaps in a group's day"),
        _("An idle period between a group's first and last lecture of a day."),
        (_TIMES, 5),
    )
    isolated: int = _weight(
        0, _("Isolated lectures"), _("A group's lecture with none of that group's next to it."), (_MORE, 4)
    )
    professor_forbidden: int = _weight(
        200,
        _("Professors' forbidden periods"),
        _("A lecture in a period that its professor has forbidden."),
        (_TIMES, 2),
    )
    lunch: int = _weight(
        0,
        _("Lunch break"),
        _("A day on which a professor or a group has no free period at lunchtime."),
        (_MORE, 1),
    )
    max_days: int = _weight(
        0, _("Teaching days"), _("A teaching day beyond a professor's maximum."), (_MORE, 2)
    )
    travel: int = _weight(
        0, _("Distant buildings"), _("Two back-to-back lectures in buildings that are far apart."), (_MORE, 3)
    )
    capacity_hard: bool = _setting(
        Rule.CAPACITY,
        _("Never put a course in a room with too few seats"),
        _("Seats are a hard rule"),
        HARDENS,
    )
    room_request_hard: bool = _setting(
        Rule.ROOM_REQUEST, _("Never break an approved request"), _("Room requests are a hard rule"), HARDENS
    )
    professor_forbidden_soft: bool = _setting(
        Rule.PROFESSOR_FORBIDDEN,
        _("Allow such a lecture at this cost, instead of never"),
        _("Professors' forbidden periods are soft"),
        ENABLES,
    )
    professor_daily_hours: int = _setting(
        Rule.DAILY_LOAD, _("Hours a day for a professor"), _("A professor's daily hours"), _HOURS, 7
    )
    group_daily_hours: int = _setting(
        Rule.DAILY_LOAD, _("Hours a day for a group"), _("A group's daily hours"), _HOURS, 7
    )
    # The window is every period that overlaps these times.
    lunch_from: int = _setting(Rule.LUNCH, _("Lunchtime starts"), _("Lunch from"), TIME, 13 * 60)
    lunch_to: int = _setting(Rule.LUNCH, _("Lunchtime ends"), _("Lunch until"), TIME, 16 * 60)
    professor_max_days: int = _setting(
        Rule.MAX_DAYS,
        _("Days a week, for professors with no maximum of their own"),
        _("Most teaching days"),
        _DAYS,
        5,
    )
    same_start: int = _weight(
        0, _("One start time for a course"), _("A start time of a course beyond its first."), (_TIMES, 6)
    )
    professor_gaps: int = _weight(
        0,
        _("Gaps in a professor's day"),
        _("An idle period between a professor's first and last lecture of a day."),
        (_TIMES, 7),
    )
    pattern_penalty: int = _weight(
        1, _("Less wanted times"), _("A point of the penalty on the time that a pattern gives."), (_TIMES, 8)
    )
    preference: int = _weight(
        1,
        _("Rules that say “should”"),
        _("A point of the weight of a broken limit or relation."),
        (_TIMES, 9),
    )
    # The search does not read these: whoever builds a Problem makes each a soft limit of every group.
    group_rest_hours: int = _setting(
        Rule.PREFERENCE,
        _("Hours that a group should rest overnight (0 for any)"),
        _("A group's overnight rest"),
        _ANY_HOURS,
        0,
    )
    group_span_hours: int = _setting(
        Rule.PREFERENCE,
        _("Most hours from a group's first class of a day to its last (0 for any)"),
        _("A group's longest day"),
        _ANY_HOURS,
        0,
    )
    group_least_hours: int = _setting(
        Rule.PREFERENCE,
        _("Fewest hours of class for which a group should come (0 for any)"),
        _("A group's shortest day"),
        _ANY_HOURS,
        0,
    )
    group_end_hour: int = _setting(
        Rule.PREFERENCE,
        _("Hour by which a group with no shift should be done (16 for 16:00; 0 for any)"),
        _("End of a group's day"),
        _ANY_HOURS,
        0,
    )

    def __post_init__(self) -> None:
        for name, measure in MEASURES.items():
            if not measure.low <= (value := getattr(self, name)) <= measure.high:
                text = _("The setting %(name)s is %(value)s; it must be from %(low)s to %(high)s.")
                raise InputError(text, name=name, value=value, low=measure.low, high=measure.high)
        if self.lunch_from >= self.lunch_to:
            raise InputError(_("The lunch window must end after it starts."))

    def is_hard(self, rule: Rule) -> bool:
        return getattr(self, _HARDENED_BY[rule]) if rule in _HARDENED_BY else rule in HARD_RULES

    def weight(self, rule: Rule) -> int:
        return 0 if self.is_hard(rule) else getattr(self, rule)

    @property
    def weights(self) -> dict[Rule, int]:
        """Of the soft rules that count."""
        off = {s.rule for name, s in SETTINGS.items() if s.measure is ENABLES and not getattr(self, name)}
        return {rule: self.weight(rule) for rule in SOFT_RULES if self.weight(rule) and rule not in off}


SOFT: dict[Rule, Soft] = {Rule(f.name): f.metadata[Soft] for f in fields(Rules) if Soft in f.metadata}
SETTINGS: dict[str, Setting] = {f.name: f.metadata[Setting] for f in fields(Rules) if f.name not in SOFT}
MEASURES = {f.name: SETTINGS[f.name].measure if f.name in SETTINGS else _WEIGHT for f in fields(Rules)}
_HARDENED_BY = {setting.rule: name for name, setting in SETTINGS.items() if setting.measure is HARDENS}
SOFT_RULES = tuple(SOFT)
ITC_RULES = Rules(
    capacity=1, spread=5, isolated=2, same_room=1, avoid=0, room_request=0, daily_load=0, gaps=0
)
