"""Finding the parts of an xlsx file."""

import posixpath
import re
from urllib.parse import unquote

from scheduling.exchange.sources._refusals import damaged
from scheduling.exchange.sources.archive import Archive

WORKBOOK = "xl/workbook.xml"
_LINKS = "_rels/.rels"


def find_workbook(archive: Archive) -> str | None:
    """A few programs put it elsewhere, and say where in the package's links."""
    if archive.find(WORKBOOK):
        return WORKBOOK
    links = elements_in(archive, _LINKS, "Relationship") if archive.find(_LINKS) else []
    paths = (target_of("", link) for link in links)
    return next((path for path in paths if re.search(r"workbook\d*\.xml$", path, re.IGNORECASE)), None)


def target_of(folder: str, link: dict[str, str]) -> str:
    path = unquote(link.get("Target", "")).replace("\\", "/")
    return posixpath.normpath(posixpath.join("/", folder, path))[1:]


def elements_in(archive: Archive, member: str, *tags: str) -> list[dict[str, str]]:
    found: list[dict[str, str]] = []
    archive.parse(
        small_part(archive, member), lambda tag, values: found.append(values) if tag in tags else None
    )
    return found


def small_part(archive: Archive, member: str) -> list[bytes]:
    chunks = archive.read_xml(member)
    if sum(chunk.count(b"<") for chunk in chunks) > 500_000:
        raise damaged(archive.name)
    return chunks
