"""Codes, lists, numbers and words, as people and spreadsheets write them. Each raises BadCell."""

import re
import unicodedata
from collections.abc import Callable, Collection, Iterable, Mapping
from functools import cache, lru_cache
from typing import TypeVar
from zoneinfo import available_timezones

from django.core.exceptions import ValidationError
from django.core.validators import validate_email
from django.utils.translation import gettext as _

from scheduling.exchange.data import CODE_LENGTH, MAX_SEATS, NAME_LENGTH
from scheduling.exchange.tabular.faults import BadCell
from scheduling.exchange.tabular.schema import squash
from solver.problem import MAX_DAYS, MAX_PERIODS

T = TypeVar("T")

MAX_LECTURES = MAX_DAYS * MAX_PERIODS
ROLE = "(profesora?|prof|docente|maestr[oa]|catedratico|professor|instructor|teacher|faculty|salon|aula|room)"
LATER = (
    "(tb[adc]|staff|(plaza)?vacante?|un(assigned|decided|determined)|pending|pendiente|pdte"
    "|not(yet)?(assigned|available|listed|specified|known|set)"
    "|tobe(announced|assigned|determined|confirmed|arranged|decided|hired|named|staffed|advised)"
    "|(aun)?no(asignad|definid|informad|registrad|especificad|confirmad|designad|determinad)[oa]|nodisponible"
    "|(pendiente|sin|en(proceso|espera))(asignacion|contratacion|designacion|confirmacion)|enproceso"
    "|(por|sin|a|pendiente|falta)(asignar|definir|designar|confirmar|determinar|contratar|nombrar|cubrir"
    "|especificar|informar)(se)?)"
)
# Placeholders are often numbered within a department, or written twice to fill a first and a last name.
NOBODY = re.compile(
    rf"|n[ad]|none|null|nobody|unknown|nadie|ninguno|noaplica|xxx+|(no|sin){ROLE}(assigned|asignad[oa])?"
    r"|nan|desconocido|sin(informacion|datos?|nombre)"
    rf"|{ROLE}?{LATER}{{1,3}}{ROLE}?(\d{{1,3}}[a-z]{{0,5}})?"
)
# East Asian keyboards type these in place of ASCII.
_NARROW = {wide: wide - 0xFEE0 for wide in range(0xFF01, 0xFF5F)} | {0x3000: 0x20}
# How Banner marks a section's primary instructor.
PRIMARY = " (P)"
ONLINE = re.compile(
    r"(aula|salon|clase)?"
    r"(online|enlinea|virtual|remot[eoa]|a?distancia|zoom|(ms|microsoft)?teams|googlemeet|web(ex)?|internet)"
    r"{1,2}(class|meeting|sync(hronous)?|sincron(ic)?[oa])?"
)
_NO_ROOMS = ("sa", "sn", "arr", "arranged", "byarrangement", "aconvenir", "noroomneeded", "noroomrequired")
TOTAL = re.compile(r"(gran|grand)?total(es|s|general)?")
FLOAT = re.compile(r"([1-9]\d*|0)\.0")
QUOTED = re.compile(r'"((?:[^"]|"")+)"')
ITEM = re.compile(r' *("(?:[^"]|"")+" *(?=[;\r\n]|$)|[^;\r\n]+)')
_ITEM_OR_BLANK = re.compile(r'(?:^|;) *("(?:[^"]|"")+" *(?=;|$)|[^;]*)')
SPREADSHEET_ERROR = re.compile(r"#(N/[AD]|[¡¿]?[A-Z/0]{3,8}[!?]|#{2,})|\d[.,]\d+E\+\d\d")
EXPONENT = re.compile(r"[0-9](\.[0-9]{1,15})?[eE]\+?0?[0-9]")
# What database tools and printed reports draw under a header.
RULE = re.compile(r"[-=_`]{3,}(csv)?")
YES_NO = {
    True: "yes y true 1 10 x si s verdadero",
    False: "no n false 0 00 falso",
}


def text(cell: str, limit: int = NAME_LENGTH) -> str:
    if len(cell) > limit:
        raise BadCell(_("This is longer than %(limit)s characters."), limit=limit)
    return cell


def code(cell: str, literal: Collection[str] = ()) -> str:
    """`12.0` is how a spreadsheet saves `12`, unless it is in `literal` or in quotation marks."""
    if cell[:1] == '"' and (found := QUOTED.fullmatch(cell)):
        cell = found[1].replace('""', '"')
    elif cell not in literal:
        if SPREADSHEET_ERROR.fullmatch(cell):
            raise BadCell(_("“%(value)s” is a spreadsheet's error, not a code."), value=cell)
        cell = whole(cell if cell.isascii() else cell.translate(_NARROW))
    return text(cell, CODE_LENGTH)


@lru_cache(maxsize=1 << 14)
def is_nobody(cell: str) -> bool:
    if cell.upper().replace(" ", "") in ("N.N.", "N.N"):
        return True
    return cell[:1] != '"' and NOBODY.fullmatch(squash(cell.removesuffix(PRIMARY))) is not None


def is_no_room(cell: str) -> bool:
    """In a timetable. These are too short to be taken for placeholders anywhere else."""
    return is_nobody(cell) or is_online(cell) or (cell[:1] != '"' and _is_unsettled_room(cell))


def _is_unsettled_room(cell: str) -> bool:
    """Exports put the building before it: “SCI ARR”."""
    return squash(cell) in _NO_ROOMS or cell.endswith((" ARR", " TBA", " TBD"))


def is_online(cell: str) -> bool:
    return cell[:1] != '"' and ONLINE.fullmatch(squash(cell)) is not None


def is_total(cell: str) -> bool:
    return cell[:1] != '"' and TOTAL.fullmatch(squash(cell)) is not None


def whole(cell: str) -> str:
    return cell[:-2] if FLOAT.fullmatch(cell) else cell


def items(cell: str) -> list[str]:
    """Commas and hyphens occur in names, so they separate nothing."""
    return [item for found in ITEM.findall(cell) if (item := found.strip())]


def names(cell: str) -> tuple[str, ...]:
    """Each goes with the code in its position, so a blank one counts."""
    cell = cell.rstrip("; ")
    # With the space, a blank first name is a match of its own.
    found = map(str.strip, _ITEM_OR_BLANK.findall(f" {cell}") if cell else ())
    return tuple(text(item[1:-1].replace('""', '"') if QUOTED.fullmatch(item) else item) for item in found)


@lru_cache(maxsize=1 << 14)
def quote(item: str) -> str:
    """A code, written so that it is read back as it is."""
    special = re.search(r'^"|[;\r\n]', item) or FLOAT.fullmatch(item) or SPREADSHEET_ERROR.fullmatch(item)
    is_wide = item.translate(_NARROW) != item
    return quoted(item) if special or is_wide or is_total(item) or RULE.fullmatch(item) else item


def quote_professor(item: str) -> str:
    """Somebody may really be called Staff."""
    return quoted(item) if item and is_nobody(item) else quote(item)


def quoted(item: str) -> str:
    return '"{}"'.format(item.replace('"', '""'))


def join(codes: Iterable[str]) -> str:
    return ";".join(map(quote, codes))


def number(cell: str, low: int = 0, high: int = MAX_SEATS) -> int:
    if not cell:
        raise BadCell(_("A number is missing here."))
    if not cell.isascii():
        cell = "".join(str(unicodedata.decimal(sign, sign)) for sign in cell)
    if EXPONENT.fullmatch(cell):
        cell = f"{float(cell):.12g}"
    if re.fullmatch(r"[1-9]\d{0,2}[.,]000", cell):
        raise BadCell(_("“%(value)s” could be thousands or decimals. Write the digits alone."), value=cell)
    grouped = re.fullmatch(r"[1-9]\d{0,2}([., ])\d{3}", cell)
    digits = re.fullmatch(r"\+?([0-9]{1,9})([.,]0*)?", cell.replace(grouped[1], "") if grouped else cell)
    if not digits or not low <= int(digits[1]) <= high:
        raise BadCell(
            _("“%(value)s” is not a whole number from %(low)s to %(high)s."), value=cell, low=low, high=high
        )
    return int(digits[1])


def optional_number(low: int, high: int) -> Callable[[str], int | None]:
    return lambda cell: None if cell[:1] != "#" and is_nobody(cell) else number(cell, low, high)


def lengths(cell: str) -> tuple[int, ...]:
    """The lengths of blocks: `2+2`."""
    try:
        found = tuple(number(part.strip(), 1, MAX_PERIODS) for part in re.split("[+;]", cell) if cell)
    except BadCell:
        raise BadCell(_("“%(value)s” is not a list of blocks such as 2+2."), value=cell) from None
    if sum(found) > MAX_LECTURES:
        raise BadCell(_("A course has at most %(limit)s lectures."), limit=MAX_LECTURES)
    return found


def one_of(words: Mapping[T, str], blank: T | None = None) -> Callable[[str], T]:
    """`words` gives the spellings of each value, with the one to suggest first."""
    meanings = {word: value for value, spellings in words.items() for word in spellings.split()}

    def parse(cell: str) -> T:
        if (value := meanings.get(squash(cell)) if cell else blank) is None:
            allowed = ", ".join(spellings.split()[0] for spellings in words.values())
            raise BadCell(_("“%(value)s” is not one of: %(allowed)s."), value=cell, allowed=allowed)
        return value

    return parse


def email(cell: str) -> str:
    try:
        if cell:
            validate_email(text(cell, 254))
    except ValidationError:
        raise BadCell(_("“%(value)s” is not an e-mail address."), value=cell) from None
    return cell


@cache
def _zones() -> dict[str, str]:
    return {zone.lower(): zone for zone in available_timezones()}


def time_zone(cell: str) -> str:
    if (zone := _zones().get(cell.lower().replace(" ", "_"))) is None:
        raise BadCell(_("“%(value)s” is not a time zone such as America/Mexico_City."), value=cell)
    return zone
