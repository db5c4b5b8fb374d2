"""Files that wait between their upload and their import, and what was answered about earlier ones."""

import uuid

from django.conf import settings
from django.db import models

from scheduling.models.term import Term


class Upload(models.Model):
    """It is its user's alone. Without a term it makes one."""

    uid = models.UUIDField(default=uuid.uuid4, unique=True, editable=False)
    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.CASCADE, related_name="+")
    term = models.ForeignKey(Term, models.CASCADE, null=True, related_name="+")
    at = models.DateTimeField(auto_now_add=True)
    # Fields of scheduling.exchange.tabular.tables.Answers.
    answers = models.JSONField(default=dict)
    # The row outlives its files, so that a second click on "Import" finds out what the first did.
    imported = models.BooleanField(default=False)

    def __str__(self) -> str:
        return str(self.uid)


class UploadedFile(models.Model):
    """In the database, because the next request may reach another machine."""

    upload = models.ForeignKey(Upload, models.CASCADE, related_name="files")
    name = models.CharField(max_length=255)
    content = models.BinaryField()

    def __str__(self) -> str:
        return self.name


class Matching(models.Model):
    """What was answered about a sheet with certain headers. Without a user it is the office's."""

    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.CASCADE, null=True, related_name="+")
    # A digest, since a row that is taken for the header may hold anything.
    headers = models.CharField(max_length=64, db_index=True)
    answers = models.JSONField(default=dict)

    def __str__(self) -> str:
        return self.headers
