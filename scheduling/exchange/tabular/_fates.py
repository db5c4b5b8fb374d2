"""Which course or part each row of a timetable ends up in, or why it is in none."""

from collections.abc import Sequence

from django.utils.translation import gettext as _

from scheduling.exchange.tabular._families import Member
from scheduling.exchange.tabular.assembly import Assembly, Row
from scheduling.exchange.tabular.sections import Section, professors_in


def account_for_derived(term: Assembly, code: str, section: Section, members: Sequence[Member]) -> None:
    seated: set[Row] = set()
    for member in members:
        for sitting in member.piece.sittings:
            for meeting in sitting.seats[member.seat].meetings:
                meeting.row.read_into(member.code)
                seated.add(meeting.row)
    timed = {meeting.row for meeting in section.meetings}
    teaching = {professor for member in members for professor in member.traits.professors}
    for row in (row for row in section.rows if row.ok and row not in seated):
        if row in timed:
            row.leave_out(_("It overlaps another meeting of its course."))
        # A row with no time may still describe a stored course, or name one more professor.
        elif code in term.courses and not (members and teaching.issuperset(professors_in(term, row))):
            row.read_into(code)
        else:
            row.leave_out(_("It has no day and time."))


def account_for_known(term: Assembly, code: str, section: Section) -> None:
    timed = {meeting.row for meeting in section.meetings}
    for row in (row for row in section.rows if row.ok):
        if row not in timed:
            row.leave_out(_("It has no day and time."))
        elif term.answers.draft:
            row.read_into(code)
        else:
            row.leave_out(_("It only places a course, and the meetings do not become the draft."))
