"""Whom a cell of professors names: several, or nobody yet, and each in one spelling."""

import re
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property

from django.utils.translation import gettext as _

from scheduling.exchange.data import CODE_LENGTH, TermData
from scheduling.exchange.likeness import Settled, Thing
from scheduling.exchange.questions import Asking
from scheduling.exchange.tabular import cells
from scheduling.exchange.tabular._doubts import Doubt, ask_each, likely_first
from scheduling.exchange.tabular._spellings import Spellings, name_key, slug
from scheduling.exchange.tabular.faults import some
from scheduling.exchange.tabular.schema import squash
from scheduling.exchange.tabular.synonyms import PROFESSORS
from scheduling.exchange.tabular.tables import Table
from scheduling.wording.names import fold

# Some lists put the number of the session on a line above its professor.
SESSION = re.compile(r"(?m)^0\d *[\r\n]+(?= *[^\W\d]+,? )")
_SURELY_BETWEEN = re.compile(r"[+|]|(?<=\(P\)),")
_BETWEEN = re.compile(r"(&|(?<!<)/| and | y | e (?=h?i))", re.IGNORECASE)
_UNSTAFFED = re.compile(
    rf"{cells.ROLE}|s ?/ ?[adnp]|vari[oa]s( (profesores|docentes))?|various|multiple( instructors)?"
    r"|unstaffed|new (hire|faculty|instructor)|adjunct|nueva contratacion|(en |a )?concurso|convocatoria|open"
)
# Beside other words, as in “Biology staff”. Somebody may be called so.
_HINT = re.compile(
    r"\b(tb[ad]|staff|vacante?|pendiente|unassigned|new hire|no (asignad|informad|definid)[oa]"
    r"|(por|sin|a) (asignar|definir|designar|confirmar|determinar|contratar)|to be \w+ed)\b"
)
_OFFICE = re.compile(
    r"^(no|not|sin|por|en|a la) \w|\b(depart[ae]?ment\w*|dep(t|to)|dpto|academia|coordina\w+|facult\w+"
    r"|escuela|school|direccion|division|catedra|equipo|team|extern\w+|invitad\w+|guest|adjuncts?"
    r"|assistants?|ayudantes?|instructors|profesores|docentes|honorarios|interin[oa]|suplente|generic[oa]?"
    r"|hospital|centro|nn)\b"
)
# Two rooms at once may be a slip in the timetable.
MANY_ROOMS = 3
_FEW_NAMES = 10


class People:
    """It reads every table's names at once, so that each doubt is asked once, whoever meets it first."""

    def __init__(self, base: TermData, tables: list[Table], settled: Settled, asking: Asking) -> None:
        self._asking = asking
        self._declared = {p.code: Thing.of("professor", p) for p in base.professors}
        stored = set(self._declared)
        for code, name in _columns(tables, "professors", "professor", "name"):
            if code and not cells.is_nobody(code) and (name or code not in stored):
                self._declared[_plain(code)] = Thing(_plain(code), name[:CODE_LENGTH])
        # The names that stand for a professor however they are spaced, and with them the codes.
        by_name = {name_key(t.name or t.code) for t in self._declared.values() if t.name or " " in t.code}
        by_name.update(map(name_key, settled.names))
        by_name.update(name_key(code) for kind, code in settled.codes if kind == "professor")
        self._known = by_name | set(map(name_key, self._declared))
        self._split: dict[str, list[str]] = {}
        self._named: dict[str, tuple[str, ...]] = {}
        self._nobody: set[str] = set()
        # Those that are so plainly nobody that nothing is asked.
        self.placeholders: dict[str, None] = {}

        written = Counter(cell for (cell,) in _columns(tables, None, "professors"))
        items = [(item, count) for cell, count in written.items() for item in _items(cell)]
        self._alone = self._known | {name_key(item.removesuffix(cells.PRIMARY)) for item, _count in items}
        names: Counter[str] = Counter()
        for item, count in items:
            names.update(dict.fromkeys(self._people(item), count))
        for doubt in self._doubts:
            doubt.ask()
        hinted = [name for name in names if self._is_new(name) and _HINT.search(fold(name))]
        self._ask_if_nobody("placeholder", hinted, _("This may stand for no professor: %(codes)s."), "nobody")
        names.update(dict.fromkeys(_mentioned(tables), 0))
        new = {
            name: count
            for name, count in names.items()
            if name[0] != '"' and len(name) <= CODE_LENGTH and cells.whole(name) not in self._declared
            if name_key(name) not in by_name and name_key(name) not in self._nobody
        }
        self.spellings = Spellings(new, self._declared, stored, asking)

    def named(self, cell: str) -> tuple[str, ...]:
        if cell not in self._named:
            names = (name for item in _items(cell) for name in self._people(item))
            spelt = (self.spellings.usual(name) for name in names if name_key(name) not in self._nobody)
            self._named[cell] = tuple(name for name in spelt if name_key(name) not in self._nobody)
        return self._named[cell]

    def keys(self, cell: str) -> frozenset[str]:
        """To compare cells by, before the term has its professors."""
        return frozenset(map(name_key, self.named(cell)))

    def doubt_ubiquitous(self, rooms_at_once: Mapping[str, int]) -> None:
        """Of the names that teach in several rooms at once, some are an office's way to say “somebody”."""
        names = [n for n in rooms_at_once if self._is_new(n) and not _HINT.search(fold(n))]
        offices = dict.fromkeys(name for name in names if _OFFICE.search(name_key(name)))
        odd = [n for n in names if n not in offices and (rooms_at_once[n] >= MANY_ROOMS or n.isalpha())]
        text = _("This name teaches in several rooms at once, so it may be no person: %(codes)s.")
        self._ask_if_nobody("office", list(offices), text, "nobody")
        self._ask_if_nobody("everywhere", odd, text, "person")
        self._named.clear()

    def _ask_if_nobody(self, key: str, names: Sequence[str], text: str, likely: str) -> None:
        choices = likely_first({"nobody": _("No professor yet"), "person": _("A professor")}, likely)
        cases = {slug(name): f"“{name}”" for name in names}
        answers = ask_each(self._asking, key, cases, lambda own: text % {"codes": some(own)}, choices)
        self._nobody.update(name_key(name) for name in names if answers[slug(name)] == "nobody")

    def _is_new(self, name: str) -> bool:
        return name[0] != '"' and len(name) <= CODE_LENGTH and name_key(name) not in self._known

    def _is_nobody(self, name: str) -> bool:
        if cells.is_nobody(name):
            return True
        # Beside a professor 1, there may be a professor 0.
        is_zero = not name.strip("0") and "1" not in self._alone
        return self._is_new(name) and (is_zero or bool(_UNSTAFFED.fullmatch(fold(name))))

    def _people(self, item: str) -> list[str]:
        if item not in self._split:
            is_whole = item[0] in '"#' or len(item) > 10 * CODE_LENGTH or name_key(item) in self._known
            parts = [item] if is_whole or self._is_nobody(item) else _SURELY_BETWEEN.split(item)
            names = (name.strip() for part in parts for name in ([part] if is_whole else self._parted(part)))
            bare = [n if n in self._declared else n.removesuffix(cells.PRIMARY) for n in names]
            self._split[item] = [name for name in bare if not self._is_nobody(name)]
            self.placeholders.update((name, None) for name in bare if self._is_nobody(name))
        return self._split[item]

    def _parted(self, text: str) -> list[str]:
        """“Ortega y Gasset” and “PEREZ/LOPEZ JUAN” are one person each."""
        if self._is_nobody(text := text.strip()) or name_key(text) in self._known:
            return [text]
        pieces = _BETWEEN.split(text)
        joints = {joint.strip().lower() for joint in pieces[1::2]}
        names = [name for piece in pieces[::2] for name in self._by_commas(piece.strip(" ,"))]
        if len(names) < 2 or not all(names):
            return [text]
        lengths = [len(name.split()) for name in names]
        in_a_name = bool(joints & {"y", "e"}) or (joints == {"/"} and " / " not in text)
        elsewhere = [name_key(name) in self._alone or self._is_nobody(name) for name in names]
        if joints and (all(elsewhere) or (min(lengths) > 1 and (any(elsewhere) or not in_a_name))):
            return names
        is_one = in_a_name and min(lengths) == 1 < max(lengths) and not any(elsewhere)
        if is_one and joints == {"/"} and self._slashes_surnames:
            return [text]
        return names if self._doubts[is_one].about(f"“{text}”") == "several" else [text]

    def _by_commas(self, text: str) -> list[str]:
        """A comma is mostly between a surname and a given name."""
        names = [name.strip() for name in text.split(",")]
        is_list = all(" " in name for name in names) and (
            len(names) > 2 or any(name_key(name) in self._alone for name in names)
        )
        return names if is_list and name_key(text) not in self._known else [text]

    @cached_property
    def _slashes_surnames(self) -> bool:
        """Banner in Latin America writes everybody as “PEREZ/LOPEZ JUAN”."""
        names = self._alone - self._known
        return 2 * sum(name.count("/") == 1 for name in names) > max(len(names), _FEW_NAMES)

    @cached_property
    def _doubts(self) -> tuple[Doubt, Doubt]:
        """About cells that are likely several people, and about those that are likely one."""
        text = _("Does each of these name several professors, or one? %(codes)s")
        choices = {"several": _("Several professors"), "one": _("One professor")}
        return (
            Doubt(self._asking, "co-teachers", text, choices),
            Doubt(self._asking, "long-names", text, likely_first(choices, "one")),
        )


def _items(cell: str) -> list[str]:
    return cells.items(SESSION.sub("", cell))


def _plain(code: str) -> str:
    return code[1:-1].replace('""', '"') if cells.QUOTED.fullmatch(code) else cells.whole(code)


def _columns(tables: list[Table], name: str | None, *columns: str) -> Iterator[list[str]]:
    """These cells of each row, in the tables that have the first of them."""
    for table in tables:
        if name in (None, table.name) and columns[0] in table.columns:
            spots = [table.columns.get(column) for column in columns]
            for _number, row in table.body():
                yield [row[at] if at is not None and at < len(row) else "" for at in spots]


def _mentioned(tables: list[Table]) -> Iterator[str]:
    """The professors whom a row is about, such as one of unavailable periods."""
    others = [table for table in tables if table.name != "professors"]
    kinds = set(PROFESSORS.split())
    yield from (name for (name,) in _columns(others, None, "professor") if not cells.is_nobody(name))
    for code, kind in _columns(others, None, "code", "kind"):
        if squash(kind) in kinds and not cells.is_nobody(code):
            yield code
