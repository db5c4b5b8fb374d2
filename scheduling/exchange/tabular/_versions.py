"""Which stored course each of a file's courses is, where a later version gives it another code.

A subject's only course is ING101, and becomes ING101-1A once a second group has it.
"""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterator, Mapping, Set
from typing import NamedTuple

from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from scheduling.exchange.data import CODE_LENGTH, CourseData
from scheduling.exchange.tabular._doubts import ask_each, likely_first
from scheduling.exchange.tabular._spellings import name_key, slug
from scheduling.exchange.tabular.assembly import Assembly
from scheduling.exchange.tabular.faults import some


class Version(NamedTuple):
    """A course as a file or the term has it. `professors` are keys of names, and `times` days and starts."""

    # Its subject's code, or else its name.
    subject: str
    groups: frozenset[str]
    professors: frozenset[str]
    times: frozenset[tuple[int, int]] = frozenset()
    # Whether the file itself gives it a code of its own, as an NRC or a section does.
    is_numbered: bool = False
    name: str = ""

    def is_called_as(self, other: "Version") -> bool:
        """MAT-2 may be a section of MAT, or its second part."""
        return not (self.name and other.name) or name_key(self.name) == name_key(other.name)


def stored_codes(term: Assembly, found: Mapping[str, Version], others: Set[str]) -> dict[str, str]:
    """The code that each of `found` has in the term. The files have the `others` too."""
    if not term.base.courses:
        return {code: code for code in found}
    matcher = _Matcher(term, found, others)
    matcher.match()
    if gone := matcher.gone():
        text = ngettext(
            "%(count)s course of the file's subjects is not in it. It stays until you delete it: %(codes)s.",
            "%(count)s courses of the file's subjects are not in it. They stay until you delete them: "
            "%(codes)s.",
            len(gone),
        )
        term.notes.append(text % {"count": len(gone), "codes": some(gone)})
    return {code: matcher.codes.get(code, code) for code in found}


class _Matcher:
    def __init__(self, term: Assembly, found: Mapping[str, Version], others: Set[str]) -> None:
        self._term, self._found, self._others = term, found, others
        self._stored = {course.code: course for course in term.base.courses}
        self._named = {name_key(p.name): name_key(p.code) for p in term.base.professors if p.name}
        self._open = {
            code: version._replace(
                subject=name_key(version.subject),
                professors=frozenset(self._named.get(key, key) for key in version.professors),
            )
            for code, version in found.items()
            if term.main_code(code) not in self._stored or self._is_of_others(code, version)
        }
        subjects = {name_key(version.subject) for version in found.values()} - {""}
        # The stored courses of the file's subjects whose codes it lacks.
        self._spare = {
            code: _version(course, subject)
            for code, course in self._stored.items()
            if not (code in found or code in others or code in term.closed or course.part_of)
            if not any(other.code in found for other in course.also)
            if (subject := next((key for key in _subjects(course) if key in subjects), ""))
        }
        self.codes: dict[str, str] = {}

    def _is_of_others(self, code: str, version: Version) -> bool:
        """Whether the stored course of this code is for other groups altogether."""
        groups = self._stored[code].groups if code in self._stored else ()
        return (
            bool(groups and version.groups) and version.groups.isdisjoint(groups) and not version.is_numbered
        )

    def match(self) -> None:
        for new, old in self._pairs(lambda v: not v.is_numbered and v.groups):
            if self._open[new].is_called_as(self._spare[old]):
                self.codes[new] = old
                del self._open[new], self._spare[old]
        self._ask_about_other_groups()
        attending = {group for version in self._found.values() for group in version.groups}
        doubts: dict[bool, dict[str, str]] = {True: {}, False: {}}
        for key in _EVIDENCE:
            for new, old in self._pairs(key):
                mine, theirs = self._open.pop(new), self._spare[old]
                # A file of other groups' courses is no later version.
                is_covered = not theirs.groups or not attending.isdisjoint(theirs.groups)
                agrees = mine.times == theirs.times or not (mine.times and theirs.times)
                doubts[is_covered and agrees and mine.is_called_as(theirs) and not mine.is_numbered][new] = (
                    old
                )
                del self._spare[old]
        self._ask_if_same("same-course", doubts[True], "same")
        self._ask_if_same("like-course", doubts[False], "new")

    def _pairs(self, key: Callable[[Version], Hashable]) -> list[tuple[str, str]]:
        """A new code and a stored one, where only these two of a subject have the same key."""
        sides: dict[Hashable, tuple[list[str], list[str]]] = defaultdict(lambda: ([], []))
        for side, versions in enumerate((self._open, self._spare)):
            for code, version in versions.items():
                if own := key(version):
                    sides[version.subject, own][side].append(code)
        return [(new[0], old[0]) for new, old in sides.values() if len(new) == len(old) == 1]

    def _ask_about_other_groups(self) -> None:
        codes = [code for code in self._open if code in self._stored]
        cases = {
            slug(
                code
            ): f"{code} ({some(self._stored[code].groups)} → {some(sorted(self._open[code].groups))})"
            for code in codes
        }
        text = _("The term has these courses for other groups than the file: %(codes)s.")
        answers = self._ask("other-groups", cases, text, "same")
        for code in codes:
            own = f"{code}-{'+'.join(sorted(self._open.pop(code).groups))}"[:CODE_LENGTH]
            if answers[slug(code)] == "new" and own not in self._found and own not in self._stored:
                self.codes[code] = own

    def _ask_if_same(self, key: str, olds: Mapping[str, str], likely: str) -> None:
        cases = {slug(new): f"{new} = {old}" for new, old in olds.items()}
        text = _("These may be courses that the term has under another code: %(codes)s.")
        answers = self._ask(key, cases, text, likely)
        self.codes |= {new: old for new, old in olds.items() if answers[slug(new)] == "same"}
        self._spare |= {old: _version(self._stored[old], "") for old in olds.values()}

    def _ask(self, key: str, cases: Mapping[str, str], text: str, likely: str) -> dict[str, str]:
        choices = likely_first({"same": _("Change the term's course"), "new": _("Add a new course")}, likely)
        return ask_each(self._term.asking, key, cases, lambda own: text % {"codes": some(own)}, choices)

    def gone(self) -> list[str]:
        left = (code for code in self.codes if code in self._stored)
        return sorted({*self._spare, *left}.difference(self.codes.values()))


# The strongest first.
_EVIDENCE: tuple[Callable[[Version], Hashable], ...] = (
    lambda version: version.times and (version.times, version.professors),
    lambda version: version.groups,
    lambda version: version.times,
    lambda version: not version.is_numbered and version.professors,
)


def _version(course: CourseData, subject: str) -> Version:
    times = (block.placed[:2] if block.placed else block.pinned_time for block in course.blocks)
    professors = frozenset(map(name_key, course.professors))
    return Version(
        subject, frozenset(course.groups), professors, frozenset(filter(None, times)), name=course.name
    )


def _subjects(course: CourseData) -> Iterator[str]:
    """A file with no column of subjects leaves a course's subject at the start of its code."""
    yield name_key(course.subject)
    code = course.code
    while code:
        yield name_key(code)
        code = code.rpartition("-")[0]
    yield name_key(course.name)
