"""Finding typed words in folded text, whatever their separators."""

import re
from collections.abc import Callable
from operator import methodcaller
from typing import Any

from django.db import models
from django.db.models.lookups import Regex

from accounts.search import fold

_SEPARATOR = "[-\u2010-\u2015\u2212_./ ]"
_SEPARATORS = re.compile(_SEPARATOR)
_MOST_WORDS = 8
# No code is longer, and a database would refuse the pattern of a very long word.
_LONGEST_CODE = 40


def squeezed(folded: str) -> str:
    return _SEPARATORS.sub("", folded)


def words_of(query: str) -> list[str]:
    return fold(query.replace("\0", " ")).split()[:_MOST_WORDS]


def _pattern(word: str) -> str:
    """The word as typed, or with other separators from where a word or a number starts.

    So ind1a finds IND-1A and IND 1A, but ana does not find Juan Alba.
    """
    if not 0 < len(letters := squeezed(word)) <= _LONGEST_CODE:
        return re.escape(word)
    start = "(?<![0-9])" if letters[0].isdigit() else "(?<![a-z])"
    return f"{re.escape(word)}|{start}" + f"{_SEPARATOR}*".join(map(re.escape, letters))


def finder(query: str) -> Callable[[str], bool]:
    """Tells whether a text holds every word of `query`."""
    patterns = [re.compile(_pattern(word)) for word in words_of(query)]
    return lambda text: not patterns or all(map(methodcaller("search", fold(text)), patterns))


class _InOrder(models.Lookup):
    """Holds these letters and digits, with anything between them."""

    prepare_rhs = False

    def as_sql(self, compiler: Any, connection: Any) -> tuple[str, Any]:
        column, values = self.process_lhs(compiler, connection)
        letters = "%".join(filter(str.isalnum, self.rhs[:_LONGEST_CODE]))
        return f"{column} LIKE %s", (*values, f"%{letters}%")


def holding(field: str, word: str) -> models.Q:
    """As `finder`, for a folded `field`. SQLite matches patterns in Python, so LIKE thins the rows first."""
    loosely = models.Q(_InOrder(models.F(field), word), Regex(models.F(field), _pattern(word)))
    return models.Q(**{f"{field}__contains": word}) | loosely


def holding_whole(field: str, query: str) -> models.Q:
    """With all of `query` as whole words of the `field`, whatever its separators."""
    letters = squeezed(fold(query))[:_LONGEST_CODE]
    pattern = "(^| )" + f"{_SEPARATOR}*".join(map(re.escape, letters)) + "( |$)"
    return models.Q(_InOrder(models.F(field), letters), Regex(models.F(field), pattern))
