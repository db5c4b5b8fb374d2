"""The Spanish is Mexico's, assumes nobody's gender, and still reads the files that its old words made."""

import re
from dataclasses import replace
from datetime import date

import pytest
from django import forms
from django.template import Context, Template
from django.utils import translation

from scheduling.exchange.sheets import xlsx_bytes
from scheduling.exchange.spaces import derive_spaces
from scheduling.exchange.template import TABLES
from scheduling.models import Change
from scheduling.tables.workspace import RequestTable, _title_of
from scheduling.templatetags.runs import percent
from scheduling.wording.notes import attendee_name, sentence
from tests import catalogue
from tests.exchange.samples import data_of

RETIRED = (
    r"asignaturas?|asientos?|aulas?|resolver|resuelv\w+|optimizador|prohib\w+|coloc\w+|coloque\w*|huecos?|"
    r"choques?|choca\w*|traslap\w+|prerrequisitos?|costos?|costes?|pesos?|ajustes|fijaci\w+|periodos?|"
    r"pulse|intro|introduzca|ficheros?|ordenador\w*|añad\w+"
)
GENDERED = (
    r"(profesor|coordinador|administrador|lector)(a|es|as)?|alumn[oa]s?|(?<!la )bienvenid[oa]s?|"
    r"(el|la|al|del|un|una|este|esta|ese|esa|otro|otra|nuevo|nueva|ningún|ninguna) (docente|estudiante)"
)
# These are stored as a room's type or code, which the files of earlier imports name.
STORED = {"Classroom", "No room", "Rooms that only labs use become laboratories, and the others classrooms"}


@pytest.fixture
def spanish():
    with translation.override("es"):
        yield


def test_no_retired_word_and_nobodys_gender():
    unwanted = re.compile(rf"(?<![\w(])({RETIRED}|{GENDERED})\b|[«»]", re.IGNORECASE)
    assert not [
        (found[0], text)
        for message in catalogue.spanish()
        if message.id and str(message.id).partition(":")[0] not in STORED
        for text in (message.string if message.pluralizable else [message.string])
        if (found := unwanted.search(text))
    ]


def test_a_professor_who_is_known_by_a_code_has_no_article(spanish):
    assert sentence("%(who)s", who=attendee_name("professor", "María Pérez", "")) == "María Pérez (docente)"


def test_numbers_and_dates(spanish):
    page = Template(
        '{% load humanize %}{{ n|intcomma }} {{ x|floatformat:"2g" }} {{ x }}; {{ day|date }}; '
        '{{ day|date:"SHORT_DATE_FORMAT" }}; {{ day|date:"SHORT_DAY_FORMAT" }}'
    )
    text = page.render(Context({"n": 4550, "x": 1234.5, "day": date(2027, 1, 11)}))
    assert text == "4,550 1,234.50 1234.5; 11 de enero de 2027; 11/01/2027; 11 ene"
    assert percent(10.61, 2) == "10.61%"


@pytest.mark.parametrize("asked", ["es", "es-MX", "es-419", "es-ES,en;q=0.5"])
def test_any_spanish_browser_gets_it(client, world, asked):
    assert '<html lang="es">' in client.get("/accounts/login/", headers={"accept-language": asked}).text


def test_djangos_messages_give_way_to_ours(spanish):
    class Form(forms.Form):
        seats = forms.IntegerField()
        code = forms.CharField(max_length=2)

    assert Form({"seats": "x", "code": "ABC"}).errors == {
        "seats": ["Escriba un número entero."],
        "code": ["Escriba como máximo 2 caracteres (tiene 3)."],
    }


def test_djangos_messages_are_still_djangos():
    with translation.override("fr"):
        texts = [text for text in catalogue.DJANGOS if isinstance(text, str)]
        assert not [text for text in texts if translation.gettext(text) == text]


def test_history_names_runs_and_releases_in_the_readers_language(spanish):
    lines = [("run", "Run 13"), ("release", "Release 3"), ("room", "Run 13")]
    titles = [_title_of(Change(kind=kind, label=label)) for kind, label in lines]
    assert titles == ["Ejecución 13", "Versión 3", "Run 13"]


@pytest.mark.parametrize(("first", "then", "name"), [("es", "en", "Salones"), ("en", "es", "Rooms")])
def test_the_default_space_keeps_the_language_of_its_first_import(first, then, name):
    with translation.override(first):
        data = data_of({"rooms": "room,capacity\nA,30\n", "courses": "course,lectures\nX,1\n"})
    added = replace(data.rooms[0], code="B", type="lab", space="")
    with translation.override(then):
        data = derive_spaces(replace(data, rooms=(*data.rooms, added), courses=()))
        assert [room.space for room in data.rooms] == [name, "lab"]
        data = derive_spaces(replace(data, rooms=(replace(data.rooms[0], type="x"), replace(added, type=""))))
    assert [room.space for room in data.rooms] == [name, name]


# The template of the first release, filled in. The first row of each sheet is its headers.
OLD_TEMPLATE = {
    "ciclo": ["nombre|primer día|último día|zona horaria|días", "P|2027-01-11|2027-05-07|UTC|lun;mar;mié"],
    "periodos": ["inicio|fin", "07:00|08:00", "08:00|09:00", "09:00|10:00"],
    "salones": [
        "salón|edificio|capacidad|tipo|características|espacio|compartido",
        "101|A|40|Aula|rampa||no",
    ],
    "cursos": [
        "curso|nombre|facultad|tipo de salón|estudiantes|clases|bloques|profesores|grupos|asignatura|"
        "parte de|componente|semanas|patrón|otros códigos|lugar",
        "CAL1-A|Cálculo I|Ingeniería|Aula|35|2|1+1|P1|1A|CAL1|||impares||MAT101|",
    ],
    "profesores": ["profesor|nombre|correo", "P1|María Pérez|maria@example.edu"],
    "no disponible": ["tipo|código|día|desde|hasta|nivel", "profesor|P1|lun|07:00|08:00|prohibido"],
    "solicitudes": ["curso|profesor|salón|característica|motivo", "CAL1-A|P1||rampa|"],
    "límites": ["tipo|código|límite|valor|peso", "profesor|P1|max_in_a_row|2|7"],
    "relaciones": ["relación|miembros|valor|peso", "different_days|CAL1-A||9"],
}


def workbook(sheets):
    return {"t.xlsx": xlsx_bytes({name: [row.split("|") for row in rows] for name, rows in sheets.items()})}


@pytest.mark.parametrize("language", ["en", "es"])
def test_the_old_template_reads_as_the_new_one_does(language):
    tables = [table for name, table in TABLES.items() if name != "patterns"]
    new = {
        name: ["|".join(column.split("|")[1] for column in columns)]
        + [row.replace("profesor", "docente").replace("prohibido", "no disponible") for row in rows[1:]]
        for (name, *columns), rows in zip(tables, OLD_TEMPLATE.values(), strict=True)
    }
    with translation.override(language):
        data = data_of(workbook(OLD_TEMPLATE))
        assert data == data_of(workbook(new))
    (course,), (room,), (person,) = data.courses, data.rooms, data.professors
    assert (course.subject, course.professors, course.also[0].code) == ("CAL1", ("P1",), "MAT101")
    assert (len(data.periods), room.capacity, person.marks[0].level) == (3, 40, "forbidden")
    assert (data.limits[0].weight, data.relations[0].weight) == (7, 9)


@pytest.mark.parametrize("words", ["Aula,Facultad,Profesores", "Salón,Facultad,Docentes"])
def test_a_downloaded_week_reads_in_old_words_and_new(words):
    week = (
        f"Día,Inicio,Fin,Curso,Nombre,{words},Grupos\nMiércoles,07:00,09:00,C1,Cálculo,A1,Ing,Ana Ruiz,1A\n"
    )
    data = data_of({"semana": week}, capacity=30)
    (course,) = data.courses
    assert (data.rooms[0].code, course.professors, course.groups) == ("A1", ("Ana Ruiz",), ("1A",))


def test_a_requests_date_has_no_capital():
    rows = [{"filed_at": date(2026, 12, 25)}]
    with translation.override("es"):
        assert RequestTable(rows, None).rows[0].get_cell("filed_at") == "25 dic 2026"
