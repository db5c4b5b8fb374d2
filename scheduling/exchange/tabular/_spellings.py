"""One professor whom the files, or the files and the term, spell in several ways."""

import re
from collections import Counter, defaultdict
from collections.abc import Mapping, Set
from functools import lru_cache

from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from scheduling.exchange.likeness import Thing, has_title, label, pairs, same_words_key
from scheduling.exchange.questions import Asking
from scheduling.exchange.tabular._doubts import ask_each, likely_first
from scheduling.exchange.tabular.faults import some
from scheduling.wording.names import fold

_INITIALS = re.compile(r"[A-Z]{2,4}")
_REMARK = re.compile(r"(?<=\w) ?\([^\W\d]{1,12}\.?\)$")


@lru_cache(1 << 14)
def name_key(name: str) -> str:
    """A name is one person however it is spaced or accented; taken for two, they could clash."""
    return " ".join(re.sub(r"[,.-]", " ", fold(name)).split())


def slug(text: str) -> str:
    return "-".join(re.findall(r"[^\W_]+", fold(text)))


def bare_code(code: str) -> str:
    """Without case and separators. Room 1-11 is not 11-1, nor is level B1+ B1."""
    return re.sub(r"(?<!\d) | (?!\d)", "", re.sub(r"[\s._/-]+", " ", fold(code)))


class Spellings:
    """`written` counts the names that no table of professors has. Two with codes are never made one."""

    def __init__(
        self, written: Mapping[str, int], declared: Mapping[str, Thing], stored: Set[str], asking: Asking
    ) -> None:
        self._asking, self._declared = asking, declared
        self._usual: dict[str, str] = {}
        # The pairs that a question is about.
        self.asked: set[frozenset[str]] = set()
        # Of those that differ only in case, accents and punctuation.
        best = {_key(name): name for name in sorted(written, key=_carelessness)[::-1]}
        self._usual.update((_key(name), best[_key(name)]) for name in written if name != best[_key(name)])
        self._counts: dict[str, int] = defaultdict(int)
        for name, count in written.items():
            self._counts[best[_key(name)]] += count
        # A table of professors that gives only a name may as well mean a stored one.
        self._bare = {c for c, thing in declared.items() if " " in c and not thing.name and c not in stored}
        self._stored = stored
        if self._counts or (self._bare and stored):
            self._join_same_words()
            self._offer_alike()

    def usual(self, name: str) -> str:
        while (other := self._usual.get(_key(name), name)) != name:
            name = other
            if name in self._declared and name not in self._bare:
                break
        return name

    def _join_same_words(self) -> None:
        found: dict[object, list[str]] = defaultdict(list)
        for code, thing in self._declared.items():
            found[same_words_key(thing.name or code)].append(code)
        remarked = Counter(_key(bare) for name in self._counts if (bare := _REMARK.sub("", name)) != name)
        for name in self._counts:
            # Two remarks, as in “Ana Ruiz (Art)” and “Ana Ruiz (Law)”, may tell namesakes apart.
            bare = _REMARK.sub("", name)
            found[same_words_key(bare if remarked[_key(bare)] == 1 else name)].append(name)
        people = {}
        for names in (names for key, names in found.items() if key and names[1:]):
            coded = [name for name in names if name in self._declared]
            if not self._stored.isdisjoint(coded):
                coded = [name for name in coded if name not in self._bare]
            if len(coded) < 2:
                usual = coded[0] if coded else min(names, key=self._rank)
                people[slug(usual)] = [usual, *(name for name in names if name != usual)]
        self._ask("person", people, "one")

    def _rank(self, name: str) -> tuple[bool | int, ...]:
        in_one_case, unaccented = _carelessness(name)
        return name.endswith(")"), in_one_case, has_title(name), unaccented, -self._counts[name]

    def _offer_alike(self) -> None:
        """A name that may be short for two people's is neither's."""
        # Initials that differ in a letter are no slip.
        new = [name for name in self._counts if self.usual(name) == name and not _INITIALS.fullmatch(name)]
        if not new:
            return
        # Each name is read as one before it, so that answers cannot go round in a circle.
        things = [*self._declared.values(), *map(Thing, sorted(new, key=lambda name: -len(name)))]
        fuller = defaultdict(list)
        for first, second, _why in pairs("professor", things):
            names = things[first].code, things[second].code
            if second >= len(self._declared) and frozenset(names) not in self.asked:
                fuller[names[1]].append(names[0])
        self._ask("alike", {slug(n): [own[0], n] for n, own in fuller.items() if not own[1:]}, "apart")

    def _ask(self, key: str, people: Mapping[str, list[str]], likely: str) -> None:
        def shown(name: str) -> str:
            return f"“{label('professor', self._declared.get(name) or Thing(name))}”"

        def text(cases: list[str]) -> str:
            return ngettext(
                "Are these names one professor? %(codes)s",
                "Is each of these %(count)s sets of names one professor? %(codes)s",
                len(cases),
            ) % {"count": len(cases), "codes": some(cases)}

        choices = likely_first({"one": _("One professor"), "apart": _("Different professors")}, likely)
        cases = {name: " = ".join(map(shown, names[:10])) for name, names in people.items()}
        for name, answer in ask_each(self._asking, key, cases, text, choices).items():
            usual, *others = people[name]
            self.asked.update(frozenset((usual, other)) for other in others)
            if answer == "one":
                self._usual.update((_key(other), usual) for other in others)


def _carelessness(name: str) -> tuple[bool, bool]:
    """“Juan Núñez” is better than “Juan Nunez”, and that than “JUAN NÚÑEZ”."""
    return name.isupper() or name.islower(), name.isascii()


def _key(name: str) -> str:
    """A single word may be a code, in which case and accents count."""
    return name_key(name) if " " in name else name
