"""What coordinators typed about professors, when the office's files bring it back or write over it."""

from collections.abc import Callable, Iterator, Sequence

from django.db.models import Q
from django.utils.translation import gettext as _

from accounts.models import Role, User
from scheduling.domain.people import links, ties
from scheduling.exchange.data import ProfessorData
from scheduling.exchange.differences import Difference
from scheduling.exchange.likeness import Thing, alike
from scheduling.models import Change, Professor, Term


def recall() -> Callable[[str, ProfessorData], int | None]:
    """Finds a professor's `code_by` or `email_by` as things stand now, since an export holds neither."""
    typed: dict[tuple[str, str, str], int] = {}
    vouched, coded = set(), set()
    rows = Professor.objects.order_by("term").values_list("code", "email", "code_by", "email_by")
    for code, email, code_by, email_by in rows:
        for name, user in (("code_by", code_by), ("email_by", email_by)):
            if user:
                typed[name, code, email.lower()] = user
        coded.add((code, code_by))
        if not email_by:
            vouched.add((code, email.lower()))
    # The address may have been replaced since it was exported.
    given = _never_confirmed()

    def typist(name: str, professor: ProfessorData) -> int | None:
        code, address = professor.code, professor.email.lower()
        if (user := typed.get((name, code, address))) or (code, address) in vouched:
            return user
        giver = given.get(address)
        return giver if name == "email_by" or (code, giver) in coded else None

    return typist


def strangers(term: Term, differences: Sequence[Difference]) -> list[Professor]:
    """Those whom a coordinator added or renamed, and whose code the files give to somebody else."""
    return [row for row, new in _overwritten(term, differences) if _is_another(row, new)]


def disown(rows: Sequence[Professor], admin: User | None) -> None:
    """What an admin confirmed for one person does not pass to another. `rows` are as they were."""
    for row in rows:
        ties.vacate(row, admin)
        if row.email:
            Professor.objects.filter(pk=row.pk, email__iexact=row.email).update(email_by=row.code_by)


def warnings(term: Term, differences: Sequence[Difference]) -> Iterator[str]:
    """For the preview of the office's files: a coordinator may have meant somebody else by a code."""
    told = {d.new.professor for d in differences if d.kind == "request" and "reason" in d.values}
    for row, new in _overwritten(term, differences):
        fields = {"old": row, "typist": row.code_by}
        if _is_another(row, new):
            told.discard(row.code)
            text = _(
                "%(typist)s entered %(old)s, and the files give that code to %(new)s. Any account is untied "
                "from it and its private link ends, but its courses, requests and home faculty stay."
            )
            yield text % (fields | {"new": new.name or new.email})
        elif _keeps_a_reader(row, new):
            text = _(
                "%(typist)s entered %(old)s, and the files give another address. Their account and private "
                "link stay as they are, so check that the files mean the same person."
            )
            yield text % fields
    text = _(
        "The reason for %(code)s will be read by the account of %(account)s. %(typist)s typed that code or "
        "name, so check that the files mean the same person."
    )
    for row in _typed_rows(term):
        if row.code in told and (row.account or (row.email and not row.email_by_id)):
            yield text % {"code": row.code, "account": row.account or row.email, "typist": row.code_by}


def _typed_rows(term: Term) -> list[Professor]:
    return list(term.professors.exclude(code_by=None).select_related("account", "code_by"))


def _overwritten(term: Term, differences: Sequence[Difference]) -> list[tuple[Professor, ProfessorData]]:
    changed = {d.code: d.new for d in differences if d.kind == "professor" and d.old}
    return [(row, changed[row.code]) for row in _typed_rows(term) if row.code in changed] if changed else []


def _is_another(row: Professor, new: ProfessorData) -> bool:
    if not (row.name and new.name):
        return bool(row.email and new.email) and row.email.lower() != new.email.lower()
    return alike("professor", Thing(row.name), Thing(new.name)) is None


def _keeps_a_reader(row: Professor, new: ProfessorData) -> bool:
    """Whether the address changes while whoever had the old one can still read their week."""
    known = ("", row.email.lower(), row.account.email.lower() if row.account else "")
    return new.email.lower() not in known and bool(row.account or links.token_of(row))


def _never_confirmed() -> dict[str, int]:
    """Who gave each address that the history shows no admin confirming for the same professor."""
    by_coordinator = Q(values__has_key="email", user__isnull=False) & ~Q(user__role=Role.ADMIN)
    lines = Change.objects.filter(by_coordinator | Q(values__has_key="confirmed"), kind="professor")
    given = {}
    for row, user, values in lines.order_by("pk").values_list("object_id", "user", "values"):
        if address := values.get("email", [None, None])[1]:
            given[row, address.lower()] = user
        elif "confirmed" in values:
            given.pop((row, values["confirmed"][1].lower()), None)
    return {address: user for (_row, address), user in given.items()}
