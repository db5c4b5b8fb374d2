"""The tables of a term, their columns, and what English and Spanish files call them."""

import re
from dataclasses import dataclass
from functools import cached_property

from django.utils.functional import Promise
from django.utils.translation import gettext_lazy as _

from scheduling.exchange.data import DAY_CODES, THINGS, TermData, columns_of
from scheduling.exchange.tabular import synonyms as also
from scheduling.exchange.tabular._words import words_of

# A header is looked for this far down, below any titles.
HEADER_ROWS = 30


DAY_COLUMNS = (*DAY_CODES, *(f"{day}_{part}" for part in ("end", "room") for day in DAY_CODES))
# The rest of a professor's name, where the column of professors has only the surname.
NAME_PARTS = ("surname_2", "given_name")


def squash(text: str) -> str:
    """A header without case, accents, spaces, punctuation or little words."""
    return "".join(words_of(text))


def loosely(text: str) -> str:
    """“No. of students (expected)” is “students”."""
    words = words_of(re.sub(r"\(.*\)|[º°]", " ", text[:100]))
    return "".join(word for word in words if word not in also.FILLERS)


@dataclass(frozen=True)
class Schema:
    """`columns` maps each column to its other names, the likeliest first.

    `required` holds a group of columns for each need; one column of each group must be there.
    """

    name: str
    title: Promise
    other_names: str
    columns: dict[str, str]
    required: tuple[str, ...]

    @cached_property
    def names(self) -> set[str]:
        return {squash(self.name), *self.other_names.split()}

    @cached_property
    def headers(self) -> dict[str, list[str]]:
        return {
            column: [] if column in (*DAY_COLUMNS, *NAME_PARTS) else [squash(column), *others.split()]
            for column, others in self.columns.items()
        }


REQUEST = {
    "course": also.COURSE,
    "professor": also.PROFESSOR,
    "room": also.ROOM,
    "feature": also.FEATURES,
    "reason": "motivo razon",
    "status": "estado",
    "comment": "comentario",
    "binding": "must obligatoria obligatorio vinculante",
}
_OF_A_RULE = {
    "value": "valor",
    "weight": "peso ponderacion penalizacion costo",
    "times": "horarios horas",
    "skip_forbidden": "omitirprohibidos omiteprohibidos omitirnodisponibles omitenodisponibles",
}

SCHEMAS = {
    schema.name: schema
    for schema in (
        Schema(
            "term",
            _("Term"),
            "semester semestre periodoacademico periodoescolar periodolectivo ciclo cicloescolar",
            {
                "name": also.NAME,
                "first_day": "primerdia startdate fechainicio inicio",
                "last_day": "ultimodia enddate fechafin fin",
                "time_zone": "zonahoraria",
                "days": "dias",
                "day_parts": "partesdia",
            },
            ("first_day last_day time_zone days name",),
        ),
        Schema(
            "periods",
            _("Periods"),
            "periodos franjas horas modulosdia",
            {"start": also.START, "end": also.END, "time": also.TIME},
            ("start time", "end time"),
        ),
        Schema(
            "holidays",
            _("Holidays"),
            "festivos feriados diasfestivos asuetos",
            {"date": "fecha day dia", "name": also.NAME},
            ("date",),
        ),
        Schema(
            "rules",
            _("Rule settings"),
            "reglas configuracion configuracionreglas ajustes ajustesreglas rulesettings",
            {
                "setting": "ajuste configuracion parametro rule regla",
                "value": "valor weight peso ponderacion penalizacion",
            },
            ("setting", "value"),
        ),
        Schema(
            "rooms",
            _("Rooms"),
            "room salones aulas salas classrooms",
            {
                "room": f"{also.ROOM} {also.CODE} name nombre ambiente codigoambiente",
                "building": also.BUILDING,
                "capacity": f"{also.CAPACITY} cupo cap size butacas sillas",
                "type": f"tipo roomtype {also.ROOM_TYPE}",
                "features": also.FEATURES,
                "space": "espacio",
                "shared": "compartido compartida aulacompartida",
            },
            ("room",),
        ),
        Schema(
            "patterns",
            _("Patterns"),
            "pattern patron patrones meetingpatterns timepatterns patroneshorario",
            {
                "pattern": f"patron meetingpattern name nombre {also.CODE}",
                "days": f"day {also.DAY}",
                "start": also.START,
                "end": also.END,
                "time": also.TIME,
                "penalty": "penalizacion cost costo",
            },
            ("pattern", "days", "start time", "end time"),
        ),
        Schema(
            "distant_buildings",
            _("Distant buildings"),
            "edificioslejanos edificiosdistantes",
            {"building": also.BUILDING, "far_from": "lejos"},
            ("building", "far_from"),
        ),
        Schema(
            "courses",
            _("Courses"),
            "course cursos secciones sections",
            {
                "course": f"{also.COURSE} {also.CODE}",
                "name": also.COURSE_NAME,
                "faculty": also.FACULTY,
                "space": "espacio",
                "room_type": f"{also.ROOM_TYPE} tipo type",
                "students": f"{also.STUDENTS} lugares",
                "lectures": "clases lecciones sesiones horas hours horassemanales horassemana weeklyhours "
                "hoursweek lecturesweek clasessemana",
                "blocks": "bloques",
                **also.TEACHING,
                "groups": also.GROUPS,
                "subject": f"{also.SUBJECT} clave",
                "min_days": "minimumdays diasminimos minimodias",
                "needs_room": "necesitasalon necesitaaula requieresalon requiereaula",
                "counted": "contado",
                "section": also.SECTION,
                "part_of": "parte parent parentcourse cursopadre",
                "kind": f"component tipoparte {also.COMPONENT}",
                "weeks": also.WEEKS,
                "pattern": "patron",
                "also": f"tambien othercodes otroscodigos otrasclaves {also.CROSS_LIST}",
                "also_names": "othernames otrosnombres",
                "place": "lugar link enlace",
                "with_parent": "simultanea simultaneo mismahora",
                "tags": "tag etiquetas etiqueta",
            },
            ("course",),
        ),
        Schema(
            "professors",
            _("Professors"),
            f"profesores docentes maestros teachers professor {also.PROFESSOR}",
            {
                "professor": f"{also.PROFESSOR} {also.CODE} claveprofesor clavedocente professorid",
                "name": f"{also.NAME} fullname nombrecompleto nombreprofesor nombredocente",
                "email": "correo correoelectronico mail",
                "max_days": "diasmaximos maximodias",
            },
            ("professor",),
        ),
        Schema(
            "groups",
            _("Groups"),
            "grupos",
            {"group": f"grupo {also.CODE}", "name": also.NAME, "derived": "derivado"},
            ("group",),
        ),
        Schema(
            "subjects",
            _("Subjects"),
            "asignaturas materias",
            {"subject": f"subjectcode {also.CODE} {also.SUBJECT}", "name": f"{also.NAME} materia asignatura"},
            ("subject",),
        ),
        Schema(
            "faculties",
            _("Faculties"),
            "facultades departments departamentos",
            {"faculty": also.FACULTY, "department": "departamento"},
            ("faculty", "department"),
        ),
        Schema(
            "unavailable",
            _("Unavailable periods"),
            "unavailability nodisponible nodisponibles nodisponibilidad indisponibilidad "
            "horasnodisponibles horariosnodisponibles periodosnodisponibles "
            "modulosnodisponibles unavailableperiods",
            {
                "kind": "tipo type clase",
                "code": also.CODE,
                "day": also.DAY,
                "from": f"{also.START} de",
                "to": f"{also.END} a",
                "time": also.TIME,
                "level": "nivel",
                "professor": also.PROFESSOR,
                "group": "grupo",
                "room": also.ROOM,
            },
            ("kind professor group room", "day"),
        ),
        Schema(
            "room_requests",
            _("Approved room requests"),
            "requests solicitudes solicitudessalon solicitudesaula peticiones",
            REQUEST,
            ("course", "room feature"),
        ),
        Schema(
            "pending_requests",
            _("Room requests not yet approved"),
            "solicitudespendientes solicitudessalonpendientes pendingroomrequests",
            REQUEST,
            ("course", "room feature"),
        ),
        Schema(
            "limits",
            _("Limits"),
            "limites",
            {
                "kind": "tipo type",
                "code": also.CODE,
                "limit": "limite",
                **_OF_A_RULE,
                "tag": "etiqueta",
                "then_tag": "etiquetasiguiente",
            },
            # Without the column of codes, each row would pass for one about everybody.
            ("kind", "code", "limit", "value"),
        ),
        Schema(
            "relations",
            _("Relations"),
            "relaciones",
            {"relation": "relacion", "members": "miembros courses cursos", **_OF_A_RULE},
            ("relation", "members"),
        ),
        Schema(
            "prerequisites",
            _("Prerequisites"),
            "prerrequisitos prerequisitos requisitos seriacion",
            {
                "subject": also.SUBJECT,
                "requires": "requiere prerequisite prerequisites prerrequisito requisito prerrequisitos "
                "prerequisito seriacion seriadacon materiaprevia antecedente materiaantecedente",
            },
            ("subject", "requires"),
        ),
        Schema(
            "transcripts",
            _("Transcripts"),
            "kardex historial historiales expedientes",
            {"student": also.STUDENT, "subject": f"{also.SUBJECT} passed subjectpassed aprobada"},
            ("student", "subject"),
        ),
        Schema(
            "enrolments",
            _("Enrolments"),
            "enrollments inscripciones preinscripciones matriculas",
            {"student": also.STUDENT, "course": also.COURSE, "waived": "dispensa dispensado"},
            ("student", "course"),
        ),
        Schema(
            "pins",
            _("Pins"),
            "fijos fijados asignacionesfijas",
            {
                "course": also.COURSE,
                "block": also.BLOCK,
                "day": also.DAY,
                "start": f"{also.START} hora time",
                "room": also.ROOM,
                "end": also.END,
                "weeks": also.WEEKS,
            },
            ("course", "day room"),
        ),
        Schema(
            "draft",
            _("A timetable"),
            "borrador",
            {
                "nrc": also.NRC,
                "course": "curso coursecode courseid codigocurso clavecurso coursesection courselisting",
                "section": also.SECTION,
                "section_2": "",
                "name": also.COURSE_NAME,
                "subject": f"{also.SUBJECT_CODE} subj {also.CODE} {also.SUBJECT}",
                "number": also.NUMBER,
                "day": also.DAY,
                "meetings": "schedule daystimes daysandtimes daytime diahora diayhora horadia meetingpattern "
                "meetingpatterns meetingdaystimes diasyhorarios diayhorario",
                "time": also.TIME,
                "start": also.START,
                "end": also.END,
                "duration": "duracion length",
                "status": also.STATUS,
                "first_day": "startdate begindate fechainicio fechaini",
                "last_day": "enddate fechafin fechatermino",
                "dates": "date fechas fecha daterange meetingdates",
                "room": f"{also.ROOM} {also.ROOM_IN_BUILDING} facilid facilityid instalacion location "
                "where lugar ubicacion ambiente rooms locations locationname salones aulas salas",
                "lab": "laboratorio laboratory",
                "building": also.BUILDING,
                "capacity": also.CAPACITY,
                **also.TEACHING,
                **dict.fromkeys(NAME_PARTS, ""),
                "groups": also.GROUPS,
                "programme": also.PROGRAMME,
                "semester": also.SEMESTER,
                "term": also.TERM,
                "faculty": also.FACULTY,
                "students": f"act actual {also.STUDENTS} cup",
                "block": also.BLOCK,
                "weeks": also.WEEKS,
                "component": f"{also.COMPONENT} kind type tipo",
                "also": also.CROSS_LIST,
                "room_type": also.ROOM_TYPE,
                "mode": "modalidad modality instructionmode instructionalmethod deliverymode",
                "link": "url enlace liga meetinglink",
                **dict.fromkeys(DAY_COLUMNS, ""),
            },
            (
                "course nrc name subject",
                " ".join(("day", "meetings", *DAY_CODES)),
                " ".join(("time", "start", "meetings", *DAY_CODES)),
            ),
        ),
        Schema(
            "offer",
            _("Courses offered, without times"),
            "",
            {
                "nrc": also.NRC,
                "course": "curso coursecode courseid codigocurso clavecurso",
                "section": also.SECTION,
                "section_2": "",
                "name": also.COURSE_NAME,
                "subject": f"{also.SUBJECT_CODE} subj {also.CODE} {also.SUBJECT}",
                "number": also.NUMBER,
                "groups": also.GROUPS,
                "programme": also.PROGRAMME,
                "semester": also.SEMESTER,
                **also.TEACHING,
                **dict.fromkeys(NAME_PARTS, ""),
                "hours": also.HOURS,
                "theory": also.THEORY,
                "practice": also.PRACTICE,
                "lab_hours": "hl horaslaboratorio horaslab labhours",
                "blocks": "bloques distribucion",
                "students": f"{also.STUDENTS} lugares",
                "component": f"{also.COMPONENT} kind type tipo",
                "room_type": also.ROOM_TYPE,
                "faculty": also.FACULTY,
                "term": also.TERM,
                "status": also.STATUS,
            },
            ("name subject course nrc", "hours theory practice lab_hours blocks"),
        ),
    )
}
# The tables whose rows are dataclasses. A declared column is listed above only to give it other names.
DECLARED = {"term": TermData, **{table: kind for table, kind in THINGS.items() if columns_of(kind)}}
for _table, _kind in DECLARED.items():
    SCHEMAS[_table].columns.update({n: "" for n in columns_of(_kind) if n not in SCHEMAS[_table].columns})
KNOWN_HEADERS = {name for schema in SCHEMAS.values() for names in schema.headers.values() for name in names}
RECORD_TABLES = ("transcripts", "enrolments")
