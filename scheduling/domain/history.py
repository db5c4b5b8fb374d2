"""A stored change in the reader's language."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from django.apps import apps
from django.core.exceptions import FieldDoesNotExist
from django.db.models import JSONField, OuterRef, QuerySet, Subquery
from django.db.models.functions import Coalesce
from django.utils.text import capfirst
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from scheduling.exchange.data import FORBIDDEN, clock
from scheduling.exchange.differences import RARELY_SET
from scheduling.models import Change
from scheduling.wording._lengths import recorded_blocks
from scheduling.wording.names import RULE_NAMES, short_day_name, weeks_name
from scheduling.wording.notes import course_title, time_phrase
from scheduling.wording.patterns import row_text
from scheduling.wording.rules import times_text
from solver.problem import Period, Week
from solver.rules import MEASURES, SETTINGS, TIME

# Names in a change that are not fields of its model.
LABELS = {
    "blocks": gettext_lazy("blocks"),
    "fixed_times": gettext_lazy("fixed times"),
    "fixed_rooms": gettext_lazy("fixed rooms"),
    "pins": gettext_lazy("pins"),
    "draft": gettext_lazy("draft"),
    "taken": gettext_lazy("taken into the draft"),
    "holidays": gettext_lazy("holidays"),
    "faculties": gettext_lazy("faculties"),
    "password_link": gettext_lazy("password link"),
    "sessions": gettext_lazy("sessions"),
    "copied_from": gettext_lazy("copied from"),
    "block_minutes": gettext_lazy("minutes in a block's period"),
    "merged_into": gettext_lazy("merged into"),
    "enrolments": gettext_lazy("enrolments"),
    "transcripts": gettext_lazy("transcripts"),
    "counted": gettext_lazy("students counted from enrolments"),
    "derived": gettext_lazy("formed by mediation"),
    "submitted": gettext_lazy("submitted"),
    "rule": gettext_lazy("rule"),
    "members": gettext_lazy("Courses"),
    "courses": gettext_lazy("Courses"),
    "room_requests": gettext_lazy("Room requests"),
    "confirmed": gettext_lazy("address confirmed"),
}
_RULE_TITLES: dict[str, Any] = {name: gettext_lazy(setting.title) for name, setting in SETTINGS.items()}
_RULE_TITLES.update(RULE_NAMES.items())


class Line(NamedTuple):
    """A `private` field is only said to have changed."""

    label: str
    old: str = ""
    new: str = ""
    private: bool = False


def kind_name(kind: str) -> str:
    model = _model(kind)
    return capfirst(str(model._meta.verbose_name) if model else kind)


def lines_of(change: Change) -> list[Line]:
    model = _model(change.kind)
    lines = []
    for name, pair in change.values.items():
        try:
            field = model._meta.get_field(name) if model and name not in LABELS else None
        except FieldDoesNotExist:
            field = None
        label = capfirst(str(getattr(field, "verbose_name", LABELS.get(name, name.replace("_", " ")))))
        if pair is None:
            lines.append(Line(label, private=True))
            continue
        old, new = pair
        # The label of a rule that is added or deleted is its sentence already.
        if (name in RARELY_SET and not (old or new)) or (name == "rule" and not (old and new)):
            continue
        if name == "weeks":
            blank = _("every week") if change.action == Change.Action.CHANGED else ""
            old, new = (weeks_name(weeks or "") or blank for weeks in pair)
        if name == "blocks" and (week := _week_at(change)):
            old, new = (recorded_blocks(week, blocks or "") for blocks in pair)
        if name == "rows" and old and new:
            # A pattern has dozens of times, among which a change would be lost.
            old, new = ([row for row in a if row not in b] for a, b in (pair, pair[::-1]))
        if isinstance(old, dict) and isinstance(new, dict):
            old, new = (
                dict(item for item in a.items() if item not in b.items()) for a, b in (pair, pair[::-1])
            )
        choices = dict(getattr(field, "flatchoices", ()))
        lines.append(Line(label, _text(name, old, choices), _text(name, new, choices)))
    return lines


def with_periods(changes: QuerySet[Change]) -> QuerySet[Change]:
    """Saves `lines_of` a query for each: blocks count periods, which the term may have replaced since."""
    later = Change.objects.filter(
        kind="term", object_id=OuterRef("term"), pk__gt=OuterRef("pk"), values__has_key="periods"
    )
    replaced = Subquery(later.order_by("pk").values("values__periods__0")[:1])
    return changes.annotate(periods=Coalesce(replaced, "term__periods", output_field=JSONField()))


def _week_at(change: Change) -> Week | None:
    periods = getattr(change, "periods", None)
    if periods is None and change.pk:
        periods = getattr(with_periods(Change.objects.filter(pk=change.pk)).first(), "periods", None)
    return Week((), tuple(Period(*period) for period in periods)) if periods else None


def _model(kind: str) -> Any:
    models = (model for app in ("scheduling", "accounts") for model in apps.get_app_config(app).get_models())
    return next((model for model in models if model._meta.model_name == kind), None)


def _text(name: str, value: Any, choices: dict[Any, Any]) -> str:
    if isinstance(value, bool):
        return _("Yes") if value else _("No")
    if name == "times" and value:
        return times_text(value)
    if isinstance(value, list):
        return "; ".join(ITEMS[name](item) if name in ITEMS else _text(name, item, choices) for item in value)
    if isinstance(value, dict):
        return "; ".join(f"{_RULE_TITLES.get(key, key)}: {_text(key, v, {})}" for key, v in value.items())
    if MEASURES.get(name) is TIME:
        return clock(value)
    return "" if value is None else str(choices.get(value, value))


def mark_text(mark: Sequence[Any]) -> str:
    day, start, end, level = mark
    text = _("%(time)s forbidden") if level == FORBIDDEN else _("%(time)s to avoid")
    return text % {"time": time_phrase([short_day_name(day)], start, end)}


def _fixed_time(pin: list[Any]) -> str:
    position, day, start, *detail = pin
    time = time_phrase([short_day_name(day)], start, *detail)
    return _("block %(number)s on %(time)s") % {"number": position + 1, "time": time}


ITEMS: dict[str, Callable[[Any], str]] = {
    "marks": mark_text,
    "fixed_times": _fixed_time,
    "rows": row_text,
    "times": lambda stretch: time_phrase([short_day_name(stretch[0])], *stretch[1:]),
    "also": lambda listing: listing if isinstance(listing, str) else course_title(*listing),
    "days": short_day_name,
    "periods": lambda period: "–".join(map(clock, period)),
    "holidays": " ".join,
    "far_apart": " – ".join,
}
