"""When two professors, groups or rooms may be one. Pickers, forms, imports and the list all ask here."""

import re
from collections import defaultdict
from collections.abc import Collection, Hashable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from enum import StrEnum
from functools import lru_cache
from itertools import islice, product
from typing import Any, NamedTuple

from django.utils.translation import gettext as _

from scheduling.wording.names import fold
from scheduling.wording.notes import course_title

# What is read from each kind of thing.
COMPARED = {"professor": ("code", "name", "email"), "group": ("code", "name"), "room": ("code", "building")}

_TITLES = re.compile(
    r"\b(?:dra?|doctora?|prof(?:a|ra?|essor|esora?)?|mtr[oa]|maestr[oa]|ing|lic|lcd[oa]|arq|mrs?|ms|miss"
    r"|sra?|srta|ph\.? ?d|m\.? ?sc|mba|m\.? en [a-z])\b\.?|^(?:m\.c|c\.p)\.(?=(?: +\w\w+){2})"
)
_PARTICLES = frozenset({"de", "del", "la", "las", "los", "da", "dos", "van", "von", "der"})
# Unicode does not take these apart into a letter and its accent.
_LETTERS = str.maketrans("øłđı", "oldi", "'’´`")
# Ma. and Fco. say no more than an initial does.
_SHORTENED = re.compile(r"\b([a-z])[a-z]{1,2}\.(?= *\w)")
# B1+ is not B1, so only the signs that merely separate are dropped.
_RUNS = re.compile(r"\d+|[^\W\d_]+|[^\w\s.,:;/\\()\-‐‑–—]")
_ROOM = re.compile("^(?:salon|aula|room) ")
# In words.
_LONGEST_NAME, _LACKING = 8, 2
# More people than this at one address share an office's mailbox.
_SHARING = 3
# A file that calls everybody the same must not give a pair for each two of them.
_MOST_TRIED, _MOST_PAIRED = 200, 5
_KEPT = 1 << 16


class Why(StrEnum):
    CODE = "code"
    EMAIL = "email"
    NAME = "name"
    PART = "part"

    @property
    def text(self) -> str:
        return {
            Why.CODE: _("The same code, written differently"),
            Why.EMAIL: _("The same e-mail address"),
            Why.NAME: _("The same name"),
            Why.PART: _("One name may be short for the other"),
        }[self]


class Thing(NamedTuple):
    """A room's `name` is its building. Leave out an `email` that whoever asks may not know."""

    code: str
    name: str = ""
    email: str = ""

    @classmethod
    def of(cls, kind: str, item: Any) -> "Thing":
        return cls(*(getattr(item, name) for name in COMPARED[kind]))


@dataclass(frozen=True)
class Settled:
    """What the admins of a stored term have decided."""

    # Today's code for each (kind, code), and for each professor's name, that a merge gave up.
    codes: Mapping[tuple[str, str], str] = field(default_factory=dict)
    names: Mapping[str, str] = field(default_factory=dict)
    # The kind and the two codes of those that look alike and differ.
    differing: Collection[tuple[str, frozenset[str]]] = ()


def label(kind: str, thing: Thing) -> str:
    return course_title(thing.code, "" if kind == "room" else thing.name)


def alike(kind: str, one: Thing, other: Thing) -> Why | None:
    if _code(one.code) == _code(other.code):
        return Why.CODE
    if kind == "professor":
        return _same_person(one, other)
    if _code(one.code) == _title(kind, other) or _code(other.code) == _title(kind, one):
        return Why.CODE if kind == "room" else Why.NAME
    same_name = kind == "group" and one.name and _code(one.name) == _code(other.name)
    return Why.NAME if same_name and not _are_sections(one.code, other.code) else None


def matches(kind: str, thing: Thing, others: Sequence[Thing]) -> list[tuple[int, Why]]:
    """Positions in `others`, the likeliest first."""
    if thing.email and sum(other.email.lower() == thing.email.lower() for other in others) >= _SHARING:
        thing = thing._replace(email="")
    found = [(at, why) for at, other in enumerate(others) if (why := alike(kind, thing, other))]
    return sorted(found, key=lambda match: list(Why).index(match[1]))


def pairs(kind: str, things: Sequence[Thing]) -> list[tuple[int, int, Why]]:
    """Positions in `things`, the earlier first. Only those that share a key are compared."""
    filed: dict[Hashable, list[int]] = defaultdict(list)
    for at, thing in enumerate(things):
        for key in _keys(kind, thing, seeking=False):
            filed[key].append(at)
    shared = {thing.email for thing in things if len(filed.get(("@", thing.email.lower()), ())) > _SHARING}
    things = [thing._replace(email="") if thing.email in shared else thing for thing in things]
    found = {}
    for at, thing in enumerate(things):
        keys = filter(filed.__contains__, _keys(kind, thing, seeking=True))
        near = {i for key in keys for i in filed[key][:_MOST_TRIED]}
        hits = ((i, why) for i in sorted(near) if i != at and (why := alike(kind, thing, things[i])))
        for i, why in islice(hits, _MOST_PAIRED):
            found[min(at, i), max(at, i)] = why
    return [(*pair, why) for pair, why in sorted(found.items())]


def same_words_key(name: str) -> tuple[str, ...]:
    """Equal for names that differ only in order, case, accents and titles. Empty for what is no name."""
    words = _written_words(name)
    if not _is_plain(words) or (len(words) == 1 and has_title(name)):
        # Mr Smith is not Ms Smith.
        return ()
    return min(_turns(words))


def has_title(name: str) -> bool:
    return _TITLES.search(fold(name)) is not None


def _keys(kind: str, thing: Thing, seeking: bool) -> Iterator[Hashable]:
    """Of two things that are alike, one seeks a key under which the other is filed."""
    yield _code(thing.code)
    if kind != "professor":
        yield _title(kind, thing)
        return
    if thing.email:
        yield "@", thing.email.lower()
    words = _words(thing.name or thing.code)
    if words:
        yield "=", min(_turns(words))
    if len(words) < 2 or not _is_plain(words):
        return
    # A name that lacks a word, or has an initial, seeks the other by its first word and one more.
    if seeking:
        counts = range(len(words) + all(len(word) > 1 for word in words), len(words) + _LACKING + 1)
        for first, *rest in _turns(words):
            yield from product(counts, _sought(first), _sought(max(rest, key=len)))
    else:
        yield from product([len(words)], _filed(words[0]), [key for w in words[1:] for key in _filed(w)])


def _filed(word: str) -> tuple[str, ...]:
    """J seeks José and J. José seeks José and J, but not Juan."""
    return (word, word[0]) if len(word) > 1 else (word, f"{word}.")


def _sought(word: str) -> tuple[str, ...]:
    return (word, f"{word[0]}.") if len(word) > 1 else (word,)


@lru_cache(_KEPT)
def _runs(text: str) -> tuple[str, ...]:
    return tuple(_RUNS.findall(fold(text)))


@lru_cache(_KEPT)
def _code(text: str) -> str:
    """A-101, a101 and Room A 0101 are one, but 1-11 is not 11-1."""
    joined = re.sub(r"(?<=\D) | (?=\D)", "", _ROOM.sub("", " ".join(_runs(text))))
    return re.sub(r"^(\D*)0+(?=\d)", r"\1", joined) or text


def _title(kind: str, thing: Thing) -> str:
    """What else its code might be: a group's name, or a room's building with its number."""
    return _code(f"{thing.name} {thing.code}" if kind == "room" else thing.name or thing.code)


def _are_sections(one: str, other: str) -> bool:
    """ENG-1A and ENG-1B may well share a name."""
    runs, others = _runs(one), _runs(other)
    differing = [run for run, theirs in zip(runs, others, strict=False) if run != theirs]
    if len(runs) != len(others) or len("".join(runs)) - len("".join(differing)) < 2:
        return False
    return all(len(run) == 1 or run.isdigit() for run in differing)


def _same_person(one: Thing, other: Thing) -> Why | None:
    if one.email and one.email.lower() == other.email.lower():
        return Why.EMAIL
    words, others = _words(one.name or one.code), _words(other.name or other.code)
    if not any(word in others for word in words if len(word) > 1):
        return None
    if not _is_plain(words + others):
        is_same = words == others and _runs(one.name or one.code) == _runs(other.name or other.code)
        return Why.NAME if is_same else None
    if others in _turns(words):
        return Why.NAME
    # A large university has many a José Pérez. Two addresses outweigh half a name.
    if one.email and other.email:
        return None
    return Why.PART if _is_short_for(words, others) or _is_short_for(others, words) else None


@lru_cache(_KEPT)
def _words(name: str) -> tuple[str, ...]:
    return tuple(map(_sound, _written_words(name)))


def _written_words(name: str) -> tuple[str, ...]:
    """Given names first where a comma shows them, without titles."""
    family, _comma, given = _TITLES.sub(" ", fold(name).translate(_LETTERS)).partition(",")
    words = re.findall(r"[^\W_]+", _SHORTENED.sub(r"\1 ", given) + " " + _SHORTENED.sub(r"\1 ", family))
    named = [word for word in words if word not in _PARTICLES]
    return tuple(named if len(named) > 1 else words)[:_LONGEST_NAME]


def _sound(word: str) -> str:
    """Spanish says Vázquez and Vasquez, or Córdova and Córdoba, alike. The initial stays."""
    return word[0] + re.sub("z|c(?=[ei])", "s", word[1:]).replace("v", "b")


def _is_plain(words: Iterable[str]) -> bool:
    """“Assistant 2” is short for nobody."""
    return "".join(words).isalpha()


def _turns(words: tuple[str, ...]) -> list[tuple[str, ...]]:
    """Surnames may come first, but keep their order: Pérez López is not López Pérez."""
    return [words[at:] + words[:at] for at in range(len(words))]


def _is_short_for(short: tuple[str, ...], full: tuple[str, ...]) -> bool:
    """It has the first word of `full` and some of the others in order, each whole or as an initial."""
    if len(short) < 2 or not 0 <= len(full) - len(short) <= _LACKING:
        return False
    for first, *rest in _turns(short):
        left = iter(full[1:])
        if _agree(first, full[0]) and all(any(_agree(word, other) for other in left) for word in rest):
            return True
    return False


def _agree(word: str, other: str) -> bool:
    return word in (other, other[0]) or word[0] == other
