"""Bytes to text, in the encodings that spreadsheets save."""

import codecs
import re

from django.utils.translation import gettext as _

from scheduling.exchange.questions import Asking
from scheduling.exchange.sources._code_pages import Guess, guess_pages
from scheduling.exchange.sources.sheet import File
from solver.errors import InputError, gettext_noop

MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
SAMPLE = 200_000
BINARY = re.compile("[\x01-\x08]")
STRAY_BYTE = re.compile("[\udc80-\udcff]")
_DECLARED = re.compile(
    rb"""<(?:meta|\?xml)\b[^<>]{0,200}?(?:charset|encoding) ?= ?["']?([\w-]{1,20})""", re.I
)
# Pages that say Latin-1 are in Windows-1252 or whatever else their server had, so that is no evidence.
_BELIEVED = re.compile(r"cp(?!1252)\d+|iso8859-(?!1$)\d+|mac-\w+|koi8-\w|shift_jis|gb\w+|big5|euc_\w+")
_USUAL = "windows-1252"
_MOST_CHOICES = _MOST_SAMPLES = 4
# No Western word has four accented letters in a row. Cyrillic, Greek and Asian code pages have little else.
OTHER_SCRIPT = re.compile(rb"([\xa1-\xff])(?!\1)[\xa1-\xff]{3}|(?:[\x81-\x83][\x40-\xfc]){4}")


def decode(file: File, asking: Asking | None = None) -> str:
    """Without NULs, with which fixed-width exports pad their cells."""
    try:
        text = _decode(file, asking or Asking()).rstrip("\x1a")
    except UnicodeError:
        text = None
    if text is None or ("\0" in text and BINARY.search(text)):
        raise InputError(
            gettext_noop("%(file)s is not text that can be read. Save it as CSV (UTF-8), xlsx or ods."),
            file=file.name,
        )
    return text.replace("\0", "")


def _decode(file: File, asking: Asking) -> str:
    content = file.content
    if encoding := next((name for mark, name in MARKS if content.startswith(mark)), None):
        return content.decode(encoding)
    start = content[:200]
    odd, even = start[1::2].count(0), start[::2].count(0)
    if abs(odd - even) > len(start) // 4:
        return content.decode("utf-16-le" if odd > even else "utf-16-be")
    try:
        return content.decode("utf-8-sig")
    except UnicodeDecodeError as error:
        first = error.start
    sample = content[max(0, first - SAMPLE) : first + SAMPLE]
    if codec := _declared(content):
        return content.decode(codec)
    # Somebody pasted a few lines of Windows-1252 into UTF-8.
    text = sample.decode(errors="surrogateescape")
    if 2 * len(STRAY_BYTE.findall(text)) <= len(text) - len(text.encode("ascii", "ignore")):
        mixed = content.decode("utf-8-sig", "surrogateescape")
        return STRAY_BYTE.sub(lambda byte: bytes([ord(byte[0]) & 0xFF]).decode("cp1252"), mixed)
    content = content.removeprefix(codecs.BOM_UTF8)
    guesses = guess_pages(content, max(0, first - 100))
    if guesses[0].oddness and OTHER_SCRIPT.search(sample):
        raise UnicodeError
    return content.decode(_settle(file.name, guesses, asking).codec)


def _declared(content: bytes) -> str | None:
    try:
        codec = codecs.lookup(found[1].decode()).name if (found := _DECLARED.search(content[:4096])) else ""
    except LookupError:
        return None
    return codec if _BELIEVED.fullmatch(codec) else None


def _settle(file: str, guesses: list[Guess], asking: Asking) -> Guess:
    """It asks unless the usual encoding gives the best words, and either plain ones or by a margin."""
    distinct: dict[tuple[str, ...], Guess] = {}
    for guess in guesses:
        distinct.setdefault(guess.words, guess)
    best, *rivals = distinct.values()
    is_clear = best.is_plain or all(rival.oddness > 2 * best.oddness for rival in rivals)
    if best.page == _USUAL and is_clear:
        return best
    # With the guess in its key, an answer is not taken for a file of another kind.
    key = f"encoding:{best.page}"
    wanted = (_USUAL, asking.answers.get(key))
    offered = [best, *rivals][:_MOST_CHOICES]
    offered += [g for g in guesses if g not in offered and g.page in wanted]
    columns = zip(*(guess.words for guess in offered), strict=True)
    telling = sorted(columns, key=lambda words: -len(set(words)))[:_MOST_SAMPLES]
    choices = {
        guess.page: f"{', '.join(words[at] for words in telling)} ({guess.page})"
        for at, guess in enumerate(offered)
    }
    is_second = key in asking.questions
    text = _("%(file)s does not name its encoding. Which of these is spelled rightly?") % {"file": file}
    page = asking.ask(key, text, choices)
    if is_second:
        asking.notes.append(_("%(file)s is read as %(words)s.") % {"file": file, "words": choices[page]})
    return next(guess for guess in offered if guess.page == page)
