"""Guesses of one kind, which a file may need thousands of times, as one question."""

import hashlib
from collections.abc import Callable, Mapping

from scheduling.exchange.questions import Asking
from scheduling.exchange.tabular.faults import some

_ASKED_SINGLY = 5


class Doubt:
    """`text` has a place for `codes`. The question is put by `ask`, once all its cases are known."""

    def __init__(self, asking: Asking, key: str, text: str, choices: Mapping[str, str]) -> None:
        self._asking, self._key, self._text, self._choices = asking, key, text, choices
        self._cases: dict[str, None] = {}

    def about(self, case: str) -> str:
        """The answer that holds for it."""
        self._cases[case] = None
        answer = self._asking.answers.get(self._key, "")
        return answer if answer in self._choices else next(iter(self._choices))

    def ask(self) -> None:
        if self._cases:
            self._asking.ask(self._key, self._text % {"codes": some(list(self._cases))}, self._choices)


def ask_each(
    asking: Asking,
    key: str,
    cases: Mapping[str, str],
    text: Callable[[list[str]], str],
    choices: Mapping[str, str],
) -> dict[str, str]:
    """The answer for each case, by its name in keys. Many cases are one question.

    Its key has their digest, so that a remembered answer reaches no other cases.
    """
    if len(cases) > _ASKED_SINGLY:
        digest = hashlib.sha256(repr(sorted(cases)).encode()).hexdigest()[:6]
        return dict.fromkeys(cases, asking.ask(f"{key}:{digest}", text(list(cases.values())), choices))
    return {name: asking.ask(f"{key}:{name}", text([case]), choices) for name, case in cases.items()}


def ask_once(asking: Asking, key: str, text: str, choices: Mapping[str, str]) -> str:
    """Where each sheet has its own likely answer, the one that the user is shown holds for all."""
    asking.ask(key, text, choices)
    return asking.questions[key].chosen


def likely_first(choices: Mapping[str, str], likely: str) -> dict[str, str]:
    return {likely: choices[likely], **choices}
