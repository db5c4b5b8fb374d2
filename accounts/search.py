"""Searching without accents or case. Users need it too, so it lives below scheduling."""

import unicodedata
from typing import Any

from django.db import models


def fold(text: str) -> str:
    """Without accents or case, for searching and matching."""
    if text.isascii():
        return text.lower()
    return "".join(c for c in unicodedata.normalize("NFKD", text) if not unicodedata.combining(c)).casefold()


class SearchField(models.TextField):
    """The model's SEARCHED fields without accents or case. `bulk_update` and `update` do not fill it."""

    def pre_save(self, model_instance: Any, add: bool) -> str:
        text = fold(" ".join(getattr(model_instance, name) for name in model_instance.SEARCHED))
        setattr(model_instance, self.attname, text)
        return text
