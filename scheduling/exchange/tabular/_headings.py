"""The rows between a timetable's meetings: totals, footers, and headings with what they say."""

import re
from collections.abc import Mapping, Sequence
from enum import Enum
from typing import NamedTuple

from scheduling.exchange.data import DAY_CODES, NAME_LENGTH
from scheduling.exchange.tabular._table import NAMING
from scheduling.exchange.tabular._term_names import term_in
from scheduling.exchange.tabular.assembly import Row
from scheduling.exchange.tabular.days import is_days
from scheduling.exchange.tabular.times import STRETCH, TIME
from scheduling.wording.names import fold

# Stands for a column, for a heading that does not say what it is.
UNLABELLED = ""
_LEVEL = r"semestre|semester|cuatrimestre|trimestre|year|a[ñn]o|nivel|level"
_LABELS = {
    "groups": "grupos?|groups?|gpo",
    "section": "secci[oó]n|section|paralelo|comisi[oó]n",
    "semester": _LEVEL,
    "programme": "carrera|programa(?: educativo)?|programme|program|licenciatura|major",
    "professors": "profesora?|docente|maestr[oa]|professor|instructor|teacher",
    "room": "sal[oó]n|aula|sala|room",
    "name": "materia|asignatura|curso|subject|course",
}
_LABEL = re.compile(
    r"\b(?:" + "|".join(f"(?P<{column}>{words})" for column, words in _LABELS.items()) + r")\b\.? ?:?",
    re.IGNORECASE,
)
# Without a colon, only a code can follow a label: “Group Dynamics” is a course.
_SHORT = re.compile(r"[^\W\d]|[IVX]{2,4}|[\w.°º-]{0,8}\d[\w.°º-]{0,8}(?: [^\W\d])?")
_ORDINALS = (
    "primer|first segund|second tercer|third cuart|fourth quint|fifth sext|sixth s[eé]ptim|seventh "
    "octav|eighth noven|ninth d[eé]cim|tenth"
)
_NTH = re.compile(
    r"\b(?:(\d\d?)[.°º]{0,2}[a-z]{0,3}\.?|"
    + "|".join(f"({words})[oa]?" for words in _ORDINALS.split())
    + rf") (?:{_LEVEL}|curso)\b",
    re.IGNORECASE,
)
TOTAL = re.compile(r"(sub ?-?|grand? )?total(es|s)?\b|suma\b|.{1,80} (sub)?total:?$")
_FOOTER = re.compile(
    r"(.{0,80} )?(p[aá]g(e|ina)?|hoja)\.? ?:? ?\d{1,4}( ?(de|of|/) ?\d{1,4})?"
    r"|(printed|generated|run date|impreso|generado|fecha de (impresion|emision)|elaboro|vo\. ?bo)\b.*"
)
_CODED = re.compile(r"([^\W\d]{1,8}[ -]?\d{2,5}[^\W\d]?)(?: ?[-–—:] ?| )(\D.*)")
# Where a cell that is alone in its row may stand for the blank ones below it.
_CARRIED = ("groups", "semester", "programme", "term")
_UNPUNCTUATED = ("groups", "section", "semester", "room")
# Where a label's value ends: at the next cell, or at a label that is not known, such as “Turno:”.
_AFTER_A_NAME = re.compile(r" \| | \w+:")
_AFTER_A_CODE = re.compile(rf"{_AFTER_A_NAME.pattern}| [-–—(]")
_MOST_CELLS = 8


class Kind(Enum):
    HEADING = "heading"
    TOTAL = "total"
    FOOTER = "footer"


class Between(NamedTuple):
    kind: Kind
    says: Mapping[str, str] = {}


def between(row: Row, below: Row | None) -> Between | None:
    """None for a row of data."""
    if len(set(row.cells) - {""}) > 1 and _is_timed(row):
        return None
    if found := _between(row, row.cells, below):
        return found
    # A column that is not read, such as a running number, may be filled in every row.
    read = [cell for at, cell in enumerate(row.cells) if at in row.table.columns.values()]
    found = _between(row, read, below)
    return None if found and UNLABELLED in found.says else found


def _between(row: Row, cells: Sequence[str], below: Row | None) -> Between | None:
    texts = [cell for cell in dict.fromkeys(cells) if cell]
    if not texts or len(texts) > _MOST_CELLS:
        return None
    folded = [" ".join(fold(text[:NAME_LENGTH]).split()) for text in texts]
    if TOTAL.match(folded[0]) and not any(map(str.isalpha, "".join(folded[1:]))) and not _starts(row, below):
        return Between(Kind.TOTAL)
    if any(map(_FOOTER.fullmatch, folded)):
        return Between(Kind.FOOTER)
    column = "" if texts[1:] else next((c for c in row.table.columns if row[c]), "")
    is_first = cells[0] != ""
    if (says := said_by(texts)) and (is_first or column not in ("professors", "room")):
        return Between(Kind.HEADING, says)
    if texts[1:]:
        return None
    if column == "day" and is_days(row["day"]):
        return Between(Kind.HEADING, {"day": row["day"]})
    stands_over = below is not None and not below[column] and is_named(below)
    if stands_over and (column in _CARRIED or (is_first and column in ("professors", "room"))):
        return Between(Kind.HEADING, {column: texts[0]})
    if column in NAMING:
        is_data = texts[0] in row.assembly.courses or (_starts(row, below) and " " not in row["nrc"])
    else:
        is_time = STRETCH.search(folded[0]) or TIME.fullmatch(folded[0])
        is_data = bool(column) and (not is_first or bool(is_time) or column == "professors")
    is_merged = row.cells.count(texts[0]) > 2
    return None if is_data and not is_merged else Between(Kind.HEADING, {UNLABELLED: texts[0]})


def is_named(row: Row) -> bool:
    return any(row[column] for column in NAMING)


def _starts(row: Row, below: Row | None) -> bool:
    """Whether it names the course whose meetings follow."""
    return below is not None and is_named(row) and not is_named(below) and _is_timed(below)


def _is_timed(row: Row) -> bool:
    if row["day"] and (row["start"] or row["time"]):
        return True
    has_start = TIME.fullmatch(row["start"].lower()) and row["end"]
    return bool(has_start) or any(STRETCH.search(row[c][:100]) for c in ("time", "meetings", *DAY_CODES))


def said_by(texts: list[str]) -> dict[str, str]:
    """By column, from the cells of a heading: “Grupo: 1A”, “Tercer semestre”, “LUNES”."""
    text = " ".join(" | ".join(texts)[:NAME_LENGTH].split())
    if not texts[1:] and len(text) > 4 and is_days(text.rstrip(":")):
        return {"day": text.rstrip(":")}
    says = {}
    if not texts[1:] and not _CODED.match(text) and (term := term_in(text, alone=True)):
        return {"term": term}
    if nth := _NTH.search(text):
        says["semester"] = nth[1] or str((nth.lastindex or 0) - 1)
        before, after = text[: nth.start()], text[nth.end() :]
        text = f"{before} {after}".strip(" -–—,|") if texts[1:] or _LABEL.search(after) else ""
    labels = list(_LABEL.finditer(text))
    # Cells that begin with anything else are a course's.
    if texts[1:] and text and not (labels and labels[0].start() == 0):
        return {}
    for label, following in zip(labels, [*labels[1:], None], strict=False):
        value = text[label.end() : following.start() if following else None].strip(" -–—,;|\"“”'")
        column = label.lastgroup or ""
        value = (_AFTER_A_CODE if column in _UNPUNCTUATED else _AFTER_A_NAME).split(value)[0]
        if column == "semester" and (term := term_in(value)):
            says["term"] = term
        elif value and (label[0].endswith(":") or (column in _UNPUNCTUATED and _SHORT.fullmatch(value))):
            says[column] = label[0] + value if column == "room" and ":" not in label[0] else value
    return says


def subject_in(heading: str) -> dict[str, str]:
    """“MAT101 - Algebra” has a code and a name."""
    found = _CODED.fullmatch(heading[:NAME_LENGTH])
    return {"subject": found[1], "name": found[2]} if found else {"name": heading}
