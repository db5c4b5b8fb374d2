"""The words of a header or a name that tell it from others."""

import re

from scheduling.exchange.tabular.synonyms import LITTLE_WORDS
from scheduling.wording.names import fold


def words_of(text: str) -> list[str]:
    words = re.findall(r"[^\W_]+", fold(text[:100]).replace("(s)", "s").replace("(es)", "es"))
    return [word for word in words if len(words) == 1 or word not in LITTLE_WORDS]
