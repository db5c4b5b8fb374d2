"""What files may bring to a coordinator, and from one."""

from collections import Counter
from dataclasses import replace
from functools import cached_property

from django.utils.translation import gettext as _

from accounts.models import User
from scheduling.domain import rights
from scheduling.domain.errors import Refused
from scheduling.exchange.data import PENDING, CourseData, LimitData, RelationData, RequestData, TermData
from scheduling.exchange.differences import RULES, Difference
from scheduling.exchange.exceptions_to_limits import loosened
from scheduling.exchange.questions import Asking
from scheduling.exchange.reading import Reading, Source
from scheduling.exchange.spaces import SHARED_SPACE, derive_spaces
from scheduling.exchange.tabular.faults import Fault, some
from scheduling.models import Term
from scheduling.wording.names import fold

TABLES = (
    "courses",
    "professors",
    "groups",
    "unavailable",
    "room_requests",
    "pending_requests",
    "pins",
    "draft",
    "offer",
    "limits",
    "relations",
)


class Remit:
    """A coordinator's faculties for which entry is open, and what belongs to them."""

    def __init__(self, user: User, term: Term) -> None:
        self.user, self.term = user, term
        self.faculties = list(rights.open_faculties(user, term).values_list("name", flat=True))
        if not self.faculties:
            raise Refused(_("Entry is not open for any faculty of yours. Ask the timetabling office."))
        self.owner = self.faculties[0]
        self.hidden: set[int] = set()

    def without_secrets(self, data: TermData) -> TermData:
        """Others' reasons and addresses are blanked before any comparison, so no preview hints at one."""
        requests = self.term.requests.order_by("pk").values_list("pk", flat=True)
        readable = set(requests.filter(rights.sees_reason(self.user)))
        positions = {at for at, pk in enumerate(requests) if pk in readable}
        if len(requests) != len(data.requests):
            raise Refused(_("The room requests have just changed. Try again."))
        self.hidden = set(range(len(data.requests))) - positions
        blanked = (
            r if at in positions else replace(r, reason="", comment="") for at, r in enumerate(data.requests)
        )
        professors = (
            p if p.code in self._own["professor"] else replace(p, email="") for p in data.professors
        )
        return replace(data, requests=tuple(blanked), professors=tuple(professors))

    def share(self, data: TermData) -> TermData:
        """Their part of a term, with the week and the rooms that it refers to."""
        courses = tuple(course for course in data.courses if course.faculty in self.faculties)
        codes = {course.code for course in courses}
        data = self.without_secrets(data)
        requests = tuple(r for r in data.requests if r.course in codes)
        own = self._people(data)
        # A request may be a professor's who no longer teaches the course.
        named = own["professor"] | {request.professor for request in requests}
        subjects = {course.subject for course in courses}
        return replace(
            data,
            marks=(),
            departments=(),
            rooms=tuple(replace(room, marks=()) for room in data.rooms),
            professors=tuple(p for p in data.professors if p.code in named),
            groups=tuple(group for group in data.groups if group.code in own["group"]),
            subjects=tuple(replace(s, requires=()) for s in data.subjects if s.code in subjects),
            courses=courses,
            requests=requests,
            limits=tuple(rule for rule in data.limits if rule.code in self._own[rule.kind]),
            relations=tuple(r for r in data.relations if all(member.course in codes for member in r.members)),
        )

    def closed(self, data: TermData) -> set[str]:
        return {course.code for course in data.courses if course.faculty not in self.faculties}

    def readable(self, source: Source) -> Source:
        """Their export holds the rooms and the week too, so such tables are passed over, not refused."""
        return replace(source, tables=[t for t in source.tables if not t.schema or t.name in TABLES])

    def confine(self, before: TermData, reading: Reading, source: Source) -> None:
        """Fill in their faculty and spaces, and leave the verdict on each request to the admins."""
        if passed := [t.sheet.label for t in source.tables if t.schema and t.name not in TABLES]:
            text = _("Only an admin can import these sheets, so they are left out: %(sheets)s.")
            reading.notes.insert(0, text % {"sheets": ", ".join(passed)})
            reading.left_out = True
        data = derive_spaces(_of_a_timetable(before, reading, Asking(source.asking.answers)))
        stored = {course.code: course.faculty for course in before.courses}
        usual = self.owner if len(self.faculties) == 1 else ""
        courses = (c if c.faculty else replace(c, faculty=stored.get(c.code, usual)) for c in data.courses)

        def undecided(position: int, request: RequestData) -> RequestData:
            if position >= len(before.requests):
                return replace(request, status=PENDING, comment="")
            old = before.requests[position]
            if position in self.hidden:
                return old
            # The office's answer was to a “should”.
            asks_more = request.binding and not old.binding
            answered = replace(old, status=PENDING, comment="") if asks_more else old
            return replace(answered, reason=request.reason, binding=request.binding)

        requests = tuple(undecided(*item) for item in enumerate(data.requests))
        # Another's request stays as it is, so a reason for the same thing makes a request of their own.
        again = [data.requests[at] for at in sorted(self.hidden) if data.requests[at].reason]
        if shared := {request.course for request in again} - self.closed(before):
            text = _(
                "Somebody else has asked for the same room for %(courses)s. Your request is added to theirs."
            )
            reading.notes.append(text % {"courses": some(sorted(shared))})
        requests += tuple(replace(request, status=PENDING, comment="") for request in again)
        reading.data = replace(data, courses=tuple(courses), requests=requests)
        reading.asks_capacity.clear()

    def permitted(
        self, differences: list[Difference], before: TermData, reading: Reading
    ) -> list[Difference]:
        """The rest become faults, and are not shown: they would tell what others have entered."""
        courses = {course.code: course.faculty for course in before.courses}
        courses = {course.code: course.faculty for course in reading.data.courses} | courses
        old, new = self._people(before), self._people(reading.data)
        spaces = {room.space for room in before.rooms} | {course.space for course in before.courses}
        # An offer may come before the office has entered any room.
        spaces = spaces or {_(SHARED_SPACE)}

        added = {(change.kind, change.code) for change in differences if change.old is None}
        looser = {own for own, _general in loosened(before.limits, reading.data.limits)}

        def objection_to_rule(rule: LimitData | RelationData) -> tuple[str, str] | None:
            if isinstance(rule, RelationData):
                if any(courses[member.course] not in self.faculties for member in rule.members):
                    return "members", _("Only an admin can make a rule about another faculty's course.")
            elif not rule.code:
                return "code", _("Only an admin can make a limit for everybody.")
            elif rule.code not in self._own[rule.kind] and (rule.kind, rule.code) not in added:
                return "code", _("Only their own faculty or an admin can give them a limit.")
            elif rule in looser:
                return "value", _(
                    "This allows more than the limit for everybody, so only an admin can make it."
                )
            return None

        def objection(change: Difference) -> tuple[str, str] | None:
            """The column to blame, and a sentence."""
            kind = change.kind
            if kind in RULES:
                return objection_to_rule(change.new)
            is_stored_course = kind == "course" and change.old
            if is_stored_course and change.new.with_parent and (kind, change.code) not in reading.origins:
                # No row names it: it only follows the course whose second room it is.
                return None
            if (is_stored_course or kind == "request") and courses[change.code] not in self.faculties:
                return "course", _("%(code)s belongs to a faculty that is not open to you.")
            joins = (
                kind == "course" and change.new.part_of and change.values.keys() & {"part_of", "with_parent"}
            )
            if joins and courses.get(change.new.part_of, self.owner) not in self.faculties:
                return "part_of", _("%(code)s cannot be a part of a course whose faculty is not open to you.")
            if kind == "course" and change.new.faculty not in self.faculties:
                return "faculty", _("The faculty of %(code)s must be one of: %(allowed)s.")
            if kind == "course" and change.new.space not in spaces:
                return "space", _("%(code)s names a space that this term does not have.")
            if kind == "course" and _pinned_rooms(change.new) - _pinned_rooms(change.old):
                return "room", _("Only an admin can pin %(code)s to a room. Request the room instead.")
            if kind in old and change.old and change.code not in old[kind] | new[kind]:
                return "code", _("%(code)s has no course in a faculty that is open to you.")
            if kind == "room":
                return "room", _("Only an admin can add or change room %(code)s.")
            if kind == "pattern":
                return "pattern", _("Only an admin can add or change the pattern %(code)s.")
            if kind == "term":
                return "kind", _("Only an admin can change the term's week and breaks.")
            return None

        kept, borrowed = [], []
        for change in differences:
            if (found := objection(change)) is None:
                if change.kind in old and change.old and change.code not in self._own[change.kind]:
                    borrowed.append(change)
                else:
                    kept.append(change)
                continue
            text = found[1] % {"code": change.code, "allowed": ", ".join(self.faculties)}
            row = reading.origins.get(change.origin)
            column = next(
                (name for name in (found[0], change.kind, "code", "nrc") if row and name in row), ""
            )
            reading.faults.append(row.at(column, text) if row else Fault(text))
        if any(change.kind == "request" and not change.old for change in kept):
            reading.notes.append(
                _("Your room requests wait for the office's approval, whatever their sheet.")
            )
        if borrowed:
            # Not a fault: a faculty's own sheet lists everybody who teaches for it.
            text = _(
                "These are not your faculty's to change, so their names, e-mails and availability in the "
                "files are left out: %(codes)s. Your courses still get them."
            )
            reading.notes.append(text % {"codes": some([change.code for change in borrowed])})
            _leave_out_rows(reading, borrowed)
            reading.left_out = True
        return kept

    @cached_property
    def _own(self) -> dict[str, set[str]]:
        """The codes of the professors and groups whose home is one of their faculties."""
        return {
            kind: set(rows.filter(faculty__name__in=self.faculties).values_list("code", flat=True))
            for kind, rows in (("professor", self.term.professors), ("group", self.term.groups))
        }

    def _people(self, data: TermData) -> dict[str, set[str]]:
        """The professors and groups that they own, and those that their courses borrow."""
        courses = [course for course in data.courses if course.faculty in self.faculties]
        return {
            kind: own | {code for course in courses for code in getattr(course, f"{kind}s")}
            for kind, own in self._own.items()
        }


def _of_a_timetable(before: TermData, reading: Reading, asking: Asking) -> TermData:
    """Its places stay out of the draft, so a room that only they name can be done without."""
    data = reading.data
    if not any(table.name == "draft" for table in reading.tables):
        return data
    text = _("Only the office puts times and rooms in the draft. You bring in the courses and their blocks.")
    reading.notes.append(text)
    needed = {room.code for room in before.rooms} | {request.room for request in data.requests}
    needed.update(room for course in data.courses for room in _pinned_rooms(course))
    if unknown := {room.code for room in data.rooms if room.code not in needed and not room.marks}:
        text = _("The term has no such rooms: %(codes)s.") % {"codes": some(sorted(unknown))}
        choices = {"mend": _("I will correct them"), "drop": _("Import the courses without them")}
        if asking.ask("unknown-rooms", text, choices) == "drop":
            data = replace(data, rooms=tuple(room for room in data.rooms if room.code not in unknown))
        reading.questions += asking.questions.values()
    return data


def _leave_out_rows(reading: Reading, borrowed: list[Difference]) -> None:
    """Those that describe a borrowed professor or group, by code or by name."""
    names = {fold(name) for change in borrowed for name in (change.code, change.old.name) if name}
    for table in (table for table in reading.tables if table.name in ("professors", "groups", "unavailable")):
        places = [at for column, at in table.columns.items() if column in ("code", "professor", "group")]
        for index, _number, cells in table.indexed():
            if any(fold(cells[at]) in names for at in places if at < len(cells)):
                reading.reasons[table.sheet.label, index] = _("Only its own faculty can change it.")


def _pinned_rooms(course: CourseData | None) -> Counter[str]:
    return Counter(block.pinned_room for block in (course.blocks if course else ()) if block.pinned_room)
