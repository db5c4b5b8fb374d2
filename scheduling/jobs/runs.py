import signal
from contextlib import suppress
from typing import NoReturn

from scheduling.domain.queue import count_workers
from scheduling.domain.solving.execution import Shutdown, carry_out
from scheduling.domain.solving.runs import close_dead, requeue_lost
from scheduling.models.runs import Run


def solve(uid: str, attempt: int) -> None:
    def shut_down(*_: object) -> NoReturn:
        # Once is enough: a second signal must not break off the saving.
        signal.signal(signal.SIGTERM, signal.SIG_IGN)
        raise Shutdown

    before = signal.signal(signal.SIGTERM, shut_down)
    try:
        with suppress(Shutdown):
            carry_out(uid, attempt, workers=count_workers("solve") or 1)
    finally:
        signal.signal(signal.SIGTERM, before)


def sweep() -> None:
    close_dead(Run.objects.all())
    requeue_lost(Run.objects.all())
