"""The table that a sheet's name holds, as “Autumn - rooms” and “rooms - Table 1” do."""

import re
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from scheduling.exchange.tabular._words import words_of

# What programs add to a name, and what says nothing about the rows.
_NEUTRAL = re.compile(r"\d+[a-z]?|v\d+|(table|tabla|sheet|hoja)\d*|copy|copia|csv|xlsx?|ods|final|lista?")
_LONGEST_NAME = 4


class Name(NamedTuple):
    """It `is_plain` if the rest of the sheet's name is neutral, or is in another's too."""

    name: str
    is_plain: bool


def names_within(names: Sequence[str], known: set[str]) -> list[list[Name]]:
    """For each sheet, the longest first."""
    found = []
    for words in map(words_of, names):
        runs = (
            (
                "".join(words[at:end]),
                tuple(w for w in (*words[:at], *words[end:]) if not _NEUTRAL.fullmatch(w)),
            )
            for at in range(len(words))
            for end in range(at + 1, min(at + _LONGEST_NAME, len(words)) + 1)
        )
        found.append(sorted({run for run in runs if run[0] in known}, key=lambda run: (-len(run[0]), run)))
    # “Rooms 1A” and “Rooms 1B” share a word, but not as a prefix of different tables.
    rests = Counter(rest for _name, rest in {run for runs in found for run in runs})
    return [[Name(name, not rest or rests[rest] > 1) for name, rest in runs] for runs in found]
