"""Times of day and dates, as people, registrars and spreadsheets write them."""

import re
from collections.abc import Collection, Iterable
from datetime import date, timedelta

from django.utils.translation import gettext as _

from scheduling.exchange.tabular.faults import BadCell
from scheduling.wording.names import fold

NOON, MIDNIGHT = 12 * 60, 24 * 60
# Of a class that crosses noon without saying so.
LONGEST = 4 * 60
TIME = re.compile(
    r"(?:\d{4}-\d\d-\d\d[ t])?(?P<hour>\d{1,2})"
    r"(?:[:.h]?(?P<minute>[0-5]\d)(?:(?::|\.(?=00\.0))[0-5]\d(?:\.\d+)?)?)?"
    r"(?:[.,]0)? ?(?::?(?P<half>[ap])\.? ?m?\.?|(?:h|hrs?|hs)\.?|horas)?"
)
DASH = re.compile(r" ?[-–—−] ?| (?:to|a|hasta) (?=\d)", re.IGNORECASE)
CLOCK = (
    r"(?:\d[\d:.]{0,7}(?:h\d\d)?(?: ?[ap]\.? ?m\b\.?| ?(?:hrs?|hs|h|noon)\b\.?|[apn]\b(?! ?\d))?|\bnoon\b)"
)
STRETCH = re.compile(rf"{CLOCK}(?: ?[-–—−] ?| to | a | hasta ){CLOCK}", re.IGNORECASE)
NUMERIC_DATE = re.compile(r"(\d{1,2})[/.-](\d{1,2})[/.-](\d{4}|\d\d)(?: 0?0:00(?::00)?)?")
DATE = re.compile(rf"{NUMERIC_DATE.pattern}|\d{{4}}-\d\d-\d\d(?:[ T]00:00(?::00)?)?")
MONTHS = "jan|ene feb mar apr|abr may jun jul aug|ago sep|set oct nov dec|dic"


def parse_time(cell: str) -> int:
    if re.fullmatch(r"0[.,]\d+", cell):
        # A time cell that lost its format is a fraction of a day.
        return round(float(cell.replace(",", ".")) * MIDNIGHT)
    if re.fullmatch(r"(12(:00)? ?)?noon|12(:00)? ?n", cell.lower()):
        return NOON
    if found := TIME.fullmatch(cell.lower()):
        hour, minute, half = int(found["hour"]), int(found["minute"] or 0), found["half"]
        if half and 1 <= hour <= 12:
            return hour % 12 * 60 + minute + (NOON if half == "p" else 0)
        if hour * 60 + minute <= MIDNIGHT and (not half or (half == "p") == (hour > 12)):
            return hour * 60 + minute
    if not cell:
        raise BadCell(_("A time is missing here."))
    raise BadCell(_("“%(value)s” is not a time such as 07:00."), value=cell)


def parse_range(cell: str) -> tuple[int, int]:
    ends = DASH.split(" ".join(cell.lower().split()).removeprefix("de "))
    if len(ends) != 2 or not all(ends):
        raise BadCell(_("“%(value)s” is not a stretch of time such as 07:00-09:00."), value=cell)
    start, end = map(parse_time, ends)
    # In "1:00-2:20PM", both are after noon.
    if "p" in ends[1] and not re.search("[ap]", ends[0]) and start + NOON < end:
        start += NOON
    # In "12:30-1:45", the end is.
    elif 60 <= end < start < NOON + 60 and end + NOON - start <= LONGEST and re.match(r"\d\b[^a]*$", ends[1]):
        end += NOON
    return start, end


def parse_duration(cell: str) -> int:
    """In minutes, from `1:30`, `1.5` hours or `90` minutes."""
    found = re.fullmatch(r"(\d{1,3}(?:[.,]\d{1,2})?)(?::([0-5]\d)(?::00)?)? ?(h|m|$)[a-z.]*", cell.lower())
    number = float(found[1].replace(",", ".")) if found else 0
    in_minutes = found and (found[3] == "m" or (number >= 15 and not found[2]))
    minutes = round(number if in_minutes else number * 60 + int((found and found[2]) or 0))
    if not 0 < minutes <= MIDNIGHT:
        raise BadCell(_("“%(value)s” is not a duration such as 1:30."), value=cell)
    return minutes


def snap(start: int, end: int, exact: Collection[int] = ()) -> tuple[int, int]:
    """Registrars write 19:01 and 08:59 so that neighbours do not touch. Times in `exact` are meant."""
    if start % 5 == 1 and start not in exact:
        start -= 1
    if end % 5 == 4 and end not in exact:
        end += 1
    return start, end


def day_comes_first(cells: Iterable[str]) -> bool | None:
    """Whether dates like 01/02/2027 start with the day, if another date shows it."""
    numbers = [(int(found[1]), int(found[2])) for cell in cells if (found := NUMERIC_DATE.fullmatch(cell))]
    first, second = (any(pair[place] > 12 for pair in numbers) for place in (0, 1))
    return first if first != second else None


def parse_date(cell: str, day_first: bool | None) -> date:
    try:
        return _date(fold(cell), day_first)
    except BadCell:
        raise
    except ValueError:
        raise BadCell(_("“%(value)s” is not a date such as 2027-01-31."), value=cell) from None


def _date(text: str, day_first: bool | None) -> date:
    if serial := re.fullmatch(r"([3-6]\d{4})(\.0)?", text):
        return date(1899, 12, 30) + timedelta(days=int(serial[1]))
    if found := re.fullmatch(r"(\d{4})[/.-]?(\d\d?)[/.-]?(\d\d?)([ t][\d:.+z-]+)?", text):
        year, month, day = map(int, found.groups()[:3])
    elif found := NUMERIC_DATE.fullmatch(text):
        day, month, year = map(int, found.groups())
        if day_first is None and day != month and max(day, month) <= 12:
            raise BadCell(
                _("In “%(value)s” the day or the month could be first. Write year-month-day."), value=text
            )
        if month > 12 or (day_first is False and day <= 12):
            day, month = month, day
    else:
        (month,) = (
            n for n, name in enumerate(MONTHS.split(), 1) if re.search(rf"\b(?!martes)({name})", text)
        )
        day, year = map(int, re.findall(r"\d{1,4}", text))
    year += 2000 if year < 100 else 0
    if not 1900 < year < 2200:
        raise ValueError
    return date(year, month, day)
