"""Numbers and text as Excel's format codes show them (ECMA-376, part 1, 18.8.31)."""

import operator
import re
from collections.abc import Callable
from datetime import datetime, timedelta
from decimal import ROUND_HALF_UP, Context, Decimal
from typing import NamedTuple

from scheduling.exchange.data import DAY_CODES, clock
from scheduling.exchange.sources._refusals import damaged
from scheduling.exchange.sources.sheet import Flaw, Sheet

_EPOCHS = {False: datetime(1899, 12, 30), True: datetime(1904, 1, 1)}
# The formats that a workbook names by number alone. What they show of a date depends on the language.
BUILT_IN = {
    **dict.fromkeys((1, 3, 37, 38, 41), "0"),
    **dict.fromkeys((2, 4, 39, 40, 43), "0.00"),
    **dict.fromkeys((*range(14, 18), 22, *range(27, 37), *range(50, 59)), "yyyy-mm-dd"),
    **dict.fromkeys(range(18, 22), "h:mm"),
    **{9: "0%", 10: "0.00%", 45: "mm:ss", 46: "[h]:mm", 47: "mm:ss"},
}
_TOKEN = re.compile(r'"[^"]*"?|[\\_*].|\[[^\]]*\]?|general|.', re.IGNORECASE | re.DOTALL)
_CONDITION = re.compile(r"\[(<=|>=|<>|<|>|=) ?(-?\d{1,15}(?:\.\d{1,15})?)\]")
_TESTS = {
    "<": operator.lt,
    "<=": operator.le,
    "=": operator.eq,
    "<>": operator.ne,
    ">=": operator.ge,
    ">": operator.gt,
}
_DIGITS = ("0", "#", "?")
_LONGEST_CODE = 255
# Excel holds some 250.
_MOST_CODES = 2000
# A section is applied to each of its cells, so a long one would multiply the work and the text.
_LONGEST_SECTION = 40
_LAST_DAY = 1_000_000
_EXACT_BELOW = 1e15
_ROUNDING = Context(prec=100, rounding=ROUND_HALF_UP)


class _Section(NamedTuple):
    """One of the parts that `;` separates. Of its `pieces`, literal text begins with a quotation mark."""

    pieces: tuple[str, ...]
    # The pieces that are no literals, joined.
    signs: str
    condition: tuple[Callable[[float, float], bool], float] | None


_Format = tuple[_Section, ...]


def _parse(code: str) -> _Format:
    parts: list[list[str]] = [[]]
    for token in _TOKEN.findall(code[:_LONGEST_CODE]):
        if token == ";":
            parts.append([])
        else:
            parts[-1].append(token)
    return () if code.lower() in ("general", "@", "") else tuple(map(_section, parts[:4]))


def _section(tokens: list[str]) -> _Section:
    pieces, condition = [], None
    for token in tokens:
        sign = token.lower()
        if found := _CONDITION.fullmatch(token):
            condition = _TESTS[found[1]], float(found[2])
        elif sign in ("[h]", "[hh]", "general") or sign in "0#?.,%/@dmyhse":
            pieces.append("@" if sign == "general" else sign)
        elif token[0] == '"':
            pieces.append('"' + token.strip('"'))
        elif token[0] == "\\":
            pieces.append('"' + token[1:])
        elif token[0] not in "[_*":
            pieces.append('"' + token)
    signs = "".join(piece for piece in pieces if piece[0] != '"')
    is_long = sum(len(piece.lstrip('"')) or 1 for piece in pieces) > _LONGEST_SECTION
    return _Section(("@",) if is_long else tuple(pieces), signs, condition)


class Formats:
    """A workbook's formats, by the key of the style that has them."""

    def __init__(self, file: str, from_1904: bool = False) -> None:
        self._file, self._epoch = file, _EPOCHS[from_1904]
        self._parsed: dict[str, _Format] = {}
        self.codes: dict[str, str] = {}
        # The styles whose font is struck through.
        self.struck: set[str] = set()

    def _of(self, style: str) -> _Format:
        code = self.codes.get(style, "")
        if code not in self._parsed:
            if len(self._parsed) > _MOST_CODES:
                raise damaged(self._file)
            self._parsed[code] = _parse(code)
        return self._parsed[code]

    def text(self, text: str, style: str) -> str:
        sections = self._of(style)
        if sections and sections[-1].signs == "@" and 0 < len(text) <= _LONGEST_CODE:
            return _around(sections[-1], text)
        return text

    def number(self, number: float, style: str, sheet: Sheet) -> str:
        """It is never blank, cut short or grouped in thousands, whatever the sheet does to save room."""
        plain, sections = f"{number:.15g}", self._of(style)
        if not sections or not 0 <= number < _EXACT_BELOW or not (section := _choose(sections, number)):
            return plain
        if re.search("[dmyhs]", section.signs):
            return self._moment(number, section.signs, sheet) if number < _LAST_DAY else plain
        if "@" in section.pieces:
            shown = _around(section, plain)
        elif re.search("[e/]", section.signs) or (0 < number < 1 and "%" not in section.signs):
            # A time that has lost its format is a fraction of a day, which rounding would move.
            return plain
        else:
            shown, plain = _digits(section, Decimal(plain))
        if (shown := shown.strip() or plain) != plain:
            sheet.plain[shown] = plain
        return shown

    def _moment(self, days: float, signs: str, sheet: Sheet) -> str:
        minutes, has_date = round(days * 24 * 60), re.search("[dy]|mmm|^m+$", signs)
        if not has_date and "h" not in signs:
            return clock(round(days * 24 * 60 * 60) % (60 * 60))
        if days <= 1 or not has_date:
            return clock(minutes if days <= 1 or "[" in signs else minutes % (24 * 60))
        moment = self._epoch + timedelta(minutes=minutes)
        if signs in ("ddd", "dddd"):
            return DAY_CODES[moment.weekday()]
        return sheet.flawed(moment.isoformat(" "), Flaw.DATE)

    def date(self, written: str, style: str, sheet: Sheet) -> str:
        """For a cell that holds year-month-day, a time or both, where others hold a number of days."""
        whole = written if "-" in written[:5] else f"{self._epoch.date()}T{written.lstrip('T')}"
        moment = datetime.fromisoformat(whole).replace(tzinfo=None)
        days = (moment - self._epoch) / timedelta(days=1)
        signs = "".join(section.signs for section in self._of(style)[:1])
        is_time = moment.year < 1900
        return self._moment(days % 1 if is_time else days, signs if re.search("[dyh]", signs) else "y", sheet)


def _choose(sections: _Format, number: float) -> _Section | None:
    if not sections[0].condition:
        return sections[2 if number == 0 and sections[2:] and "@" not in sections[2].signs else 0]
    return next((s for s in sections if not s.condition or s.condition[0](number, s.condition[1])), None)


def _literal(piece: str) -> str:
    return piece[1:] if piece[0] == '"' else piece.strip(",")


def _around(section: _Section, text: str) -> str:
    at = section.pieces.index("@")
    return "".join((*map(_literal, section.pieces[:at]), text, *map(_literal, section.pieces[at + 1 :])))


def _digits(section: _Section, number: Decimal) -> tuple[str, str]:
    """As it is shown, and as a plain number with the same rounding."""
    pieces = section.pieces
    point = pieces.index(".") if "." in pieces else len(pieces)
    wholes, decimals = pieces[:point], pieces[point + 1 :]
    scale = Decimal(100 if "%" in pieces else 1)
    rounded = (number * scale).quantize(
        Decimal(1).scaleb(-sum(piece in _DIGITS for piece in decimals)), context=_ROUNDING
    )
    whole, _point, fraction = f"{rounded:f}".partition(".")
    # The first place takes all the digits for which the others have no room.
    left, places = whole.lstrip("0"), [at for at, piece in enumerate(wholes) if piece in _DIGITS]
    before = [*map(_literal, wholes), "" if places or "." not in pieces else left]
    for at in reversed(places):
        left, digits = ("", left) if at == places[0] else (left[:-1], left[-1:])
        before[at] = digits or "0" * (wholes[at] == "0")
    rest, after = iter(fraction.rstrip("0")), [""]
    for piece in decimals:
        after.append(next(rest, "0" * (piece == "0")) if piece in _DIGITS else _literal(piece))
    dot = "." if fraction.rstrip("0") or "0" in decimals or (decimals and not fraction) else ""
    return "".join((*before, dot, *after)), f"{float(rounded / scale):.15g}"
