"""What the pieces of a grid's cells are. Those in the same place in each cell are one question."""

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import dataclass, field

from django.utils.translation import gettext as _

from scheduling.exchange.layouts import _words as words
from scheduling.exchange.layouts._glossary import Glossary
from scheduling.exchange.layouts._pieces import ASIDE, TAIL, TEXT, TOKEN, Class, Piece, classes_in
from scheduling.exchange.layouts._words import CODE, GROUP, NAME, PROFESSOR, ROOM, key_of
from scheduling.exchange.questions import Asking

_ANOTHER, _NONE = "class", "none"
# Pieces further on than this share the last question.
_LAST_PLACE = 3
_EXAMPLES = 3
# The share of codes that may lead several subjects by mistake.
_SLIPS = 0.15
Place = tuple[str, int]


@dataclass
class Content:
    """What a cell says of one class, by role."""

    values: dict[str, list[str]] = field(default_factory=dict)

    def one(self, role: str) -> str:
        return " ".join(self.values.get(role, ()))

    def all(self, role: str) -> list[str]:
        return self.values.get(role, [])


def read_contents(
    texts: Collection[str], kind: str, known: Glossary, asking: Asking
) -> dict[str, list[Content]]:
    """`kind` is whose grids these cells are in, and begins the key of each question."""
    classes = classes_in(texts, kind, known)
    every = [pieces for own in classes.values() for pieces in own]
    _mark_codes(every)
    roles = _roles(every, kind, asking)
    return {
        text: [content for pieces in own for content in _contents(pieces, roles)]
        for text, own in classes.items()
    }


def _name(pieces: Class) -> str:
    return key_of(NAME, _written_name(pieces))


def _written_name(pieces: Class) -> str:
    return next((p.text for p in pieces if p.role == NAME or p.shape == TEXT), "")


def _mark_codes(classes: Sequence[Class]) -> None:
    """A code that leads its cell is the subject's, unless it leads several subjects, as a room does."""
    led = [pieces for pieces in classes if pieces[0].shape == TOKEN]
    names = defaultdict(set)
    for pieces in led:
        names[pieces[0].text].add(_written_name(pieces))
    named = [own for own in (each - {""} for each in names.values()) if not any(map(words.is_person, own))]
    # A name that is typed in many cells is abbreviated or misspelt in some.
    unlike = sum(not words.are_alike(own) for own in named)
    is_shared = unlike > _SLIPS * len(names)
    for pieces in led:
        text = pieces[0].text
        if not words.GROUP_CODE.fullmatch(text.split(", ")[0]) and not (is_shared and _name(pieces)):
            pieces[0] = Piece(text, CODE)


def _places(pieces: Class) -> Iterator[tuple[Piece, Place]]:
    counts: dict[str, int] = defaultdict(int)
    for piece in pieces:
        shape = TEXT if piece.role == NAME else piece.shape
        counts[shape] = min(counts[shape] + 1, _LAST_PLACE)
        yield piece, (shape, counts[shape])


def _roles(classes: Sequence[Class], kind: str, asking: Asking) -> dict[Place, str]:
    found: dict[Place, list[tuple[str, Class]]] = defaultdict(list)
    for pieces in classes:
        for piece, place in _places(pieces):
            if not piece.role:
                found[place].append((piece.text, pieces))
    roles: dict[Place, str] = {}
    first = (TEXT, 1)
    is_led_by_people = _mostly(
        found.get(first, ()), lambda text, _pieces: words.is_person(text) or words.is_doubtful_title(text)
    )
    for place in sorted(found, key=lambda place: (place == first, place[0] == TAIL, place)):
        own = found[place]
        taken = {kind, *roles.values()}
        taken |= {r for r in (*words.OWNERS, CODE) if _mostly(own, _has(r))}
        if place == first:
            is_beside_code = not found.get((TEXT, 2)) and PROFESSOR not in taken and _mostly(own, _has(CODE))
            if not (is_led_by_people or is_beside_code or roles.get((TEXT, 2)) == NAME):
                roles[place] = NAME
                continue
            is_named = CODE in taken or roles.get((TEXT, 2)) == NAME
            likely = PROFESSOR if is_led_by_people and is_named and PROFESSOR not in taken else NAME
        elif place[0] == TEXT:
            is_long_name = is_led_by_people or _mostly(own, _spells_out)
            likely = _likely_text(own, taken, len(classes), is_long_name)
        elif place[0] == ASIDE and (2 * len(own) > len(classes) or _mostly(own, _is_person)):
            likely = _likely_text(own, taken, 0, is_name=False)
        elif place[0] in (TAIL, ASIDE) and 2 * len(own) <= len(classes) and not _mostly(own, _is_cohort):
            likely = NAME
        else:
            likely = _likely_token(own, taken)
        if place != first and place[0] != TAIL and _is_plain(likely, own, kind, len(classes)):
            roles[place] = likely
        else:
            key = f"{kind}-{place[0]}{place[1]}"
            roles[place] = _ask(key, [text for text, _pieces in own], likely, asking)
    return roles


def _looks_like(piece: Piece) -> str:
    if piece.role or piece.shape == TAIL:
        return piece.role
    if piece.shape != TOKEN:
        return PROFESSOR if words.is_person(piece.text) else ""
    if words.GROUP_CODE.fullmatch(piece.text.split(",")[0]):
        return GROUP
    return ROOM if words.ROOM_CODE.fullmatch(piece.text) else ""


def mostly_named(texts: Collection[str]) -> set[str]:
    """The roles that most of these cells fill. A grid's cells do not name its own kind."""
    classes = [pieces for own in classes_in(texts, "", Glossary()).values() for pieces in own]
    _mark_codes(classes)
    counts = Counter(role for pieces in classes for role in set(map(_looks_like, pieces)))
    return {role for role in words.OWNERS if 2 * counts[role] > len(classes)}


def _is_plain(likely: str, own: Sequence[tuple[str, Class]], kind: str, total: int) -> bool:
    """Whether these pieces could hardly be anything else, so that a question would be needless."""

    def is_given(role: str) -> bool:
        return kind == role or _mostly(own, lambda _text, pieces: role in map(_looks_like, pieces))

    if likely == kind:
        return False
    if likely == PROFESSOR:
        return 2 * sum(words.is_person(text) for text, _pieces in own) >= len(own)
    if {_looks_like(Piece(text, shape=TOKEN)) for text, _pieces in own} != {likely}:
        return False
    if likely == GROUP:
        return is_given(ROOM)
    # M101 under “Mathematics” may be its code, and a rare B1 the level of a language.
    is_initial = not _mostly(own, _has(CODE)) and all(key_of(NAME, t)[:1] == _name(p)[:1] for t, p in own)
    is_common = 2 * len(own) > total or all(re.search(r"\d{3}", text) for text, _pieces in own)
    return is_given(GROUP) and is_common and not is_initial


def _has(role: str) -> Callable[[str, Class], bool]:
    return lambda _text, pieces: any(piece.role == role for piece in pieces)


def _is_person(text: str, _pieces: Class) -> bool:
    return words.is_person(text)


def _is_cohort(text: str, _pieces: Class) -> bool:
    """“ISC-3A” ends no subject's name, as “B1” may."""
    return re.fullmatch(r"[A-Z]{2,5}-\d\d?[A-Z]", text) is not None


def _spells_out(text: str, pieces: Class) -> bool:
    """“Matemáticas” after “MAT”."""
    short, long = key_of(NAME, pieces[0].text), key_of(NAME, text)
    letters = iter(long)
    return len(short) < 6 and short[:1] == long[:1] and all(letter in letters for letter in short)


def _mostly(own: Sequence[tuple[str, Class]], test: Callable[[str, Class], object]) -> bool:
    return 2 * sum(bool(test(*item)) for item in own) > len(own)


def _likely_text(own: Sequence[tuple[str, Class]], taken: set[str], total: int, is_name: bool) -> str:
    if any(words.is_person(text) for text, _pieces in own):
        return PROFESSOR
    if is_name:
        return NAME
    is_rare = 3 * len(own) < total or _mostly(own, lambda text, _pieces: re.search(r"\d", text))
    if is_rare and total and _mostly(own, lambda _text, pieces: sum(p.shape != TAIL for p in pieces) == 2):
        return _ANOTHER
    return next((role for role in (PROFESSOR, ROOM, GROUP) if role not in taken), NAME)


def _likely_token(own: Sequence[tuple[str, Class]], taken: set[str]) -> str:
    if _mostly(own, _is_cohort) and ROOM in taken:
        return GROUP
    if GROUP not in taken and _mostly(
        own, lambda text, _pieces: words.GROUP_CODE.fullmatch(text.split(",")[0])
    ):
        return GROUP
    pairs = {(text, _name(pieces)) for text, pieces in own}
    is_own = len(pairs) == len(dict(pairs)) == len({name for _text, name in pairs})
    is_long = _mostly(own, lambda text, _pieces: re.fullmatch(r"[A-Z]{2,}\W?\d{3,}\w?|\d{5,}", text))
    is_followed = _mostly(own, lambda text, pieces: pieces[-1].shape == TOKEN and pieces[-1].text != text)
    if CODE not in taken and is_own and (is_long or is_followed or ROOM in taken):
        return CODE
    return next((role for role in (ROOM, GROUP, PROFESSOR) if role not in taken), NAME)


def _ask(key: str, texts: Sequence[str], likely: str, asking: Asking) -> str:
    choices = {
        PROFESSOR: _("The professor"),
        ROOM: _("The room"),
        GROUP: _("The group"),
        NAME: _("The subject's name, or more of it"),
        CODE: _("The subject's code"),
        _ANOTHER: _("Another class at the same time"),
        _NONE: _("Something to leave out"),
    }
    examples = ", ".join(f"“{text[:60]}”" for text in list(dict.fromkeys(texts))[:_EXAMPLES])
    text = _("In the cells of a grid, what is text such as %(examples)s?") % {"examples": examples}
    return asking.ask(key, text, {likely: choices[likely]} | choices)


def _contents(pieces: Class, roles: dict[Place, str]) -> Iterator[Content]:
    content = Content()
    for piece, place in _places(pieces):
        role = piece.role or roles[place]
        if role == _ANOTHER:
            yield from [content] if content.values else []
            content, role = Content(), NAME
        if role != _NONE:
            content.values.setdefault(role, []).append(piece.text)
    yield content
