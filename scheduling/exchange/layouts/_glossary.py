"""One spelling for each name in the grids of an import."""

from scheduling.exchange.layouts._words import ROOM, key_of, room_word


class Glossary:
    """The first spelling stands. “12” is “Aula 12”, but “Sala 12” is then another room."""

    def __init__(self) -> None:
        # By role and key, and then by the word before a room's number.
        self._names: dict[tuple[str, str], dict[str, str]] = {}

    def has(self, role: str, name: str) -> bool:
        return (role, key_of(role, name[:200])) in self._names

    def declare(self, role: str, name: str) -> None:
        """What a table lists apart is apart."""
        self._own(role, name).setdefault(room_word(name) if role == ROOM else "", name)

    def usual(self, role: str, name: str) -> str:
        own, word = self._own(role, name), room_word(name) if role == ROOM else ""
        is_same = own and (not word or list(own) == [""])
        return own.setdefault(word, next(iter(own.values())) if is_same else name)

    def _own(self, role: str, name: str) -> dict[str, str]:
        return self._names.setdefault((role, key_of(role, name[:200])), {})
