"""What pages call each column of a table, and each value that an import can change."""

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from scheduling.exchange.data import DAY_CODES, columns_of
from scheduling.exchange.tabular.schema import DECLARED
from scheduling.wording.names import day_name

TITLES = {
    **{n: gettext_lazy(c.title) for kind in DECLARED.values() for n, c in columns_of(kind).items()},
    "also": gettext_lazy("Other codes"),
    "also_names": gettext_lazy("Names under the other codes"),
    "any_shape": gettext_lazy("Any time of its pattern"),
    "binding": gettext_lazy("Must be met"),
    "block": gettext_lazy("Number of the block"),
    "blocks": gettext_lazy("Blocks"),
    "code": gettext_lazy("Code"),
    "comment": gettext_lazy("Comment"),
    "component": gettext_lazy("Component (lecture, lab)"),
    "counted": gettext_lazy("Counted by mediation"),
    "course": gettext_lazy("Course code"),
    "date": gettext_lazy("Date"),
    "dates": gettext_lazy("First and last day together"),
    "day": gettext_lazy("Day"),
    "days": gettext_lazy("Days"),
    "department": gettext_lazy("Department"),
    "derived": gettext_lazy("Formed by mediation"),
    "draft": gettext_lazy("Draft"),
    "duration": gettext_lazy("Duration"),
    "end": gettext_lazy("End"),
    "far_apart": gettext_lazy("Distant buildings"),
    "far_from": gettext_lazy("Far from"),
    "feature": gettext_lazy("Features"),
    "first_day": gettext_lazy("First day"),
    "from": gettext_lazy("Start"),
    "given_name": gettext_lazy("Professor's given name"),
    "group": gettext_lazy("Group"),
    "holidays": gettext_lazy("Holidays"),
    "hours": gettext_lazy("Hours a week"),
    "lab": gettext_lazy("Laboratory"),
    "lab_hours": gettext_lazy("Hours of laboratory"),
    "last_day": gettext_lazy("Last day"),
    "lectures": gettext_lazy("Lectures a week"),
    "level": gettext_lazy("Forbidden or avoid"),
    "limit": gettext_lazy("Limit"),
    "link": gettext_lazy("Link to an online class"),
    "marks": gettext_lazy("Unavailable periods"),
    "meeting_pattern": gettext_lazy("Pattern"),
    "meetings": gettext_lazy("Days and times together"),
    "members": gettext_lazy("Courses, in order"),
    "mode": gettext_lazy("In person or online"),
    "nrc": gettext_lazy("Section's own number (NRC)"),
    "number": gettext_lazy("Number within the subject"),
    "part_of": gettext_lazy("Part of"),
    "pattern": gettext_lazy("Pattern"),
    "penalty": gettext_lazy("Penalty"),
    "periods": gettext_lazy("Periods"),
    "pins": gettext_lazy("Pins"),
    "practice": gettext_lazy("Hours of practice"),
    "professor": gettext_lazy("Professor"),
    "professors_2": gettext_lazy("Second professor"),
    "professors_3": gettext_lazy("Third professor"),
    "programme": gettext_lazy("Programme"),
    "reason": gettext_lazy("Reason"),
    "relation": gettext_lazy("Relation"),
    "requires": gettext_lazy("Prerequisites"),
    "room": gettext_lazy("Room"),
    "rows": gettext_lazy("Times"),
    "rules": gettext_lazy("Rule settings"),
    "section": gettext_lazy("Section"),
    "section_2": gettext_lazy("Also tells sections apart"),
    "semester": gettext_lazy("Semester"),
    "setting": gettext_lazy("Setting"),
    "skip_forbidden": gettext_lazy("Forbidden periods are not gaps"),
    "start": gettext_lazy("Start"),
    "status": gettext_lazy("Status"),
    "student": gettext_lazy("Student"),
    "surname_2": gettext_lazy("Professor's second surname"),
    "tag": gettext_lazy("Only courses with this tag"),
    "term": gettext_lazy("Term"),
    "then_tag": gettext_lazy("Tag of the later course"),
    "theory": gettext_lazy("Hours of theory"),
    "time": gettext_lazy("Start and end together"),
    "time_zone": gettext_lazy("Time zone"),
    "times": gettext_lazy("Times"),
    "to": gettext_lazy("End"),
    "value": gettext_lazy("Value"),
    "waived": gettext_lazy("Prerequisites waived"),
    "weeks": gettext_lazy("Weeks"),
    "weight": gettext_lazy("Weight"),
}


def title(column: str, table: str = "") -> str:
    """Only `kind` means something else from table to table."""
    if column == "kind" and table in ("limit", "limits"):
        return _("Professor or group")
    if column == "kind" and table not in ("course", "courses"):
        return _("Professor, group, room, course or all")
    if column[:3] not in DAY_CODES:
        return str(TITLES[column])
    day = day_name(DAY_CODES.index(column[:3]))
    if column in DAY_CODES:
        return day
    return (_("End on %(day)s") if column.endswith("end") else _("Room on %(day)s")) % {"day": day}
