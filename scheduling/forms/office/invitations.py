"""Inviting many people from a pasted list."""

import csv
import re
from typing import Any

from django import forms
from django.conf import settings
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from accounts.models import Role, User
from accounts.search import fold
from scheduling.domain.people import claims
from scheduling.domain.people._namesakes import tied_by_name
from scheduling.domain.people.users import Invitee, username_for
from scheduling.exchange.tabular import cells
from scheduling.exchange.tabular.faults import PRINTED_FAULTS, BadCell
from scheduling.forms.office.users import LANGUAGE_HELP, ROLE_HELP
from scheduling.models import Faculty, Professor, Term

MAX_PEOPLE = 5000
MAX_LINE = 2000
NAME_LENGTH = 150
# As a mail program writes a recipient: Ana Ruiz <ana@example.edu>.
RECIPIENT = re.compile(r"([^<>@]*)<([^<>]*)>[\s,;]*")


def uninvited(term: Term) -> list[Professor]:
    """The professors who have no account, and an e-mail that the office gave or confirmed."""
    emails = {email.lower() for email in User.objects.values_list("email", flat=True)}
    professors = term.professors.filter(account=None, email_by=None).exclude(email="")
    return [p for p in professors.only("term", "code", "name", "email") if p.email.lower() not in emails]


def as_list(professors: list[Professor]) -> str:
    def quoted(text: str) -> str:
        return (
            '"{}"'.format(" ".join(text.split()).replace('"', '""'))
            if re.search('[;"\t\r\n]', text)
            else text
        )

    rows = ((p.email, p.name[:NAME_LENGTH], p.code) for p in professors[:MAX_PEOPLE])
    return "\n".join("; ".join(map(quoted, row)) for row in rows)


class InviteListForm(forms.Form):
    """Cleans to `invitees`. People who have an account are counted in `skipped`, and left as they are."""

    role = forms.ChoiceField(
        choices=Role.choices, initial=Role.COORDINATOR, label=_("Role"), help_text=ROLE_HELP
    )
    people = forms.CharField(
        label=_("People"),
        help_text=_(
            "One on each line: the e-mail, the name, and then a coordinator's faculties or a professor's "
            "code. Only the e-mail is needed. Paste cells from a spreadsheet, or separate with semicolons."
        ),
        widget=forms.Textarea({"rows": 12, "placeholder": _("ana@example.edu; Ana Ruiz; Engineering")}),
    )
    language = forms.ChoiceField(choices=settings.LANGUAGES, label=_("Language"), help_text=LANGUAGE_HELP)

    def __init__(self, term: Term | None, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.term = term

    def clean(self) -> None:
        if self.errors:
            return
        self._look_up()
        self.invitees: list[Invitee] = []
        self.skipped = 0
        faults = []
        for number, line in enumerate(self.cleaned_data["people"].splitlines(), start=1):
            if number == 1 and "@" not in line and re.search("mail|correo", line, re.IGNORECASE):
                continue
            try:
                for row in _people(cells.text(line, MAX_LINE)):
                    self._add(row)
            except BadCell as error:
                faults.append(_("Line %(number)s: %(fault)s") % {"number": number, "fault": error})
            if len(faults) == PRINTED_FAULTS or len(self.invitees) > MAX_PEOPLE:
                break
        if len(self.invitees) > MAX_PEOPLE:
            faults.append(_("Invite at most %(count)s people at a time.") % {"count": MAX_PEOPLE})
        if not (faults or self.invitees or self.skipped):
            faults.append(gettext("There is no e-mail address in this list."))
        for fault in faults:
            self.add_error("people", fault)
        given, self.invitees = self.invitees, tied_by_name(self.term, self.invitees)
        self.by_name = [now for was, now in zip(given, self.invitees, strict=True) if now != was]

    def _look_up(self) -> None:
        self.taken = {
            name.lower() for names in User.objects.values_list("username", "email") for name in names
        }
        self.faculties = {fold(faculty.name): faculty for faculty in Faculty.objects.all()}
        rows = self.term.professors.all() if self.term else Professor.objects.none()
        self.teaching = set(rows.filter(account__is_active=True).values_list("code", flat=True))
        # Of two with one address, the one that the office vouches for comes last, and wins.
        professors = sorted(rows.defer("marks"), key=lambda professor: professor.email_by_id is None)
        self.by_code = {professor.code: professor for professor in professors}
        self.by_email = {professor.email.lower(): professor for professor in professors}

    def _add(self, row: list[str]) -> None:
        email = cells.email(row.pop(next((i for i, cell in enumerate(row) if "@" in cell), 0)))
        if not email:
            raise BadCell(gettext("The e-mail is missing."))
        if self.taken & {email.lower(), username_for(email)}:
            self.skipped += 1
            return
        name, rest = cells.text(row[0] if row else "", NAME_LENGTH), [cell for cell in row[1:] if cell]
        role, professor = self.cleaned_data["role"], self.by_email.get(email.lower())
        faculties = {self._faculty(cell) for cell in rest} if role == Role.COORDINATOR else set()
        if role == Role.PROFESSOR and rest and not (professor := self.by_code.get(rest[0])):
            raise BadCell(gettext("No professor of this term has the code “%(code)s”."), code=rest[0])
        user = User(email=email, username=username_for(email), first_name=name, role=role)
        user.language = self.cleaned_data["language"]
        if professor:
            if professor.code in self.teaching:
                raise BadCell(gettext("Another account already teaches as %(name)s."), name=professor)
            if claims.is_unconfirmed(professor, email):
                text = gettext(
                    "%(typist)s gave this address for %(name)s. Confirm it first, under Professors."
                )
                raise BadCell(text, typist=professor.email_by, name=professor)
            user.first_name = name or professor.shown_name[:NAME_LENGTH]
            self.teaching.add(professor.code)
        self.taken |= {email.lower(), user.username}
        self.invitees.append(Invitee(user, faculties, professor))

    def _faculty(self, name: str) -> Faculty:
        if fold(name) not in self.faculties:
            raise BadCell(gettext("There is no faculty called “%(name)s”."), name=name)
        return self.faculties[fold(name)]


def _people(line: str) -> list[list[str]]:
    """The cells of each person on a line."""
    line = line.strip()
    if not RECIPIENT.sub("", line):
        return [[email.strip(), name.strip(' "')] for name, email in RECIPIENT.findall(line)]
    delimiter = next((mark for mark in "\t;" if mark in line), ",")
    row = [cell.strip() for cell in next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))]
    filled = [cell for cell in row if cell]
    return [[cell] for cell in filled] if all("@" in cell for cell in filled) else [row]
