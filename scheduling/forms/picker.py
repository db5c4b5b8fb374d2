"""Search-as-you-type for one or many of thousands of rows. A page holds only the chosen ones."""

from collections.abc import Callable
from typing import Any

from django import forms
from django.db.models import Model, QuerySet
from django.template.loader import render_to_string
from django.urls import reverse
from django.utils.safestring import SafeString, mark_safe
from django.utils.translation import gettext_lazy as _

from scheduling.domain.duplicates import near_matches, rows_of
from scheduling.exchange.data import CODE_LENGTH
from scheduling.exchange.likeness import COMPARED, Thing, alike
from scheduling.forms._naming import OTHER
from scheduling.forms.base import one_line
from scheduling.models import Term

NEW = "new:"
MAX_CHOSEN = 500


def is_key(value: str) -> bool:
    """Whether text from a request can be given to the database as a primary key."""
    return value.isascii() and value.isdigit() and len(value) < 19


class Picker(forms.Select):
    """A select of the chosen rows, which static/js/picker.js turns into a combobox."""

    def __init__(self, field: "PickerField", url: str, create_label: str) -> None:
        super().__init__()
        self.field, self.url, self.create_label = field, url, create_label
        # Added when nothing matches, if the search leaves some rows out.
        self.why_nothing = ""
        # Shown while nothing is chosen. If that is a choice too, it says what the choice means.
        self.placeholder = ""

    def render(self, name: str, value: Any, attrs: Any = None, renderer: Any = None) -> SafeString:
        context = {
            "name": name,
            "attrs": self.build_attrs(self.attrs, attrs),
            "chosen": [(row.pk or key, row) for key, row in self.field.rows(value).items() if row],
            "picker": self,
        }
        return mark_safe(render_to_string("parts/picker.html", context))

    def value_from_datadict(self, data: Any, files: Any, name: str) -> Any:
        return data.getlist(name) if hasattr(data, "getlist") else data.get(name)

    def value_omitted_from_data(self, data: Any, files: Any, name: str) -> bool:
        return False


class PickerField(forms.Field):
    """Cleans to a row or None; with `many`, to a list of rows.

    `url` answers `?q=` with scheduling.views.workspace.choices.choices_response. With `create`, typed
    text that matches nothing can be chosen too, and cleans to the unsaved row that `create` makes of it.
    `create_label` offers that, with {text} where the text goes.
    """

    default_error_messages = {"gone": _("One of these no longer exists. Check the choice and save again.")}

    def __init__(
        self,
        queryset: QuerySet[Any],
        url: str,
        *,
        many: bool = False,
        create: Callable[[str], Model] | None = None,
        create_label: str = "",
        **options: Any,
    ) -> None:
        super().__init__(**options)
        self.queryset, self.many, self.create = queryset, many, create
        self.widget = Picker(self, url, create_label)

    def rows(self, value: Any) -> dict[str, Model | None]:
        """The row of each chosen key, in order, or None where there is none."""
        keys = _keys(value)[:MAX_CHOSEN]
        found = {str(row.pk): row for row in self.queryset.filter(pk__in=[k for k in keys if is_key(k)])}
        return {key: found.get(key) or self._new(key) for key in keys}

    def _new(self, key: str) -> Model | None:
        text = one_line(key.partition(":")[2].replace("\0", ""))
        is_new = key.startswith((NEW, OTHER)) and text
        return self.create(text[:CODE_LENGTH]) if self.create and is_new else None

    def to_python(self, value: Any) -> Any:
        chosen = self.rows(value)
        rows = list(chosen.values())
        if None in rows:
            raise forms.ValidationError(self.error_messages["gone"])
        if len(_keys(value)) > MAX_CHOSEN:
            raise forms.ValidationError(_("Choose at most %(count)s.") % {"count": MAX_CHOSEN})
        _refuse_unseen_twins(chosen)
        return rows if self.many else next(iter(rows), None)

    def has_changed(self, initial: Any, data: Any) -> bool:
        return set(_keys(initial)) != set(_keys(data))


def _refuse_unseen_twins(chosen: dict[str, Any]) -> None:
    """The list offers near matches first, but one may have been added since, or be in this same box."""
    new = {key: row for key, row in chosen.items() if row.pk is None and row._meta.model_name in COMPARED}
    for at, (key, row) in enumerate(new.items()):
        kind = row._meta.model_name
        # Whoever has this very code is taken in its place.
        if key.startswith(OTHER) or rows_of(row.term, kind).filter(code=row.code).exists():
            continue
        earlier = (other for other in list(new.values())[:at] if other.code != row.code)
        twins = [other for other in earlier if alike(kind, Thing.of(kind, row), Thing.of(kind, other))]
        if twins := twins or near_matches(row, None):
            text = _("“%(text)s” looks like %(names)s. Remove it and type it again, to choose from the list.")
            raise forms.ValidationError(text % {"text": row, "names": ", ".join(map(str, twins))})


def _keys(value: Any) -> list[str]:
    values = value if isinstance(value, list | tuple | QuerySet) else [value]
    return list(dict.fromkeys(str(getattr(item, "pk", item)) for item in values if item not in (None, "")))


def term_picker(term: Term, kind: str, **options: Any) -> PickerField:
    """Over the term's rows of one `kind`: professor, group, subject, room or course."""
    return PickerField(getattr(term, f"{kind}s").all(), reverse("choices", args=[term.slug, kind]), **options)
