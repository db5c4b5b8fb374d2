"""The guesses that change what an import gives. Each is put to the user, with the likely answer chosen."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple


class Question(NamedTuple):
    """`choices` has the words for each answer. The first is the likely one."""

    key: str
    text: str
    choices: Mapping[str, str]
    chosen: str
    is_answered: bool
    # A guess would lose so much that a command stops for the answer.
    is_needed: bool


@dataclass
class Asking:
    """What the user has answered, and what reading asks and tells."""

    answers: Mapping[str, str] = field(default_factory=dict)
    questions: dict[str, Question] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)

    def ask(self, key: str, text: str, choices: Mapping[str, str], *, needed: bool = False) -> str:
        """The answer, or else the first choice.

        Answers are remembered by `key` and typed as `--answer KEY=CHOICE`. So a key is short and the
        same in every language, and holds neither a row's number nor a file's name.
        """
        is_answered = self.answers.get(key) in choices
        chosen = self.answers[key] if is_answered else next(iter(choices))
        self.questions.setdefault(key, Question(key, text, choices, chosen, is_answered, needed))
        return chosen
