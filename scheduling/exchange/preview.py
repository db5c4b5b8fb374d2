"""An import's differences in words."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, fields, replace
from typing import Any

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from scheduling.exchange.data import APPROVED, AVOID, DAY_CODES, PENDING, REFUSED, THINGS, TermData, clock
from scheduling.exchange.differences import RULES, Difference
from scheduling.exchange.rule_sentences import sentences_of_rules
from scheduling.exchange.tabular.assembly import Row
from scheduling.exchange.tabular.titles import title
from scheduling.wording._lengths import recorded_blocks
from scheduling.wording.names import short_day_name
from scheduling.wording.patterns import row_text
from solver.problem import Week
from solver.rules import SETTINGS, SOFT, TIME, Rule

KINDS = {
    "term": gettext_lazy("Term"),
    "faculty": gettext_lazy("Faculties"),
    "room": gettext_lazy("Rooms"),
    "professor": gettext_lazy("Professors"),
    "group": gettext_lazy("Groups"),
    "subject": gettext_lazy("Subjects"),
    "pattern": gettext_lazy("Patterns"),
    "course": gettext_lazy("Courses"),
    "request": gettext_lazy("Room requests"),
    "limit": gettext_lazy("Limits"),
    "relation": gettext_lazy("Relations"),
    "transcripts": gettext_lazy("Transcripts"),
    "enrolments": gettext_lazy("Enrolments"),
}
STATUSES = {
    PENDING: gettext_lazy("Pending"),
    APPROVED: gettext_lazy("Approved"),
    REFUSED: gettext_lazy("Refused"),
}
SHOWN_ITEMS = 8
USUAL = {f.name: f.default for kind in THINGS.values() for f in fields(kind) if isinstance(f.default, bool)}


@dataclass
class Line:
    """One thing, with the first row that spoke of it. Its values are worded only if it is shown."""

    change: Difference
    origin: Row | None
    # Of limits and relations.
    sentences: Mapping[Any, str] = field(default_factory=dict)
    # The term's, before and after. Blocks are shown in hours.
    weeks: tuple[Week, Week] | None = None

    @property
    def kind(self) -> str:
        return str(KINDS[self.change.kind])

    @property
    def code(self) -> str:
        rule = self.change.new
        if self.change.kind == "relation":
            return ", ".join(dict.fromkeys(member.course for member in rule.members))
        return rule.code if self.change.kind == "limit" else self.change.code

    @property
    def is_new(self) -> bool:
        return self.change.old is None

    @property
    def place(self) -> tuple[str, int]:
        return (self.origin.table.sheet.label, self.origin.number) if self.origin else ("", 0)

    @property
    def values(self) -> list[tuple[str, str, str]]:
        """(what, old, new). `what` has the column's letter, if the value is from a cell of the row."""
        if self.change.kind in RULES:
            return [self._rule()]
        found = []
        for name, (old, new) in self.change.values.items():
            if self.is_new and name in USUAL and new == USUAL[name]:
                continue
            what = title(name, self.change.kind)
            if not self.is_new and self.origin and name in self.origin:
                what += f" ({self.origin.table.letters(self.origin.table.columns[name])})"
            if name == "rules":
                old, new = ([_setting(k, v[k]) for k in new if old[k] != new[k]] for v in (old, new))
            if name == "blocks" and self.weeks:
                old, new = map(recorded_blocks, self.weeks, (old or "", new))
            found.append((what, _show(name, old), _show(name, new)))
        return found

    def _rule(self) -> tuple[str, str, str]:
        def say(rule: Any) -> str:
            if rule is None:
                return "–"
            weight = f" {title('weight')}: {rule.weight}" if rule.weight else ""
            return self.sentences[rule] + weight

        return _("Rule"), say(self.change.old), say(self.change.new)

    def __str__(self) -> str:
        parts = (
            f"{what}: {new}" if self.is_new else f"{what}: {old} → {new}" for what, old, new in self.values
        )
        head = f"{'+' if self.is_new else '~'} {self.kind} {self.code}".strip()
        if self.origin:
            head += " [{}]".format(
                _("%(sheet)s, row %(row)s") % {"sheet": self.place[0], "row": self.place[1]}
            )
        return f"{head} {'; '.join(parts)}"


def describe(
    differences: Sequence[Difference], origins: Mapping[tuple[str, str], Row], data: TermData | None = None
) -> list[Line]:
    """Changes first: they are what can go wrong. `data`, the term as it would be, puts rules into words."""
    limits, relations = (
        tuple(
            rule for change in differences if change.kind == kind for rule in (change.old, change.new) if rule
        )
        for kind in RULES
    )
    sentences = sentences_of_rules(replace(data or TermData(), limits=limits, relations=relations))
    before = next((change.old for change in differences if change.kind == "term" and change.old), data)
    weeks = (Week(before.days, before.periods), Week(data.days, data.periods)) if before and data else None
    lines = [Line(change, origins.get(change.origin), sentences, weeks) for change in differences]
    return sorted(lines, key=lambda line: line.is_new)


def count_lines(differences: Sequence[Difference]) -> Iterator[tuple[str, int, int]]:
    """(table, new, changed). Student records are counted in students."""
    counts: Counter[tuple[str, bool]] = Counter()
    for change in differences:
        is_records = change.kind in ("transcripts", "enrolments")
        counts[change.kind, change.old is None] += len(change.new) if is_records else 1
    for kind, name in KINDS.items():
        if counts[kind, True] or counts[kind, False]:
            yield str(name), counts[kind, True], counts[kind, False]


def _show(name: str, value: Any) -> str:
    if isinstance(value, bool):
        return _("yes") if value else _("no")
    if isinstance(value, tuple | list):
        items = [_item(name, item) for item in value[:SHOWN_ITEMS]] + ["…"] * (len(value) > SHOWN_ITEMS)
        return ", ".join(items) or "–"
    if name == "status" and value:
        return str(STATUSES[value])
    return "–" if value in (None, "") else str(value)[:300]


def _setting(name: str, value: Any) -> str:
    if setting := SETTINGS.get(name):
        return f"{_(setting.title)} {clock(value) if setting.measure is TIME else _show(name, value)}"
    return f"{_(SOFT[Rule(name)].title)} {value}"


def _item(name: str, item: Any) -> str:
    if name == "days":
        return short_day_name(item)
    if name == "periods":
        return f"{clock(item.start)}–{clock(item.end)}"
    if name in ("pins", "draft") and (day := item.partition(" ")[0]) in DAY_CODES:
        return short_day_name(DAY_CODES.index(day)) + item.removeprefix(day)
    if name == "rows":
        return row_text(item)
    if name == "marks":
        text = f"{short_day_name(item.day)} {clock(item.start)}–{clock(item.end)}"
        return _("%(time)s (avoid)") % {"time": text} if item.level == AVOID else text
    return item if isinstance(item, str) else " ".join(map(str, item))
