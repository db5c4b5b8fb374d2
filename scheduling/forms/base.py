"""The forms that every editing page uses."""

import re
import unicodedata
from collections.abc import Collection
from functools import partial
from typing import Any

from django import forms
from django.db import IntegrityError, models
from django.urls import reverse
from django.utils.html import format_html, format_html_join
from django.utils.translation import gettext as _

from accounts.models import User
from accounts.search import fold
from scheduling.domain import duplicates, saving
from scheduling.domain.errors import Refused
from scheduling.exchange.likeness import COMPARED, Thing
from scheduling.forms.ticks import tick_for

# What word processors and web pages leave in copied text. Two codes would look alike and differ.
UNSEEN = re.compile("[\xad\u200b\u200e\u200f\u202a-\u202e\u2060\u2066-\u2069\ufeff]")
GAPS = re.compile(r"[\s\x01-\x1f\x7f-\x9f]+")


def one_line(text: str) -> str:
    return GAPS.sub(" ", unicodedata.normalize("NFC", UNSEEN.sub("", text))).strip()


def spelled_as(text: str, known: Collection[str]) -> str:
    """A room with “Projector” would never answer a request for “projector”."""
    return text if text in known else min((name for name in known if fold(name) == fold(text)), default=text)


class VersionedForm(forms.Form):
    """Tells the second of two people who edit one thing, without losing their typing."""

    seen = forms.IntegerField(widget=forms.HiddenInput, required=False)

    def full_clean(self) -> None:
        """Tidies what was typed or pasted into one-line boxes. A stored value that was left alone stays."""
        if self.is_bound:
            self.data = self.data.copy()  # type: ignore[attr-defined]
            for name, field in self.fields.items():
                text = self.data.get(key := self.add_prefix(name))
                is_line = isinstance(field.widget, forms.TextInput | forms.EmailInput)
                if is_line and isinstance(text, str) and text != self.initial.get(name):
                    self.data[key] = one_line(text)
        super().full_clean()

    def commit(self, user: User) -> bool:
        """Save if valid. Otherwise the form holds the errors, ready to be shown again."""
        if not self.is_valid():
            return False
        try:
            self.store(user)
        except saving.Conflict as conflict:
            self.data[self.add_prefix("seen")] = conflict.version  # type: ignore[index]
            advice = _("Your entries are still below. Save again to replace theirs, or leave to keep them.")
            self.add_error(None, f"{conflict} {advice}")
        except Refused as refusal:
            self.add_error(None, str(refusal))
        except IntegrityError:
            # Foreign keys are checked at commit, after every check of the form's.
            self.add_error(None, _("Something chosen here was just deleted. Check the form and save again."))
        return not self.errors

    def store(self, user: User) -> None:
        raise NotImplementedError


class EditForm(forms.ModelForm, VersionedForm):
    """Saves one row, with history. For a new thing of a term, pass `instance=Model(term=term)`."""

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["seen"].initial = getattr(self.instance, "version", None) if self.instance.pk else None

    def commit(self, user: User) -> bool:
        if self.instance.pk is None and self.is_bound and self["seen"].data:
            # It was opened on a stored row. See scheduling.views.editing.
            self.add_error(None, _("This was deleted while you were editing it. Save to add it again."))
            self.data[self.add_prefix("seen")] = ""  # type: ignore[index]
            return False
        if (kind := self.instance._meta.model_name) not in COMPARED or not self.is_valid():
            return super().commit(user)
        kept = duplicates.merged_into(self.instance.term, kind, self.instance.code)
        if kept not in (None, self.initial.get("code")) and not user.is_admin:
            text = _("This code was merged into %(code)s, so only an admin can use it again.")
            self.add_error("code", text % {"code": kept})
            return False
        twins = self._new_twins(kind, user)
        if twins and not self._told_apart(kind, twins):
            return False
        # A coordinator's word saves it, but the office still gets to see the pair.
        if (saved := super().commit(user)) and twins and user.is_admin:
            duplicates.set_differing(self.instance.term, kind, [(self.instance.pk, t.pk) for t in twins])
        return saved

    def _new_twins(self, kind: str, user: User) -> list[Any]:
        """Those that it looks like only since this edit: an older pair must not stand in the way."""
        stored = type(self.instance).objects.filter(pk=self.instance.pk).first()
        if stored and Thing.of(kind, stored) == Thing.of(kind, self.instance):
            return []
        twins = duplicates.near_matches(self.instance, user)
        known = duplicates.near_matches(stored, user) if stored and twins else []
        return [twin for twin in twins if twin not in known]

    def _told_apart(self, kind: str, twins: list[Any]) -> bool:
        """Otherwise it asks. The tick names those that were shown, so it answers for no other."""
        keys = " ".join(sorted(str(twin.pk) for twin in twins))
        self.fields["differs"] = tick_for(keys, label=_("This is a different one"), required=False)
        self.order_fields(["differs"])
        if self["differs"].data:
            return True
        url = partial(reverse, "form_for", args=[self.instance.term.slug, kind])
        links = ((url(query={"code": twin.code}), twin) for twin in twins)
        names = format_html_join(", ", '<a class="alert-link" href="{}">{}</a>', links)
        text = _("This looks like {names}, which the term has already. If it is the same, use that one.")
        self.add_error(None, format_html(text, names=names))
        return False

    def clean_code(self) -> str:
        code = self.cleaned_data["code"]
        others = type(self.instance).objects.filter(term=self.instance.term).exclude(pk=self.instance.pk)
        if others.filter(code=code).exists():
            raise forms.ValidationError(_("The code “%(code)s” is already in use.") % {"code": code})
        return code

    def store(self, user: User) -> None:
        saving.save(self.instance, user, version=self.cleaned_data["seen"], links=self.links())

    def links(self) -> dict[str, list[models.Model]]:
        names = (field.name for field in self.instance._meta.many_to_many)
        return {name: self.cleaned_data[name] for name in names if name in self.cleaned_data}
