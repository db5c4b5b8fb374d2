"""Choosing the two to merge, and between their values."""

from typing import Any

from django import forms
from django.utils.text import capfirst
from django.utils.translation import gettext as _

from scheduling.domain.entry import merging
from scheduling.forms.picker import term_picker
from scheduling.models import Term

_KEPT, _GONE = "kept", "gone"


class TwoForm(forms.Form):
    """A link may name only one of them, and then nothing is wrong yet."""

    def __init__(self, query: Any, term: Term, kind: str) -> None:
        is_sent = "gone" in query or "chosen" in query
        super().__init__(query if is_sent else None, initial={"kept": query.get("kept")})
        self.fields["kept"] = term_picker(term, kind, label=_("Keep"), help_text=_("Its code stays."))
        self.fields["gone"] = term_picker(
            term, kind, label=_("Its duplicate"), help_text=_("All that it has goes to the one above.")
        )

    def clean(self) -> None:
        if not self.errors and self.cleaned_data["kept"] == self.cleaned_data["gone"]:
            self.add_error("gone", _("Choose two different ones."))


class MergeForm(forms.Form):
    def __init__(self, data: Any, kept: Any, gone: Any) -> None:
        super().__init__(data)
        for name in merging.conflicts(kept, gone):
            self.fields[name] = forms.ChoiceField(
                label=capfirst(kept._meta.get_field(name).verbose_name),
                choices=[(_KEPT, _shown(kept, name)), (_GONE, _shown(gone, name))],
                initial=_KEPT,
                widget=forms.RadioSelect,
            )

    def taken(self) -> list[str]:
        return [field.name for field in self if field.value() == _GONE]


def _shown(item: Any, name: str) -> str:
    value = getattr(item, name)
    if name == "email" and item.email_by:
        return _("%(address)s, which %(typist)s gave") % {"address": value, "typist": item.email_by}
    if isinstance(value, bool):
        return _("Yes") if value else _("No")
    return _("None: only admins") if value is None else str(value)
