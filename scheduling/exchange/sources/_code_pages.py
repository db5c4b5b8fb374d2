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
_SIGNS = "–—‘’“”«»…•·°ºª¿¡€£×´\xa0"
_LETTER, _CONSONANT = r"[^\W\dºª]", "[b-df-hj-np-tv-zB-DF-HJ-NP-TV-Z]"
# Letters and signs where no language has them.
_MISPLACED = re.compile(
    "|".join(
        (
            # In the wrong case.
            "(?<=[a-z])[À-ÖØ-ÞŒŠŽŸ]|(?<=[A-Z]{2})[à-öø-ÿ](?![a-z])|[à-öø-ÿœšž](?=[A-Z]{2})",
            # Signs inside a word, but for the dash of a range and the apostrophes of English and French.
            f"(?<={_LETTER})[‘“”«»…•°ºª¿¡€£§×](?={_LETTER})|[£§»](?={_LETTER})",
            "(?<=[A-Za-z])[–—](?=[a-z])|(?<=[A-Z]{2})[–—](?=[AEIOU]|N\\b)",
            r"(?<=[A-Za-z])(?<!\b[dlonDLON])’(?=[a-z])(?!(?:[dlmnst]|ll|re|ve)\b)",
            # Letters that one page has where another has a commoner one.
            f"[ñÑ](?={_CONSONANT})|[çÇ](?={_CONSONANT}{{2}})|[ńŃ](?=[aeiouAEIOU])|õ(?!e)|œ(?![eiu])",
        )
    )
)
# In MS-DOS's page, a no-break space is an á.
_SPACE_OR_A = re.compile("[A-Za-z]\xa0[a-z]")
_FOREIGN, _IMPOSSIBLE = 1, 3


class Guess(NamedTuple):
    """`oddness` is 0 if all of `words` could be one language's."""

    page: str
    codec: str
    words: tuple[str, ...]
    oddness: int

    @property
    def is_plain(self) -> bool:
        """Whether it is English or Spanish, as nearly all of our users' files are."""
        text = " ".join(self.words).lower()
        is_spanish = all(mark.isascii() or mark in _SIGNS + _WESTERN[0] for mark in text)
        return is_spanish and not self.oddness and not _SPACE_OR_A.search(text)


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
