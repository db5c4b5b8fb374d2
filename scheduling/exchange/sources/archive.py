"""Zip files, which workbooks are too, and the XML inside them."""

import io
import lzma
import struct
import zipfile
import zlib
from collections.abc import Callable, Iterator

from scheduling.exchange.sources._refusals import damaged
from scheduling.exchange.sources._xml import CHUNK, parse_xml, pay_for_xml
from scheduling.exchange.sources.sheet import Allowance, File, check_size
from solver.errors import InputError, gettext_noop

MAX_MEMBERS = 2000
# Tables shrink some 5 to 50 times. Small archives are let off, because they cannot do harm.
MAX_RATIO = 150
HARMLESS_BYTES = 2_000_000
DAMAGE = (
    zipfile.BadZipFile,
    zlib.error,
    lzma.LZMAError,
    struct.error,
    EOFError,
    KeyError,
    OSError,
    OverflowError,
    RuntimeError,
    ValueError,
)


def filled_rows(xml: bytes, *value_ends: bytes) -> int:
    """About how many rows hold a value: a sheet may also keep a million that were only formatted."""
    for end in value_ends[1:]:
        xml = xml.replace(end, value_ends[0])
    return sum(value_ends[0] in row for row in xml.split(b"row>"))


def _plain_path(path: str) -> str:
    return path.replace("\\", "/").lstrip("/").lower()


class Archive:
    def __init__(self, file: File, allowance: Allowance) -> None:
        self.name, self._allowance = file.name, allowance
        # Counted before the directory is parsed, which is slow for a million entries.
        if file.content.count(b"PK\x01\x02") > MAX_MEMBERS:
            raise InputError(
                gettext_noop("%(file)s holds over %(limit)s files."), file=file.name, limit=MAX_MEMBERS
            )
        try:
            self._zip = zipfile.ZipFile(io.BytesIO(file.content))
        except DAMAGE as error:
            raise damaged(file.name) from error
        self.members = self._zip.namelist()
        self._spellings = {_plain_path(member): member for member in self.members}
        size = sum(member.file_size for member in self._zip.infolist())
        allowance.unpack(file.name, size)
        if size > HARMLESS_BYTES + MAX_RATIO * len(file.content):
            raise InputError(
                gettext_noop("%(file)s unpacks to over %(limit)s times its size, which no real table does."),
                file=file.name,
                limit=MAX_RATIO,
            )

    def find(self, path: str) -> str | None:
        """The member that Excel would take for it: some programs write backslashes, or other capitals."""
        return self._spellings.get(_plain_path(path))

    def read(self, member: str) -> bytes:
        chunks = []
        for chunk in self._chunks(member):
            chunks.append(chunk)
            check_size(member, len(chunks) * CHUNK - CHUNK)
        return b"".join(chunks)

    def read_xml(self, member: str) -> list[bytes]:
        """In chunks, each paid for as it is unpacked, so that too much is refused before any is parsed."""
        chunks = []
        for chunk in self._chunks(member):
            pay_for_xml(self.name, chunk, self._allowance, b"row>")
            chunks.append(chunk)
        return chunks

    def _chunks(self, member: str) -> Iterator[bytes]:
        try:
            info = self._zip.getinfo(member if member in self._zip.NameToInfo else self.find(member) or "")
            # Only these two are unpacked no further than asked, whatever size the member declares.
            if info.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                raise zipfile.BadZipFile
            with self._zip.open(info) as stream:
                yield from iter(lambda: stream.read(CHUNK), b"")
        except DAMAGE as error:
            raise damaged(self.name) from error

    def parse(
        self,
        chunks: list[bytes],
        start: Callable[[str, dict[str, str]], None],
        end: Callable[[str], None] | None = None,
        text: Callable[[str], None] | None = None,
    ) -> None:
        """Stream XML to handlers, which see tags without their prefixes and attributes with them."""
        parse_xml(self.name, chunks, start, end, text)
