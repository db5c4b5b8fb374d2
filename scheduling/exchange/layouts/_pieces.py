"""A grid's cell, cut into its classes and each class into its pieces."""

import re
from collections import Counter
from collections.abc import Collection, Iterator, Sequence, Set
from typing import NamedTuple

from scheduling.exchange.layouts import _words as words
from scheduling.exchange.layouts._axes import is_clock
from scheduling.exchange.layouts._glossary import Glossary
from scheduling.exchange.layouts._words import CODE, COMPONENT, NAME, OWNERS, ROOM, key_of
from scheduling.exchange.tabular.times import STRETCH

HOURS = "hours"
# What a piece looks like whose role is open. A tail is the last word of “Inglés B1”, and an aside
# is words in brackets.
TEXT, TOKEN, TAIL, ASIDE = "text", "code", "tail", "aside"
# A longer cell is left whole, and reported as too long a name.
_LONGEST = 1000
_RULE = re.compile(r"(?m)^[-–—_=*.]{2,}$| // ")
_APART = re.compile(r" ?[|;•·@] ?| / ?|/ |[()\[\]]")
_WEAK = re.compile(r"( [-–—] |, |/|: )")
_LEADING = re.compile(rf"({words.SUBJECT_CODE.pattern})(?: ?[-–—:.] ?| )(?=[^\W\d]{{2}})")
_CODE_AND_TOKEN = re.compile(r"([A-Z]{2,6}-?\d{3,6}) ([A-Z]{1,4}[-:.]?\d{1,4})")
_TAIL = re.compile(r"(.{3,}?) (Lab\.? \d\S*|[A-Z]{1,4}[-:.]?\d{1,4}[A-Z]?|\d{1,2}[°º]? ?[A-Z]|\d{3,4})")


class Piece(NamedTuple):
    """It has a `role` if that is sure, and otherwise a `shape`."""

    text: str
    role: str = ""
    shape: str = ""


Class = list[Piece]


def classes_in(texts: Collection[str], kind: str, known: Glossary) -> dict[str, list[Class]]:
    """For the cells of all grids of one `kind` of owner, which show what a usual cell is like."""
    cut = {text: [_pieces(chunk, kind, known) for chunk in _chunks(text)] for text in texts}
    classes = [pieces for chunks in cut.values() for pieces in chunks if pieces]
    sizes = Counter(map(_size, classes))
    usual = max(sizes, key=lambda size: (sizes[size], -size), default=0)
    leads = {key_of(NAME, pieces[0].text) for pieces in classes if pieces[0].role in ("", NAME, CODE)}
    return {
        text: [own for pieces in chunks if pieces for own in _split(pieces, usual, leads)]
        for text, chunks in cut.items()
    }


def _chunks(text: str) -> list[str]:
    if len(text) > _LONGEST:
        return [text]
    text = "\n".join(map(str.strip, text.splitlines()))
    chunks = _RULE.split(text)
    spaced = text.split("\n\n")
    is_alike = len({words.is_token(part.split(maxsplit=1)[0]) for part in spaced if part.strip()}) == 1
    return spaced if not chunks[1:] and is_alike and all("\n" in part.strip() for part in spaced) else chunks


def _texts(chunk: str) -> Iterator[tuple[str, bool]]:
    """Each with whether it is in brackets."""
    lines = chunk.strip().splitlines()
    for line in lines:
        if line.startswith("http"):
            yield line, False
            continue
        line = STRETCH.sub(lambda found: f"|{found[0]}|" if ":" in found[0] else found[0], line)
        for part in _APART.split(re.sub(r"\s{3,}", "|", line)):
            for piece in words.INLINE.split(" ".join(part.split())):
                for text in _weakly(piece, is_alone=len(lines) == 1):
                    if text := text.strip(" ,-–—"):
                        yield text, f"({text})" in line


def _weakly(text: str, is_alone: bool) -> list[str]:
    """Names hold dashes, commas and slashes too, so these cut only beside what is no name."""
    if words.labelled(text)[0]:
        return [text]
    found, *rest = _WEAK.split(text)
    pieces = [found]
    for mark, piece in zip(rest[::2], rest[1::2], strict=True):
        sides = [words.is_token(side) for side in (pieces[-1], piece)]
        is_listing = all(sides) and (mark == ", " or (mark == "/" and len(rest) == 2))
        is_other = any(sides) or words.role_of(piece, True)[0] or (mark == "/" and len(rest) > 2)
        is_person = words.is_person(piece) and not words.is_person(pieces[-1]) and len(pieces) == 1
        if not is_listing and (is_other or (is_alone and (mark[0] == " " or is_person))):
            pieces.append(piece)
        else:
            pieces[-1] += mark + piece
    return pieces


def _pieces(chunk: str, kind: str, known: Glossary) -> Class:
    if len(chunk) > _LONGEST:
        return [Piece(chunk, NAME)]
    found: Class = []
    for text, is_bracketed in _texts(chunk):
        is_named = any(piece.role == NAME or piece.shape == TEXT for piece in found)
        role, value = words.role_of(text, is_named)
        role = "" if not found and words.is_doubtful_title(text) else role
        roles = [role for role in (*OWNERS, NAME, CODE) if role != kind and known.has(role, text)]
        if ":" in text and STRETCH.fullmatch(text) and is_clock(text):
            found.append(Piece(text, HOURS))
        elif found and _is_component(text, is_bracketed, role):
            found.append(Piece(text, COMPONENT))
        elif len(roles) == 1 and (not role or roles[0] == NAME):
            found.append(Piece(text, roles[0]))
        elif role not in ("", NAME) or (found and words.is_numbered_room(text)):
            found.append(Piece(value, role or ROOM))
        elif not found and (pair := _CODE_AND_TOKEN.fullmatch(value)):
            found += [Piece(pair[1], CODE), Piece(pair[2], shape=TOKEN)]
        elif words.is_token(value.split(", ")[0]):
            found.append(Piece(value, shape=TOKEN))
        else:
            if leading := _LEADING.match(value):
                found.append(Piece(leading[1], CODE))
                role, value = NAME, value[leading.end() :]
            tail = None if is_named else _TAIL.fullmatch(value)
            shape = ASIDE if is_bracketed and is_named else TEXT
            found.append(Piece(tail[1] if tail else value, role, "" if role else shape))
            found += [Piece(tail[2], shape=TAIL)] if tail else []
    return found


def _is_component(text: str, is_bracketed: bool, role: str) -> bool:
    """“Lab” is the kind of class in brackets, and the room on a line of its own."""
    if is_bracketed:
        return text in ("T", "P") or words.is_component(text)
    return role != ROOM and words.is_component(text)


def _size(pieces: Class) -> int:
    return sum(piece.shape != TAIL and piece.role not in (CODE, HOURS, COMPONENT) for piece in pieces)


def _split(pieces: Class, usual: int, leads: Set[str]) -> Sequence[Class]:
    """Another class begins with another subject, or where a long cell repeats its shape."""
    halves = pieces[0].text.split("/")
    if len(pieces) == 1 and halves[1:] and all(key_of(NAME, half) in leads for half in halves):
        return [[pieces[0]._replace(text=half)] for half in halves]
    starts = [0]
    for at, piece in enumerate(pieces[1:], start=1):
        before = pieces[starts[-1] : at]
        is_lead = piece.role in ("", NAME, CODE) and key_of(NAME, piece.text) in leads
        is_again = piece.role in (NAME, CODE) and any(other.role == piece.role for other in before)
        if is_again or (is_lead and _is_name(piece) == _is_name(before[0]) and piece.shape != TAIL):
            starts.append(at)
    if not starts[1:] and _size(pieces) > usual:
        shapes = [TEXT if _is_name(piece) else piece.role or piece.shape for piece in pieces]
        for length in range(2, len(pieces) // 2 + 1):
            if shapes == shapes[:length] * (len(shapes) // length):
                starts = list(range(0, len(pieces), length))
                break
    return [pieces[start:end] for start, end in zip(starts, [*starts[1:], len(pieces)], strict=True)]


def _is_name(piece: Piece) -> bool:
    return piece.role == NAME or piece.shape == TEXT
