"""Whether the parts of the installation are up."""

from dataclasses import dataclass

from django.db import DatabaseError

from scheduling.domain.installation.disk import Disk, disk_state
from scheduling.domain.queue import count_workers
from scheduling.models import Term


@dataclass(frozen=True)
class Health:
    database: bool
    queue: bool
    solve_workers: int
    default_workers: int
    disk: Disk = Disk.OK

    @property
    def ok(self) -> bool:
        return self.is_running and self.disk == Disk.OK

    @property
    def is_running(self) -> bool:
        return all((self.database, self.queue, self.solve_workers, self.default_workers))


def health() -> Health:
    try:
        Term.objects.exists()
        database = True
    except DatabaseError:
        database = False
    solve = count_workers("solve")
    default = None if solve is None else count_workers("default")
    return Health(database, solve is not None, solve or 0, default or 0, disk_state())
