"""Finding by name the professor whom an invitation is for."""

import re
from collections import Counter, defaultdict
from collections.abc import Sequence

from accounts.models import Role, User
from accounts.search import fold
from scheduling.domain.duplicates import near_matches
from scheduling.domain.people.users import Invitee
from scheduling.exchange.likeness import Thing, Why, alike
from scheduling.models import Professor, Term


def is_untied(invitee: Invitee) -> bool:
    return invitee.user.role == Role.PROFESSOR and not invitee.professor


def tied_by_name(term: Term | None, invitees: Sequence[Invitee]) -> list[Invitee]:
    """With a professor for each who lacks one and whose name leaves no doubt.

    A tie opens private reasons. So the office must have given the name, and no address may contradict it.
    """
    if not (term and any(map(is_untied, invitees))):
        return list(invitees)
    named = defaultdict(list)
    for professor in term.professors.select_related("account").defer("marks"):
        named[_words(professor.shown_name)].append(professor)
    invited = Counter(_words(each.user.first_name) for each in invitees)
    taken = {each.professor for each in invitees}

    def found(user: User) -> Professor | None:
        words = _words(user.first_name)
        if len(words) < 2 or len(named[words]) != 1 or invited[words] > 1:
            return None
        professor = named[words][0]
        is_same = (
            alike("professor", Thing("A", user.first_name), Thing("B", professor.shown_name)) is Why.NAME
        )
        is_doubtful = professor.code_by_id or (professor.email and user.email) or professor in taken
        return professor if is_same and _is_free(professor) and not is_doubtful else None

    return [each._replace(professor=found(each.user)) if is_untied(each) else each for each in invitees]


def likely_professors(term: Term, user: User) -> list[Professor]:
    """For an admin to choose among."""
    name = user.get_full_name() or user.username
    return [each for each in near_matches(Professor(term=term, code=name), None) if _is_free(each)]


def _is_free(professor: Professor) -> bool:
    return not (professor.account and professor.account.is_active)


def _words(name: str) -> tuple[str, ...]:
    return tuple(sorted(re.findall(r"\w+", fold(name))))
