"""The cells and rows of a timetable that give no time, or no day."""

import re

from scheduling.exchange.tabular import cells
from scheduling.exchange.tabular.assembly import Row
from scheduling.exchange.tabular.days import is_days
from scheduling.exchange.tabular.schema import squash

UNTIMED = re.compile(
    r"0*|0{3,6}2359(00|59)?|1200am1200am"
    r"|arr(anged)?|bya(rrangement|ppointment)|async(hronous)?|asincron(ic)?[oa]|sinhorario"
    r"|by(permission|consent|agreement)(instructor)?|aconvenir|porconvenir|aacordar|poracordar|selfpaced"
)
DAYS_FIRST = re.compile(r"(?!de )[^\W\d]{1,10}\b\D{0,50}\d.{0,12}[-–—a]", re.IGNORECASE)


def is_untimed(cell: str) -> bool:
    return cells.is_nobody(cell) or cells.is_online(cell) or UNTIMED.fullmatch(squash(cell)) is not None


def lacks_day(row: Row) -> bool:
    """Whether it has a time, and a blank for its day."""
    is_blank = "day" in row and not squash(row["day"]) and (row["start"] or not DAYS_FIRST.match(row["time"]))
    return bool(is_blank) and has_time(row) and not is_remark(row["start"] or row["time"])


def is_remark(cell: str) -> bool:
    """Words in place of a day or a time, such as “See department”."""
    return not any(map(str.isdigit, cell)) and not is_days(cell)


def has_time(row: Row) -> bool:
    """From midnight to midnight is how exports write none."""
    return not is_untimed(row["time"]) or not (
        is_untimed(row["start"]) or (row["end"] and is_untimed(f"{row['start']}-{row['end']}"))
    )


def is_open(row: Row) -> bool:
    """Whether the row says that its time is still to be arranged. A blank beside a day is a slip."""
    return not has_time(row) and any(map(squash, (row["time"], row["start"]))) and _has_no_end(row)


def _has_no_end(row: Row) -> bool:
    return is_untimed(row["end"]) or is_untimed(f"{row['start']}-{row['end']}")
