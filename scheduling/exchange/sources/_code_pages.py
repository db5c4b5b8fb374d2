"""Which one-byte encoding a text is in, by whether its accented words could be one language's."""

import re
from itertools import islice
from typing import NamedTuple

_WESTERN = ("áéíóúüñ", "áàâãçéêíóôõúü", "àâçéèêëîïôùûüœ", "äöüßé", "àèéìòù", "àçéèíïòóúü", "åäöé", "æøåé")
_CENTRAL = ("ąćęłńóśźż", "áčďéěíňóřšťúůýž", "áäčďéíĺľňóôŕšťúýž", "áéíóöőúüű", "čćđšž", "ăâîşţ")
# By the name that users see: Python's codec, and the accented letters of each language that is saved so.
# The likelier come first.
_PAGES = {
    "windows-1252": ("cp1252", _WESTERN),
    "mac-roman": ("mac_roman", _WESTERN),
    "dos-850": ("cp850", _WESTERN),
    "windows-1250": ("cp1250", _CENTRAL),
    "iso-8859-2": ("iso8859_2", _CENTRAL),
    "windows-1254": ("cp1254", ("çğıİöşüâ",)),
    "windows-1257": ("cp1257", ("ąčęėįšųūž", "āčēģīķļņšūž", "äöõüšž")),
}
_WORD = re.compile(rb"[A-Za-z]{0,20}[\x80-\xff][A-Za-z\x80-\xff]{0,20}")
_MOST_WORDS = 300
_SIGNS = "–—‘’“”«»…•·°ºª¿¡€£§×´\xa0"
# Where no language has them: a capital after a small letter, a sign inside a word or before one, and
# letters that are misread for others.
_MISPLACED = re.compile(
    r"(?<=[a-z])[À-ÖØ-ÞŒŠŽŸ]|(?<=[A-Z]{2})[à-öø-ÿ](?![a-z])|(?<=[^\W\d])[–—‘“”«»…•°¿¡€£§×](?=[^\W\d])"
    r"|(?<=[^\W\d]{2})’(?=[a-rt-z])|(?<=[^\W\d]{2})[\xa0ºª](?=[a-z])|[ñÑ](?=[b-df-hj-np-tv-zB-DF-HJ-NP-TV-Z])"
    r"|õ(?!e)|[ńŃ](?=[aeiouAEIOU])|[çÇ](?=[b-df-hj-np-tv-z]{2})"
)
_FOREIGN, _IMPOSSIBLE = 1, 3


class Guess(NamedTuple):
    """`oddness` is 0 if all of `words` could be one language's."""

    page: str
    codec: str
    words: tuple[str, ...]
    oddness: int


def guess_pages(content: bytes, start: int) -> list[Guess]:
    """The likeliest first. `start` is at or before the first byte that is not ASCII."""
    words = list(islice(dict.fromkeys(_WORD.findall(content, start, start + 1_000_000)), _MOST_WORDS))
    used = bytes(byte for byte in range(128, 256) if byte in content)
    found = []
    for page, (codec, alphabets) in _PAGES.items():
        if "\ufffd" not in used.decode(codec, "replace"):
            read = tuple(word.decode(codec) for word in words)
            found.append(Guess(page, codec, read, _oddness(" ".join(read), alphabets)))
    return sorted(found, key=lambda guess: guess.oddness)


def _oddness(text: str, alphabets: tuple[str, ...]) -> int:
    marks = [mark for mark in text if not mark.isascii() and mark not in _SIGNS]
    letters = [mark if mark == "İ" else mark.lower() for mark in marks]
    every = "".join(alphabets)
    impossible = sum(letter not in every for letter in letters)
    foreign = min(sum(letter not in alphabet for letter in letters) for alphabet in alphabets) - impossible
    return _FOREIGN * foreign + _IMPOSSIBLE * (impossible + len(_MISPLACED.findall(text)))
