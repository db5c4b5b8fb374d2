"""The codes of the groups that a row names, with their programme and semester."""

import re

from django.utils.translation import gettext as _

from scheduling.exchange.data import CODE_LENGTH
from scheduling.exchange.tabular import cells
from scheduling.exchange.tabular.assembly import Assembly
from scheduling.exchange.tabular.faults import BadCell

# Each row that continues another reads its groups again.
_MOST_GROUPS = 200
_JOINT = re.compile(r" ?[,/+&] ?| (?:y|e|and) ")


def group_codes(term: Assembly, cell: str, programme: str, semester: str, section: str) -> tuple[str, ...]:
    """A programme alone is no group: its students of different years meet at the same time."""
    if cell.count(";") + cell.count("\n") >= _MOST_GROUPS:
        raise BadCell(_("A cell names at most %(limit)s groups."), limit=_MOST_GROUPS)
    named = term.codes(cell) or ((section,) if programme and semester else ())
    found = []
    for group in named:
        whole = _in_full(term, programme, semester, group)
        parts = [_in_full(term, programme, semester, part) for part in _JOINT.split(group)]
        # “1A, 1B” is two groups where the term has both.
        found += parts if whole not in term.groups and all(p in term.groups for p in parts) else [whole]
    return tuple(dict.fromkeys(term.kept("group", cells.text(code, CODE_LENGTH)) for code in found))


def _in_full(term: Assembly, programme: str, semester: str, group: str) -> str:
    """Group A of ISC's third semester is ISC-3-A. Group 3A says its semester, and ISC-3A its programme."""
    whole = "-".join(filter(None, (programme, semester, group)))
    if whole == group or term.kept("group", whole) in term.groups or whole in term.declared("group"):
        return whole
    rest = group.removeprefix(programme) if programme else group
    says_programme = rest != group and len(rest) > 1 and not rest[0].isalpha()
    rest, level = rest.lstrip(" -_./") if says_programme else group, semester.rstrip("º°")
    after = rest.removeprefix(level) if level and rest.startswith(level) else None
    # 301 is of the third semester, but 12 may be the first one's twelfth group.
    says_level = after is not None and re.match(r"\D|\d\d$" + "|$" * says_programme, after)
    return "-".join(filter(None, (programme * (not says_programme), semester * (not says_level), group)))
