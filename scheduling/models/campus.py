"""Faculties, which outlast terms, and the rooms of a term."""

from django.conf import settings
from django.db import models
from django.utils.translation import gettext_lazy as _

from scheduling.exchange.data import CODE_LENGTH, NAME_LENGTH
from scheduling.models.base import Coded, Editable, Marked
from scheduling.models.term import Term


class Department(Editable):
    SEARCHED = ("name",)

    name = models.CharField(_("name"), max_length=NAME_LENGTH, unique=True)

    class Meta:
        verbose_name = _("department")
        ordering = ["name"]

    def __str__(self) -> str:
        return self.name


class Faculty(Editable):
    SEARCHED = ("name",)

    name = models.CharField(_("name"), max_length=NAME_LENGTH, unique=True)
    department = models.ForeignKey(
        Department,
        models.SET_NULL,
        null=True,
        blank=True,
        related_name="faculties",
        verbose_name=_("department"),
    )
    coordinators = models.ManyToManyField(
        settings.AUTH_USER_MODEL, blank=True, related_name="faculties", verbose_name=_("coordinators")
    )

    class Meta:
        verbose_name = _("faculty")
        verbose_name_plural = _("faculties")
        ordering = ["name"]

    def __str__(self) -> str:
        return self.name


class Submission(models.Model):
    """Where a faculty stands in a term. No row means that it has not submitted."""

    term = models.ForeignKey(Term, models.CASCADE, related_name="submissions", editable=False)
    faculty = models.ForeignKey(Faculty, models.CASCADE, related_name="submissions", editable=False)
    submitted_at = models.DateTimeField(_("submitted"), null=True, blank=True)
    submitted_by = models.ForeignKey(
        settings.AUTH_USER_MODEL,
        models.SET_NULL,
        null=True,
        blank=True,
        related_name="+",
        verbose_name=_("submitted by"),
    )
    # Entry stays open for this faculty while it is closed for the term.
    reopened = models.BooleanField(_("open by exception"), default=False)

    class Meta:
        verbose_name = _("submission")
        constraints = [models.UniqueConstraint(fields=["term", "faculty"], name="submission_once")]

    def __str__(self) -> str:
        return f"{self.faculty}, {self.term}"


class Space(Coded):
    SEARCHED = ("code",)

    class Meta(Coded.Meta):
        verbose_name = _("space")


class Room(Coded, Marked):
    SEARCHED = ("code", "building", "type")

    building = models.CharField(_("building"), max_length=CODE_LENGTH, blank=True)
    capacity = models.PositiveIntegerField(_("seats"))
    type = models.CharField(_("type"), max_length=CODE_LENGTH, blank=True)
    features = models.JSONField(_("features"), default=list, blank=True)
    space = models.ForeignKey(Space, models.RESTRICT, related_name="rooms", verbose_name=_("space"))
    shared = models.BooleanField(_("holds several classes at once"), default=False)

    class Meta(Coded.Meta):
        verbose_name = _("room")
