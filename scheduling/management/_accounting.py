"""An import's rows, columns and questions, as a command prints them."""

import shlex
from collections.abc import Iterator, Sequence
from itertools import islice

from django.utils.translation import gettext as _

from scheduling.exchange.accounting import Account, Fate
from scheduling.exchange.questions import Question
from scheduling.exchange.tabular.faults import PRINTED_FAULTS


def account_lines(accounts: Sequence[Account], every_row: bool) -> Iterator[str]:
    """Rows that are lost are always named, and so are the first that are joined."""
    for account in accounts:
        schema = account.table.schema
        yield f"{account.label} ({schema.title if schema else _('Not imported')}): {account.summary}"
        for column in account.columns():
            guess = f" ({_('Our guess')})" if column.is_guessed else ""
            yield (
                f"  {column.name} → {column.meaning}{guess}"
                if column.meaning
                else (f"  {column.name}: {_('Left out')}. {column.reason}")
            )
        joined = (entry for entry in account.entries() if entry.fate is Fate.JOINED)
        count = account.counts.get(Fate.JOINED, 0)
        for entry in account.entries() if every_row else islice(joined, min(count, PRINTED_FAULTS)):
            yield f"  {_('Row')} {entry.number}: {entry.fate.label}. {entry.text}"
        if not every_row:
            if count > PRINTED_FAULTS:
                yield "  " + _("To see every row, add --verbosity 2.")
            for rows, fate, reason in account.losses():
                yield f"  {_('Row') if rows.isdigit() else _('Rows')} {rows}: {fate.label}. {reason}"


def question_lines(question: Question) -> Iterator[str]:
    yield question.text
    for choice, words in question.choices.items():
        is_taken = choice == question.chosen and (question.is_answered or not question.is_needed)
        option = f"--answer {shlex.quote(f'{question.key}={choice}')}"
        yield f"  {words}: {_('taken') if is_taken else option}"
