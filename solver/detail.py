"""More fields for a named tuple that programs unpack, as os.stat_result has them."""

from typing import Any


class Detailed:
    """Comes before the named tuple among a class's bases. Its `detail` is compared, but not unpacked."""

    detail: tuple[Any, ...]

    def __eq__(self, other: object) -> bool:
        return super().__eq__(other) is True and self.detail == getattr(other, "detail", None)

    def __ne__(self, other: object) -> bool:
        return not self == other

    def __hash__(self) -> int:
        return hash((super().__hash__(), self.detail))

    def __repr__(self) -> str:
        return f"{super().__repr__()}.having{self.detail}"

    def _replace(self, **changes: Any) -> Any:
        return super()._replace(**changes).having(*self.detail)  # type: ignore[misc]
