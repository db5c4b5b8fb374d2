"""What a piece of text in a grid or its title is, as far as its own words show."""

import re
from collections.abc import Collection
from difflib import SequenceMatcher
from functools import lru_cache

from scheduling.exchange.likeness import same_words_key
from scheduling.exchange.tabular import cells
from scheduling.exchange.tabular.schema import squash
from scheduling.wording.names import fold

GROUP, ROOM, PROFESSOR, NAME, CODE = "group", "room", "professor", "name", "code"
WEEKS, COMPONENT = "weeks", "component"
OWNERS = (GROUP, ROOM, PROFESSOR)
DITTOS = ('"', "''", "”", "〃", "↓", "→", "idem", "ídem", "cont.", "(cont.)")

_GROUP = r"grupos?|gpo|groups?|grp|secci[oó]n|section|paralelo|comisi[oó]n|divisi[oó]n"
_ROOM = r"aula|sal[oó]n|sala|room|classroom|rm"
# A subject may be called so too.
_VENUE = r"lab|laboratorio|laboratory|taller|auditorio|auditorium|gimnasio|gym|cancha|edificio|edif|hall"
_PROFESSOR = r"profesora?|professor|profr?a?|docente|maestr[oa]|catedr[aá]tic[oa]|teacher|instructor|lecturer"
_HONORIFIC = rf"{_PROFESSOR}|mtr[oa]|dra?|mrs?|miss"
_DEGREE = r"lic|licda|ing|arq|ms|psic|biol|q\.?f\.?b|m\. ?(?:en )?[a-z]|c\. ?p"
LABELS = {
    GROUP: _GROUP,
    ROOM: rf"{_ROOM}|lugar|location|venues?",
    PROFESSOR: rf"(?:nombre del? )?(?:{_PROFESSOR})(?:e?s| ?\(a\)|/a)?|imparte",
    NAME: r"(?:nombre de (?:la )?)?(?:materias?|asignaturas?)|subjects?|course|unidad de aprendizaje|ramo",
    CODE: r"clave|c[oó]digo|code|cve|siglas?|abrev(?:iatura)?",
}


def _pattern(text: str) -> re.Pattern[str]:
    return re.compile(text, re.IGNORECASE)


_LABELLED = {role: _pattern(rf"(?:{words})\.?(?: ?: ?(.*))?") for role, words in LABELS.items()}
_NUMBERED = r"\b\.? ?(?:n[oº°]\.? ?|# ?)?(?=\S*\d|\w\b)"
_NAMED_GROUP = _pattern(rf"(?:{_GROUP}){_NUMBERED}(.+)")
_NUMBERED_ROOM = _pattern(rf"(?:{_ROOM}|{_VENUE}){_NUMBERED}\S+(?: \S{{1,4}})?")
_PLAIN_ROOM = _pattern(rf"(?:{_ROOM})\b.+")
_ANY_VENUE = _pattern(rf"(?:{_VENUE})\b.*")
_TITLED = _pattern(rf"(?:{_HONORIFIC})(?:\. ?| (?!del? |en ))\w.*")
_TITLE_WORD = _pattern(rf"(?=\w{{6}})(?:{_PROFESSOR}) (?!del? |en )\w.*")
_GRADUATE = _pattern(rf"(?:{_DEGREE})\. ?\w.*")
_PREFIXES = {
    GROUP: _pattern(rf"^(?:{_GROUP})\b\.? ?(?=.)"),
    ROOM: _pattern(rf"^(?:{_ROOM})\b\.? ?(?:n[oº°]\.? ?(?=\d)|# ?)?(?=.)"),
    PROFESSOR: _pattern(rf"^(?:(?:{_HONORIFIC}|{_DEGREE})(?:\. ?| ))+(?=.)"),
}
# Where a room or a professor begins in the middle of a line.
INLINE = _pattern(
    rf"(?<=\S),? (?=(?:{_ROOM}|{_GROUP}){_NUMBERED}|(?:profr?a?|mtr[oa]|dra?)\. "
    rf"|(?:{'|'.join(LABELS.values())}):)"
)
SUBJECT_CODE = re.compile(r"[A-Z]{2,4} \d{3,4}[A-Z]?|[A-ZÑ]{1,6}[-.]?\d{2,6}[A-Z]?(?:-\w{1,3})?|\d{3,8}")
GROUP_CODE = _pattern(r"(?:[a-z]{2,5}[- ]?)?\d{1,2}(?:[°º]|er|ro|do|to|mo|vo|no)?[-. ]{0,2}\"?[a-z]\"?")
# G1 is a group.
ROOM_CODE = re.compile(r"(?![Gg])[A-Za-z]{1,2}[-. ]?\d+")
_WEEKS = _pattern(
    r"(?:semanas? )?(?:im)?pares|semanas? (?:im)?par|(?:odd|even)(?: weeks?)?"
    r"|(?:semanas?|weeks?) \d[\d ,atoy-]*"
)
_COMPONENT = re.compile(
    r"teoria|teo|practicas?|laboratorio|lab|lecture|lec|tutorial|catedra|clas|ayud(antia)?"
)
_BREAK = re.compile(
    r"(hora)?(receso|recreo|descanso|comida|almuerzo|colacion|refrigerio)\d{0,8}"
    r"|(lunch|coffee|tea|short)?(break|lunch|recess)\d{0,8}"
)
_NO_CLASS = re.compile(
    rf"|x|{_BREAK.pattern}|(hora)?libre\d{{0,8}}|sinclases?|free(period)?|noclass|disponible|vacio|n[ad]n?"
)
_LEVEL = re.compile(r"\b([ivx]{1,4}|\d+|[a-d])$")
_ALIKE, _MOST_SPELLINGS = 0.8, 8
_COMMON_NAMES = """
    adriana alberto alejandra alejandro alicia ana andrea andres antonio beatriz carlos carmen claudia daniel
    david diana diego eduardo elena enrique fernando francisco gabriel gabriela guadalupe hector hugo isabel
    jaime javier jesus jorge jose juan julia laura leticia lucia luis manuel maria mario marta martha miguel
    monica oscar pablo patricia pedro rafael raul ricardo roberto rosa sandra sergio silvia sofia teresa
    veronica victor aguilar alvarez castillo castro chavez cruz diaz fernandez flores garcia gomez gonzalez
    gutierrez hernandez jimenez lopez martinez mendoza morales moreno munoz nunez ortiz pena perez ramirez
    ramos reyes rivera rodriguez rojas romero ruiz sanchez silva soto torres vargas vazquez james jane john
    mary michael robert sarah susan william brown davis johnson jones lee miller smith taylor wilson
"""
_NAMES = frozenset(_COMMON_NAMES.split())


def label_of(text: str) -> str:
    """What a header such as “Aula” or “Profesor:” announces."""
    role, value = labelled(text) if len(text) < 40 else ("", "")
    return "" if value else role


def labelled(text: str) -> tuple[str, str]:
    """The role and the value of “Aula: 12”."""
    for role, pattern in _LABELLED.items():
        if found := pattern.fullmatch(text):
            return role, found[1] or ""
    return "", text


@lru_cache(maxsize=1 << 12)
def role_of(text: str, is_named: bool) -> tuple[str, str]:
    """With its value. Until a subject `is_named`, “Taller 2” and “Ing. Civil” may be that subject."""
    role, value = labelled(text)
    if role and value:
        return role, value
    if found := _NAMED_GROUP.fullmatch(text):
        return GROUP, found[1]
    if _PLAIN_ROOM.fullmatch(text) and (is_named or _NUMBERED_ROOM.fullmatch(text)):
        return ROOM, text
    if _TITLED.fullmatch(text):
        return PROFESSOR, text
    if _WEEKS.fullmatch(text):
        return WEEKS, text
    if is_named and (_ANY_VENUE.fullmatch(text) or cells.is_online(text) or text.startswith("http")):
        return ROOM, text
    if is_named and (_GRADUATE.fullmatch(text) or cells.is_nobody(text)):
        return PROFESSOR, text
    return "", text


def is_doubtful_title(text: str) -> bool:
    """“Teacher Training” and “Maestra Xóchitl” begin alike."""
    return _TITLE_WORD.fullmatch(text) is not None and not is_person(text) and not labelled(text)[0]


def is_numbered_room(text: str) -> bool:
    return _NUMBERED_ROOM.fullmatch(text) is not None


def is_component(text: str) -> bool:
    return _COMPONENT.fullmatch(squash(text)) is not None


def is_break(text: str) -> bool:
    return len(text) < 60 and _BREAK.fullmatch(squash(text)) is not None


def is_no_class(text: str) -> bool:
    """A break, a free hour or a dash."""
    return len(text) < 60 and _NO_CLASS.fullmatch(squash(text)) is not None


def is_token(text: str) -> bool:
    """Whether it is a code of some kind, and no words."""
    is_short = len(text) <= 16 and not re.search(r"[^\W\d]{5}|[a-z]{3} | [^\W\d]{3}", text)
    return (is_short and any(map(str.isdigit, text))) or SUBJECT_CODE.fullmatch(text) is not None


def is_person(text: str) -> bool:
    has_initial = re.match(r"[A-Z]\. ?\w|\w+, \w+\.?$", text) is not None
    return has_initial or not _NAMES.isdisjoint(re.findall(r"\w+", fold(text[:100])))


@lru_cache(maxsize=1 << 12)
def key_of(role: str, text: str) -> str:
    """The same for “Aula 12” and “12”, for “1° A” and “1A”, and for “Dra. Ruiz, Ana” and “Ana Ruiz”."""
    bare = _PREFIXES[role].sub("", text) if role in _PREFIXES else text
    words = re.findall(r"[^\W_]+|[+#]", fold(re.sub("[°º]", " ", bare)))
    if role == PROFESSOR:
        # Mtro. Paz is not Mtra. Paz.
        return " ".join(same_words_key(bare[:200]) or words) if words[1:] else squash(text)
    # Rooms 1.12 and 11.2 differ.
    return re.sub(r"(?<!\d) | (?!\d)", "", " ".join(words))


def room_word(text: str) -> str:
    """The “aula” of “Aula 12”."""
    found = re.match(rf"(?:{_ROOM})\b", text, re.IGNORECASE)
    word = fold(found[0]) if found else ""
    return "room" if word == "rm" else word


def are_alike(names: Collection[str]) -> bool:
    """Whether these may be spellings of one subject's name. “Physics I” and “Physics II” are not."""
    keys = [key_of(NAME, name[:100]) for name in names]
    levels = {found[0] if (found := _LEVEL.search(fold(name)[-20:])) else "" for name in names}
    if len(keys) > _MOST_SPELLINGS or len(levels) > 1:
        return False
    return all(SequenceMatcher(None, keys[0], key).ratio() >= _ALIKE for key in keys[1:])


def listed(groups: str) -> list[str]:
    """The groups of “1A, 1B y 1C”."""
    found = re.split(r" ?[,;/+&] ?| (?:y|and) ", groups)
    return found if all(is_token(group) or len(group) == 1 for group in found) else [groups]
