"""What files write where a code is still to come."""

import re
from functools import lru_cache

from scheduling.exchange.tabular.cells import is_nobody
from scheduling.exchange.tabular.schema import squash

_NO_CODE = re.compile(
    r"s[cn]|(sin|no)(nrc|crn|clave|codigo|code|numero|grupo|group|seccion)|por(crear|abrir)"
)


@lru_cache(maxsize=1 << 14)
def is_no_code(cell: str) -> bool:
    """`NA` and `S-C` may well be a department's or a group's letters, where `N/A` and `S/C` are not."""
    if not cell or cell[0] in '"#' or re.fullmatch(r"\w[ -]?\w", cell) or cell[-1].isdigit():
        return False
    return is_nobody(cell) or _NO_CODE.fullmatch(squash(cell)) is not None
