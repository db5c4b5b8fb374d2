"""XML as a stream, paid for before it is parsed."""

from collections.abc import Callable
from xml.parsers import expat

from scheduling.exchange.sources._refusals import damaged
from scheduling.exchange.sources.sheet import Allowance
from solver.errors import InputError, gettext_noop

MAX_DEPTH = 100
CHUNK = 1 << 20


def pay_for_xml(file: str, chunk: bytes, allowance: Allowance, row_end: bytes) -> None:
    tags = chunk.count(b"<")
    # No cell holds a megabyte of text.
    if len(chunk) == CHUNK and not tags:
        raise damaged(file)
    allowance.spend(file, chunk.count(row_end), tags // 4)


def parse_xml(
    file: str,
    chunks: list[bytes],
    start: Callable[[str, dict[str, str]], None],
    end: Callable[[str], None] | None,
    text: Callable[[str], None] | None,
) -> None:
    depth = 0

    def opened(tag: str, attributes: dict[str, str]) -> None:
        nonlocal depth
        if (depth := depth + 1) > MAX_DEPTH:
            raise damaged(file)
        start(tag.rpartition(":")[2], attributes)

    def closed(tag: str) -> None:
        nonlocal depth
        depth -= 1
        if end:
            end(tag.rpartition(":")[2])

    def refuse(*declaration: object) -> None:
        raise InputError(
            gettext_noop("%(file)s declares XML entities, which no spreadsheet does."), file=file
        )

    parser = expat.ParserCreate()
    parser.buffer_text = True
    parser.StartDoctypeDeclHandler = refuse
    parser.StartElementHandler, parser.EndElementHandler = opened, closed
    parser.CharacterDataHandler = text
    try:
        for number, chunk in enumerate(chunks):
            parser.Parse(chunk, False)
            # The parser is still inside one tag, which it would scan again with every chunk.
            if number * CHUNK - parser.CurrentByteIndex > CHUNK:
                raise damaged(file)
        parser.Parse(b"", True)
    except InputError:
        raise
    except (expat.ExpatError, ArithmeticError, LookupError, ValueError) as error:
        raise damaged(file) from error
