"""The plain offer, which has no times yet: a course for each subject and group."""

from collections import Counter, defaultdict
from collections.abc import Container, Iterable, Iterator
from typing import Any, NoReturn

from django.utils.translation import gettext as _

from scheduling.exchange.blocks import lengths_of, reblock
from scheduling.exchange.data import CODE_LENGTH, CourseData, SubjectData
from scheduling.exchange.tabular import cells
from scheduling.exchange.tabular._alike_codes import join_alike
from scheduling.exchange.tabular._doubts import likely_first
from scheduling.exchange.tabular._hours import HOUR_COLUMNS, Hours
from scheduling.exchange.tabular._offer_rows import Line, read_lines
from scheduling.exchange.tabular._spellings import name_key
from scheduling.exchange.tabular._versions import Version, stored_codes
from scheduling.exchange.tabular.assembly import Assembly
from scheduling.exchange.tabular.catalogue import MAX_BLOCKS, revise
from scheduling.exchange.tabular.faults import BadFiles, some
from scheduling.wording.names import fold

# No students sit in class for longer in a week.
_MOST_MINUTES = 50 * 60


def read_offers(term: Assembly) -> None:
    if not term.named("offer"):
        return
    term.needs_rooms = False
    lines = _with_subjects(term, list(read_lines(term)))
    hours = Hours(term, [line.load for line in lines])
    lines = _by_group(term, _spelt_alike(term, _real_groups(term, lines, hours)))
    total, rounded, patterned = 0, [], []
    for code, own in _under_stored_codes(term, _courses(term, lines)).items():
        first, old = own[0], term.courses.get(code)
        lectures = hours.lectures(first.load)
        column = next(column for column in HOUR_COLUMNS if column in first.row)
        if lectures > len(hours.week.days) * len(hours.week.periods):
            first.row.fault(column, _("The term's week does not have so many hours."))
            continue
        values = _describe(term, own, old)
        before = lengths_of(old) if old else ()
        # Blocks that somebody has arranged stay, while they add up to the hours.
        if old and (old.meeting_pattern or old.with_parent):
            patterned += [code] if sum(before) != lectures else []
        elif (sum(before) != lectures or first.load.blocks) and (
            lengths := hours.blocks(first.load)
        ) != before:
            values["blocks"] = reblock(old.blocks if old else (), lengths)
            rounded += [code] if hours.is_rounded(first.load) else []
        if (total := total + len(values.get("blocks", ()))) > MAX_BLOCKS:
            _refuse(term, first)
        if "subject" in values and first.subject not in term.subjects:
            term.subjects[first.subject] = SubjectData(first.subject, first.name)
            term.origins["subject", first.subject] = first.row
        term.put_course(first.row, revise(old or CourseData(code, ()), **values))
        for line in own:
            line.row.read_into(code)
    for codes, text in (
        (rounded, _("These courses' hours are rounded up to whole periods: %(codes)s.")),
        (patterned, _("These courses keep their pattern, whatever their hours: %(codes)s.")),
    ):
        if codes:
            term.notes.append(text % {"codes": some(codes)})


def _refuse(term: Assembly, line: Line) -> NoReturn:
    line.row.fault("", _("A term has at most %(limit)s blocks."), limit=MAX_BLOCKS)
    raise BadFiles(term.faults)


def _with_subjects(term: Assembly, lines: list[Line]) -> list[Line]:
    """A subject with no code is the one of its name, or else is called by its name."""
    codes: dict[str, dict[str, None]] = defaultdict(dict)
    for code, name in (
        *((s.code, s.name) for s in term.subjects.values()),
        *((x.subject, x.name) for x in lines),
    ):
        if code and name:
            codes[fold(name)][code] = None
    spelt: dict[str, str] = {}
    found = []
    for line in lines:
        key = fold(line.name)
        own = (
            next(iter(codes[key])) if len(codes[key]) == 1 else spelt.setdefault(key, line.name[:CODE_LENGTH])
        )
        found.append(line._replace(subject=line.subject or own or line.nrc))
    return found


def _real_groups(term: Assembly, lines: list[Line], hours: Hours) -> list[Line]:
    """In many offers “Grupo 1” is the first section of every subject, and no students' group."""
    loads = {(line.groups, line.subject): line.load.minutes for line in lines}
    taken = {(group, subject): load for (groups, subject), load in loads.items() for group in groups}
    minutes: Counter[str] = Counter()
    for (group, _subject), load in taken.items():
        minutes[group] += load // hours.weeks
    if not (full := [group for group, load in minutes.most_common() if load > _MOST_MINUTES]):
        return lines
    text = _("Group %(group)s would have %(hours)s hours a week. What are the offer's groups?")
    choices = {
        "sections": _("Only the sections of each subject"),
        "students": _("Students who take their courses together"),
    }
    likely = "sections" if 2 * sum(minutes[group] for group in full) > minutes.total() else "students"
    fields = {"group": full[0], "hours": minutes[full[0]] // 60}
    if term.asking.ask("groups", text % fields, likely_first(choices, likely)) == "students":
        return lines
    return [line._replace(section=line.section or "+".join(line.groups), groups=()) for line in lines]


def _spelt_alike(term: Assembly, lines: list[Line]) -> list[Line]:
    """1-A may be another way to write 1A."""
    lists = dict.fromkeys(line.groups for line in lines)
    join_alike(term, "group", Counter(group for groups in lists for group in groups))
    kept = {groups: tuple(dict.fromkeys(term.kept("group", code) for code in groups)) for groups in lists}
    return [line._replace(groups=kept[line.groups]) for line in lines]


def _by_group(term: Assembly, lines: list[Line]) -> list[Line]:
    shared = next((line for line in lines if line.groups[1:] and not line.nrc), None)
    if not shared:
        return lines
    text = _("Some rows name several groups, such as %(groups)s in %(subject)s. Do they meet together?")
    text %= {"groups": some(shared.groups), "subject": shared.name or shared.subject}
    if term.asking.ask("several-groups", text, _one_or_several()) == "together":
        return lines
    parted: list[Line] = []
    for line in lines:
        is_whole = line.nrc or not line.groups
        parted += [line] if is_whole else [line._replace(groups=(group,)) for group in line.groups]
        if len(parted) > MAX_BLOCKS:
            _refuse(term, line)
    return parted


def _one_or_several() -> dict[str, str]:
    return {"together": _("Yes, they are one course"), "apart": _("No, each is a course of its own")}


def _courses(term: Assembly, lines: list[Line]) -> dict[str, list[Line]]:
    named: dict[str, list[Line]] = defaultdict(list)
    counts = Counter(line.subject for line in lines)
    for line in lines:
        named[line.nrc or _code(term, line, counts[line.subject] == 1)].append(line)
    courses: dict[str, list[Line]] = {}
    for code, own in named.items():
        number = 1
        found = list(_told_apart(term, code, own))
        taught = _by_professors(term, code, named)
        kept = [taught.pop(frozenset(_each(line.professors for line in each)), "") for each in found]
        reserved = set(kept)
        for course, name in zip(found, kept, strict=True):
            if not name:
                name = code
                while name in courses or name in reserved or (name != code and name in named):
                    number += 1
                    name = f"{code}-{number}"
            courses[name] = course
    return courses


def _by_professors(term: Assembly, code: str, named: Container[str]) -> dict[frozenset[str], str]:
    """The stored courses that repeated rows have made, so that the rows may come in another order."""
    family = [term.courses[code]] if code in term.courses else []
    while family and (other := term.courses.get(f"{code}-{len(family) + 1}")):
        if other.code in named or (other.subject, other.groups) != (family[0].subject, family[0].groups):
            break
        family.append(other)
    counts = Counter(frozenset(course.professors) for course in family)
    return {key: course.code for course in family if counts[key := frozenset(course.professors)] == 1}


def _under_stored_codes(term: Assembly, courses: dict[str, list[Line]]) -> dict[str, list[Line]]:
    versions = {
        code: Version(
            own[0].subject,
            frozenset(_each(line.groups for line in own)),
            frozenset(map(name_key, _each(line.professors for line in own))),
            is_numbered=bool(own[0].nrc or own[0].section),
            name=own[0].name,
        )
        for code, own in courses.items()
    }
    codes = stored_codes(term, versions, {code for kind, code in term.origins if kind == "course"})
    return {codes[code]: own for code, own in courses.items()}


def _code(term: Assembly, line: Line, is_only: bool) -> str:
    """A code that only this row has may be a stored course's own."""
    ending = line.section or "+".join(sorted(line.groups))
    # Room is left for the number that tells repeated rows apart.
    code = "-".join(filter(None, (line.subject, ending)))[: CODE_LENGTH - 7]
    is_stored = is_only and not line.section and line.subject in term.courses
    return line.subject if is_stored and code not in term.courses else code


def _told_apart(term: Assembly, code: str, lines: list[Line]) -> Iterator[list[Line]]:
    """Rows with other hours, names or components are other courses. Of the rest, only the user knows."""
    alike: dict[tuple[Any, ...], list[Line]] = defaultdict(list)
    for line in lines:
        alike[line.load, line.subject, fold(line.name), fold(line.row["component"])].append(line)
    for own in alike.values():
        teachers, groups = ({getattr(line, name) for line in own} for name in ("professors", "groups"))
        is_named = bool(own[0].nrc or own[0].section or own[0].groups)
        if len(own) == 1 or own[0].nrc or (is_named and len(teachers) == len(groups) == 1):
            yield own
            continue
        is_likely = is_named and 1 in (len(teachers), len(groups))
        text = _(
            "Some courses have several rows, such as %(code)s in rows %(rows)s. Are such rows one course?"
        )
        text %= {"code": code, "rows": some([str(line.row.number) for line in own])}
        key, likely = ("repeated-course", "together") if is_likely else ("repeated-subject", "apart")
        if term.asking.ask(key, text, likely_first(_one_or_several(), likely)) == "together":
            yield own
        else:
            yield from ([line] for line in own)


def _describe(term: Assembly, lines: list[Line], old: CourseData | None) -> dict[str, Any]:
    """Only what the offer has a column for, so that the rest of a stored course stays."""
    first = lines[0]
    values: dict[str, Any] = first.row.values({"faculty": cells.text, "room_type": term.room_type})
    # The row has the course's own code, or only its name, and says nothing of its subject.
    if not (old and first.subject in (old.code, first.name)):
        values["subject"] = first.subject
    if first.name:
        values["name"] = first.name
    if "component" in first.row:
        values["kind"] = first.row.read("component", cells.text) or ""
    if "professors" in first.row:
        values["professors"] = _each(line.professors for line in lines)
    if "groups" in first.row or first.groups:
        values["groups"] = _each(line.groups for line in lines)
    if "students" in first.row:
        counts: dict[tuple[str, ...], int] = {}
        for line in lines:
            if (count := line.row.read("students", cells.optional_number(0, cells.MAX_SEATS))) is not None:
                counts[line.groups] = max(count, counts.get(line.groups, 0))
        values["students"] = min(sum(counts.values()), cells.MAX_SEATS) if counts else None
        values["counted"] = bool(old and old.counted and old.students == values["students"])
    if old and values.get("room_type", old.room_type) != old.room_type:
        values["space"] = ""
    return values


def _each(found: Iterable[tuple[str, ...]]) -> tuple[str, ...]:
    return tuple(dict.fromkeys(code for codes in found for code in codes))
