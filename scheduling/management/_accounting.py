"""An import's rows, columns and questions, as a command prints them."""

import shlex
from collections.abc import Iterator, Sequence
from itertools import islice

from django.utils.translation import gettext as _

from scheduling.exchange.accounting import Account, ColumnEntry, Fate
from scheduling.exchange.questions import Question
from scheduling.exchange.tabular.faults import PRINTED_FAULTS


def account_lines(accounts: Sequence[Account], every_row: bool) -> Iterator[str]:
    for account in accounts:
        holds = account.table.schema.title if account.table.schema else _("Not imported")
        yield f"{account.label} ({holds}): {account.summary}"
        for line in (*map(_column_line, account.columns()), *_row_lines(account, every_row)):
            yield f"  {line}"


def _column_line(column: ColumnEntry) -> str:
    if not column.meaning:
        return f"{column.name}: {Fate.LEFT_OUT.label}. {column.reason}"
    guess = _("Our guess")
    return f"{column.name} → {column.meaning}" + (f" ({guess})" if column.is_guessed else "")


def _row_lines(account: Account, every_row: bool) -> Iterator[str]:
    """Rows that are lost are always named, and so are the first that are joined."""
    one, several = _("Row"), _("Rows")
    count = account.counts.get(Fate.JOINED, 0)
    joined = (entry for entry in account.entries() if entry.fate is Fate.JOINED)
    for entry in account.entries() if every_row else islice(joined, min(count, PRINTED_FAULTS)):
        yield f"{one} {entry.number}: {entry.fate.label}. {entry.text}"
    if not every_row:
        if count > PRINTED_FAULTS:
            yield _("To see every row, add --verbosity 2.")
        for rows, fate, reason in account.losses():
            yield f"{one if rows.isdigit() else several} {rows}: {fate.label}. {reason}"


def question_lines(question: Question) -> Iterator[str]:
    yield question.text
    for choice, words in question.choices.items():
        is_taken = choice == question.chosen and (question.is_answered or not question.is_needed)
        option = _("taken") if is_taken else f"--answer {shlex.quote(f'{question.key}={choice}')}"
        yield f"  {words}: {option}"
