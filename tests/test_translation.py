import ast
import re
from html.parser import HTMLParser
from pathlib import Path

import pytest
from django.utils import translation

from tests import catalogue

# The same in both languages.
NAMES = {"Horarium", "CSV", "PDF", "Excel", "FET", "API", "JSON", "xlsx", "Ctrl", "Enter", "Esc", "Tab"}
SPOKEN = {"alt", "aria-label", "placeholder", "title"}


def placeholders(text):
    return set(re.findall(r"%\(\w+\)[\d.]*\w|\{\w*\}|</?\w+", text))


def test_every_marked_string_is_translated():
    spanish = catalogue.spanish()
    missing = [
        message.id
        for message in catalogue.marked()
        if message.id
        and not ((known := spanish.get(message.id, message.context)) and catalogue.is_translated(known))
    ]
    assert not missing, "Run `make messages`, and translate these."


def test_no_string_is_marked_inside_an_f_string():
    """The extractor does not look there."""
    root = Path(__file__).parent.parent
    assert not [
        f"{file}:{text.lineno}"
        for top in ("accounts", "scheduling", "solver")
        for file in (root / top).rglob("*.py")
        for text in ast.walk(ast.parse(file.read_text()))
        if isinstance(text, ast.JoinedStr) and re.search(r"(\b_|gettext\w*)\(['\"]", ast.unparse(text))
    ]


def test_translations_keep_their_placeholders():
    for message in catalogue.spanish():
        if message.id:
            pairs = (
                zip(message.id, message.string, strict=True)
                if message.pluralizable
                else [(message.id, message.string)]
            )
            for english, spanish in pairs:
                assert placeholders(spanish) == placeholders(english), english


def test_the_compiled_catalogue_is_current_and_in_use():
    assert catalogue.MO.read_bytes() == catalogue.compiled(catalogue.spanish()), "Run `make messages`."
    with translation.override("es"):
        assert translation.gettext("Room requests") == "Solicitudes de salón"


class Words(HTMLParser):
    def __init__(self):
        super().__init__()
        self.found, self.tag = [], ""

    def handle_starttag(self, tag, attributes):
        self.tag = tag
        for name, value in attributes:
            if name in SPOKEN:
                self.collect(value or "")

    def handle_data(self, text):
        if self.tag != "code":
            self.collect(text)

    def handle_endtag(self, tag):
        self.tag = ""

    def collect(self, text):
        self.found += [word for word in re.findall(r"[^\W\d_]{2,}", text) if word not in NAMES]


def unmarked(template):
    template = re.sub(r"\{% blocktranslate.*?endblocktranslate %\}", " ", template, flags=re.S)
    # What these blocks hold is an attribute's value in the parent template.
    template = re.sub(r"\{% block width %\}.*?\{% endblock %\}", " ", template)
    words = Words()
    words.feed(re.sub(r"\{%.*?%\}|\{\{.*?\}\}|\{#.*?#\}", " ", template))
    words.close()
    return words.found


@pytest.mark.parametrize(
    ("template", "words"),
    [('<p title="Hi">{{ x }} there</p>', ["Hi", "there"]), ('<p class="a">{% translate "Hi" %}</p>', [])],
)
def test_unmarked_words_are_found(template, words):
    assert unmarked(template) == words


def test_no_template_has_unmarked_words():
    found = {str(path): unmarked(path.read_text()) for path in catalogue.templates()}
    assert not {name: words for name, words in found.items() if words}
