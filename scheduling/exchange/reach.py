"""Following the links between courses and their parts, to any depth."""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Mapping
from typing import TypeVar

_Key = TypeVar("_Key", bound=Hashable)


def reached(start: Iterable[_Key], links: Mapping[_Key, Iterable[_Key]]) -> set[_Key]:
    """`start`, and all that a chain of links leads to from it."""
    found = new = set(start)
    while new := {other for key in new for other in links.get(key, ())} - found:
        found = found | new
    return found


def joined(start: Iterable[_Key], pairs: Iterable[tuple[_Key, _Key]]) -> set[_Key]:
    """The same, for links that lead both ways."""
    links = defaultdict(list)
    for one, other in pairs:
        links[one].append(other)
        links[other].append(one)
    return reached(start, links)
