"""An empty workbook to fill in, with its headers in the user's language and a sheet of help."""

from collections.abc import Collection

from django.utils.translation import get_language, gettext_lazy
from django.utils.translation import gettext as _

from scheduling.exchange.sheets import xlsx_bytes
from scheduling.exchange.tabular.schema import SCHEMAS
from scheduling.exchange.tabular.titles import title
from solver.rule_names import LimitName, RelationName

# Headers are read by the importer, so the Spanish ones are fixed here rather than translated.
# For each table: its Spanish name, and each column's name, Spanish name and example.
TABLES = {
    "term": (
        "ciclo",
        "name|nombre|Spring 2027",
        "first_day|primer día|2027-01-11",
        "last_day|último día|2027-05-07",
        "time_zone|zona horaria|America/Mexico_City",
        "days|días|Mon;Tue;Wed;Thu;Fri",
    ),
    "periods": ("módulos del día", "start|inicio|07:00", "end|fin|08:30"),
    "rooms": (
        "salones",
        "room|salón|101",
        "building|edificio|A",
        "capacity|cupo|40",
        "type|tipo|lab",
        "features|características|projector;step-free",
        "space|espacio|",
        "shared|compartido|no",
    ),
    "courses": (
        "cursos",
        "course|curso|CAL1-A",
        "name|nombre|Cálculo I",
        "faculty|facultad|Ingeniería",
        "room_type|tipo de salón|lab",
        "students|estudiantes|35",
        "lectures|clases|4",
        "blocks|bloques|2+2",
        "professors|docentes|P1;P2",
        "groups|grupos|1A;1B",
        "subject|clave de materia|CAL1",
        "part_of|parte de|CAL1-A",
        "kind|componente|lab",
        "weeks|semanas|1-8",
        "pattern|patrón|MWF 50",
        "also|otras claves|MAT101;ING101",
        "place|lugar|",
    ),
    "professors": ("docentes", "professor|docente|P1", "name|nombre|María Núñez", "email|correo|"),
    "unavailable": (
        "no disponible",
        "kind|tipo|professor",
        "code|clave|P1",
        "day|día|Mon;Wed",
        "from|desde|07:00",
        "to|hasta|12:00",
        "level|nivel|forbidden",
    ),
    "room_requests": (
        "solicitudes",
        "course|curso|CAL1-A",
        "professor|docente|P1",
        "room|salón|101",
        "feature|característica|step-free",
        "reason|motivo|",
    ),
    "patterns": (
        "patrones",
        "pattern|patrón|MWF 50",
        "days|días|Mon;Wed;Fri",
        "start|inicio|09:00",
        "end|fin|09:50",
    ),
    "limits": (
        "límites",
        "kind|tipo|professor",
        "code|clave|P1",
        "limit|límite|max_in_a_row",
        "value|valor|4",
        "weight|ponderación|hard",
    ),
    "relations": (
        "relaciones",
        "relation|relación|before",
        "members|miembros|CAL1-A;CAL1-LAB",
        "value|valor|",
        "weight|ponderación|should",
    ),
}
ADVICE = (
    gettext_lazy("Fill in the sheets that you need, and leave the others empty."),
    gettext_lazy("A room needs its code and seats. A course needs its code, and its lectures or blocks."),
    gettext_lazy("A pattern has a row for each of its times. A course with a pattern needs no blocks."),
    gettext_lazy("Weeks are blank for the whole term, or odd, even, odd or even, 1-8, or 1;3;5-7."),
    gettext_lazy("A limit with no code is for everybody of its kind. Its value counts periods, or days."),
    gettext_lazy("The weight of a limit or a relation is hard, should, or the cost of breaking it."),
    gettext_lazy("Separate several professors, groups or days in a cell with “;”."),
    gettext_lazy("A blank cell clears a value that the term already has. To keep it, delete the column."),
)


def template_bytes(tables: Collection[str] = TABLES) -> bytes:
    spanish = (get_language() or "").startswith("es")
    sheets: dict[str, list[list[str]]] = {}
    guide = [[_("Sheet"), _("Column"), _("Meaning"), _("Example")]]
    for table, (other_name, *lines) in TABLES.items():
        if table in tables:
            name = other_name if spanish else table
            columns = [line.split("|") for line in lines]
            sheets[name] = [[column[spanish] for column in columns]]
            guide += [[name, column[spanish], title(column[0], table), column[2]] for column in columns]
    guide += [[], *([str(line)] for line in ADVICE)]
    for table, names in (("limits", LimitName), ("relations", RelationName)):
        if table in tables:
            guide.append([f"{SCHEMAS[table].title}: {', '.join(names)}"])
    return xlsx_bytes(sheets | {"ayuda" if spanish else "help": guide})
