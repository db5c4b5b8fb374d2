"""Uploads that nobody came back to."""

from scheduling.domain.importing.uploads import forget_old


def sweep() -> None:
    forget_old()
