"""Finds the marked strings, with no need for GNU gettext. Run it to update and compile the catalogue."""

import io
from datetime import UTC, datetime
from pathlib import Path

from babel.messages.catalog import Catalog
from babel.messages.extract import extract_python
from babel.messages.mofile import write_mo
from babel.messages.pofile import read_po, write_po
from django.utils.translation.template import templatize

ROOT = Path(__file__).parent.parent
PO = ROOT / "scheduling/locale/es/LC_MESSAGES/django.po"
MO = PO.with_suffix(".mo")
# For each marker: whether a context comes first, and whether a plural follows.
MARKERS = {
    **dict.fromkeys(("_", "gettext", "gettext_lazy", "gettext_noop"), (False, False)),
    **dict.fromkeys(("ngettext", "ngettext_lazy"), (False, True)),
    **dict.fromkeys(("pgettext", "pgettext_lazy"), (True, False)),
    **dict.fromkeys(("npgettext", "npgettext_lazy"), (True, True)),
}

# Django's own messages whose Spanish is not Mexico's, or is wrong. Our catalogue comes before its.
DJANGOS = (
    "Enter a list of values.",
    "Enter a number.",
    "Enter a valid date.",
    "Enter a valid email address.",
    "Enter a valid time.",
    "Enter a valid value.",
    "Enter a whole number.",
    "Enter a valid username. This value may contain only letters, numbers, and @/./+/-/_ characters.",
    "Required. 150 characters or fewer. Letters, digits and @/./+/-/_ only.",
    "Ensure this value is greater than or equal to %(limit_value)s.",
    "Ensure this value is less than or equal to %(limit_value)s.",
    (
        "Ensure this value has at most %(limit_value)d character (it has %(show_value)d).",
        "Ensure this value has at most %(limit_value)d characters (it has %(show_value)d).",
    ),
    "Select a valid choice. %(value)s is not one of the available choices.",
    "Select a valid choice. That choice is not one of the available choices.",
    "%(model_name)s with this %(field_label)s already exists.",
    "%(model_name)s with this %(field_labels)s already exists.",
    "No file was submitted. Check the encoding type on the form.",
    "The submitted file is empty.",
    "Old password",
    "Your old password was entered incorrectly. Please enter it again.",
    "Enter the same password as before, for verification.",
    "The password is too similar to the %(verbose_name)s.",
)


def templates():
    return sorted(path for path in (ROOT / "templates").rglob("*") if path.is_file())


def sources():
    for package in ("accounts", "scheduling", "solver"):
        for path in sorted((ROOT / package).rglob("*.py")):
            if "migrations" not in path.parts:
                yield path, path.read_text()
    for path in templates():
        code = templatize(path.read_text(), origin=str(path))
        yield path, "\n".join(line.strip() for line in code.splitlines())


def marked():
    """A catalogue with every marked string, and no translations."""
    # Fixed dates keep the files the same until a string changes.
    moment = datetime(2026, 1, 1, tzinfo=UTC)
    catalogue = Catalog(
        "es",
        header_comment="# Horarium in Spanish, translated by a language model.",
        project="Horarium",
        version="1",
        msgid_bugs_address=" ",
        last_translator=" ",
        language_team=" ",
        creation_date=moment,
        revision_date=moment,
        fuzzy=False,
    )
    # Babel would add a third form, for exact millions.
    catalogue.mime_headers = [("Plural-Forms", "nplurals=2; plural=(n != 1);")]
    for path, code in sources():
        for _, marker, found, _ in extract_python(io.BytesIO(code.encode()), MARKERS, (), {}):
            words = list(found) if isinstance(found, tuple) else [found]
            has_context, has_plural = MARKERS[marker]
            context = words.pop(0) if has_context else None
            if words and words[0]:
                text = tuple(words[:2]) if has_plural else words[0]
                catalogue.add(text, context=context, locations=[(str(path.relative_to(ROOT)), None)])
    for text in DJANGOS:
        catalogue.add(text)
    return catalogue


def spanish():
    with PO.open("rb") as file:
        return read_po(file)


def compiled(catalogue):
    content = io.BytesIO()
    write_mo(content, catalogue)
    return content.getvalue()


def save(catalogue):
    with PO.open("wb") as file:
        write_po(file, catalogue, width=110, no_location=True)
    MO.write_bytes(compiled(spanish()))


def update():
    catalogue, old = marked(), spanish()
    for message in catalogue:
        known = message.id and old.get(message.id, message.context)
        if known and known.id == message.id:
            message.string = known.string
    save(catalogue)
    return catalogue


def is_translated(message):
    return all(message.string) if message.pluralizable and message.string else bool(message.string)


if __name__ == "__main__":
    missing = sum(not is_translated(message) for message in update())
    print(f"{PO.relative_to(ROOT)}: {missing} strings to translate")
