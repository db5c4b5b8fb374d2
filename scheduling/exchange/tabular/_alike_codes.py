"""One room or group whose code the files, or the files and the term, write in several ways."""

from collections import Counter, defaultdict
from collections.abc import Mapping

from django.utils.translation import gettext as _

from scheduling.exchange.likeness import Thing, Why, pairs
from scheduling.exchange.tabular._doubts import ask_each, likely_first
from scheduling.exchange.tabular._spellings import bare_code, slug
from scheduling.exchange.tabular.assembly import Assembly
from scheduling.exchange.tabular.faults import some


def join_alike(
    term: Assembly, kind: str, written: Counter[str], buildings: Mapping[str, str] | None = None
) -> None:
    """Asks about the new codes, and `Assembly.kept` then follows the answers.

    Two that the term has, or that have rows of their own, are never made one.
    """
    known = {code: getattr(item, "building", "") for code, item in getattr(term, f"{kind}s").items()}
    known = dict.fromkeys(sorted(term.declared(kind)), "") | known
    new = [code for code, _n in written.most_common() if code not in known and term.kept(kind, code) == code]
    if not new:
        return
    codes, places = [*known, *new], {**(buildings or {}), **known}
    earlier = defaultdict(list)
    for first, second, why in pairs(kind, list(map(Thing, codes))):
        pair = codes[first], codes[second]
        is_apart = len({places.get(code, "") for code in pair} - {""}) > 1
        if second >= len(known) and why is Why.CODE and not is_apart:
            earlier[pair[1]].append(pair[0])
    # By whether they differ only in case and separators: room 007 may well not be room 7.
    sets: dict[bool, dict[str, list[str]]] = {True: defaultdict(list), False: defaultdict(list)}
    for code, others in earlier.items():
        usual = next((other for other in others if bare_code(other) == bare_code(code)), others[0])
        term.compared.update((kind, frozenset((other, code))) for other in others)
        if (kind, frozenset((usual, code))) not in term.settled.differing:
            sets[bare_code(usual) == bare_code(code)][usual].append(code)
    _ask(term, kind, kind, sets[True], "one")
    _ask(term, kind, f"alike-{kind}", sets[False], "apart")


def _ask(term: Assembly, kind: str, key: str, sets: Mapping[str, list[str]], likely: str) -> None:
    if kind == "room":
        text = _("Are these ways to write one room? %(codes)s")
        choices = {"one": _("One room"), "apart": _("Different rooms")}
    else:
        text = _("Are these ways to write one group? %(codes)s")
        choices = {"one": _("One group"), "apart": _("Different groups")}
    cases = {slug(usual): " = ".join(f"“{c}”" for c in (usual, *own[:9])) for usual, own in sets.items()}
    choices = likely_first(choices, likely)
    answers = ask_each(term.asking, key, cases, lambda own: text % {"codes": some(own)}, choices)
    for usual, others in sets.items():
        if answers[slug(usual)] == "one":
            term.respelt.update(((kind, other), term.kept(kind, usual)) for other in others)
