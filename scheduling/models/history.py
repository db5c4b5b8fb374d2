"""Who changed what."""

from django.conf import settings
from django.db import models
from django.utils.translation import gettext_lazy as _

from scheduling.models.base import SearchField
from scheduling.models.campus import Faculty
from scheduling.models.term import Term


class Change(models.Model):
    class Action(models.TextChoices):
        CREATED = "created", _("Added")
        CHANGED = "changed", _("Changed")
        DELETED = "deleted", _("Deleted")

    SEARCHED = ("label",)

    term = models.ForeignKey(Term, models.CASCADE, null=True, related_name="changes")
    faculty = models.ForeignKey(Faculty, models.SET_NULL, null=True, related_name="+")
    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.SET_NULL, null=True, related_name="+")
    at = models.DateTimeField(auto_now_add=True)
    # The model's name and key rather than a relation, because history outlives what it is about.
    kind = models.CharField(max_length=40)
    object_id = models.BigIntegerField()
    label = models.TextField()
    action = models.CharField(max_length=10, choices=Action)
    # {field: [old, new]}, or {field: None} for a private field.
    values = models.JSONField(default=dict)
    search = SearchField(default="")
    # The key of the first of the lines that are undone together. See scheduling.domain._steps.
    step = models.BigIntegerField(null=True, db_index=True)
    undo = models.JSONField(null=True)
    # The key of the line that this one undid.
    undoes = models.BigIntegerField(null=True, db_index=True)

    class Meta:
        ordering = ["-pk"]
        indexes = [models.Index(fields=["kind", "object_id"])]

    def __str__(self) -> str:
        return self.label
