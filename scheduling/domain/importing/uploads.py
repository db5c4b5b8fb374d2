"""Keeping uploaded files while their user reads the preview."""

from collections.abc import Collection, Sequence
from dataclasses import asdict
from datetime import timedelta
from pathlib import PurePosixPath

from django.db import transaction
from django.utils import timezone
from django.utils.translation import get_language

from accounts.models import User
from scheduling.domain import rights
from scheduling.domain.gc_pause import collector_paused
from scheduling.domain.importing import matchings
from scheduling.domain.importing.plans import ImportPlan, apply_import, plan_import
from scheduling.exchange.bad_rows import skip_bad_rows
from scheduling.exchange.reading import Source, open_files
from scheduling.exchange.sources.sheet import File
from scheduling.exchange.tabular.schema import RECORD_TABLES
from scheduling.exchange.tabular.tables import Answers
from scheduling.models import Term
from scheduling.models.imports import Upload, UploadedFile

# Uploads may hold student records and the reasons of requests, so none is kept for long.
LIFETIME = timedelta(days=1)
KEPT_PER_USER = 5
REMEMBERED_ROWS = 200_000

_latest: dict[object, ImportPlan] = {}


@transaction.atomic
def keep(files: Sequence[File], user: User, term: Term | None, answers: Answers) -> Upload:
    older = Upload.objects.filter(user=user).order_by("-pk").values_list("pk", flat=True)[KEPT_PER_USER - 1 :]
    Upload.objects.filter(pk__in=list(older)).delete()
    upload = Upload.objects.create(user=user, term=term, answers=asdict(answers))
    for name, content in files:
        UploadedFile.objects.create(upload=upload, name=name, content=content)
    return upload


def answers_of(upload: Upload) -> Answers:
    return Answers(**upload.answers)


def answer(upload: Upload, answers: Answers) -> None:
    upload.answers = asdict(answers)
    Upload.objects.filter(pk=upload.pk).update(answers=upload.answers)


def settle(upload: Upload, source: Source, answers: Answers, rooms: Collection[str] = ()) -> None:
    """For this upload, and for the next with these headers: the files may well be mended before an import."""
    answer(upload, answers)
    matchings.remember(source, answers, upload.user, rooms)


@collector_paused()
def skip_wrong_rows(upload: Upload) -> None:
    source, answers = source_of(upload), answers_of(upload)
    skip_bad_rows(source, answers, lambda: plan_import(source, answers, upload.term, upload.user).reading)
    answer(upload, answers)


def forget_answers(upload: Upload) -> None:
    answer(upload, Answers())
    matchings.forget(source_of(upload), upload.user)


@collector_paused()
def source_of(upload: Upload) -> Source:
    files = [File(file.name, bytes(file.content)) for file in upload.files.order_by("pk")]
    return open_files(files, PurePosixPath(files[0].name).stem if files else "", answers_of(upload))


@collector_paused()
def plan_of(upload: Upload) -> ImportPlan:
    key = _key(upload)
    _latest.clear()
    plan = plan_import(source_of(upload), answers_of(upload), upload.term, upload.user)
    tables = plan.source.tables
    is_small = sum(len(table.sheet.rows) for table in tables) <= REMEMBERED_ROWS
    if is_small and not any(table.name in RECORD_TABLES for table in tables):
        _latest[key] = plan
    return plan


def shown_plan(upload: Upload) -> ImportPlan:
    """For paging, sorting and searching a preview: this process's latest plan, if it still holds."""
    return _latest.get(_key(upload)) or plan_of(upload)


def _key(upload: Upload) -> object:
    term, user = upload.term, upload.user
    reach = frozenset(rights.open_faculties(user, term)) if term and not user.is_admin else None
    return (
        upload.uid,
        repr(upload.answers),
        term and (term.revision, term.draft_revision),
        reach,
        get_language(),
    )


def finish(upload: Upload, plan: ImportPlan) -> None:
    """Of two clicks, the one that claims the upload imports it."""
    mine = Upload.objects.filter(pk=upload.pk)
    with transaction.atomic():
        if mine.filter(imported=False).update(imported=True):
            mine.update(term=apply_import(plan))
            UploadedFile.objects.filter(upload=upload).delete()
            _latest.clear()
    matchings.remember_import(plan)


def forget_old() -> None:
    old = Upload.objects.filter(at__lt=timezone.now() - LIFETIME)
    # Looking first takes no write lock on SQLite.
    if old.exists():
        old.delete()
