"""What the editable models share."""

from django.db import models
from django.utils.translation import gettext_lazy as _

from accounts.search import SearchField
from scheduling.exchange.data import CODE_LENGTH, Mark
from scheduling.wording.notes import course_title


class Editable(models.Model):
    """`version` rises with each edit, so that a form opened before one can tell."""

    SEARCHED: tuple[str, ...] = ()

    version = models.PositiveIntegerField(default=0, editable=False)
    search = SearchField(editable=False, default="")

    class Meta:
        abstract = True


class Marked(models.Model):
    """Forbidden and avoided periods, as [day, start, end, level] lists."""

    marks = models.JSONField(_("availability"), default=list, blank=True)

    class Meta:
        abstract = True

    def get_marks(self) -> tuple[Mark, ...]:
        return tuple(Mark(*mark) for mark in self.marks)


class Coded(Editable):
    """Something of a term that is known by a code."""

    SEARCHED: tuple[str, ...] = ("code", "name")

    term = models.ForeignKey("scheduling.Term", models.CASCADE, related_name="%(class)ss", editable=False)
    code = models.CharField(_("code"), max_length=CODE_LENGTH)

    class Meta:
        abstract = True
        ordering = ["code"]
        constraints = [
            models.UniqueConstraint(fields=["term", "code"], name="%(class)s_code_unique"),
            models.CheckConstraint(condition=~models.Q(code=""), name="%(class)s_code_given"),
        ]

    def __str__(self) -> str:
        return course_title(self.code, getattr(self, "name", ""))
