"""From choosing files, through their preview, to their import.

It all happens in the request, so an import needs no worker and never waits for one.
"""

from collections.abc import Callable
from dataclasses import replace
from functools import wraps
from itertools import zip_longest
from typing import Any
from uuid import UUID

from django.contrib import messages
from django.core.exceptions import PermissionDenied
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import ngettext
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST

from accounts._matching import finder
from accounts.access import SignedIn, View, allow
from accounts.models import Role
from scheduling.domain import rights
from scheduling.domain.errors import Refused
from scheduling.domain.importing import matchings, uploads
from scheduling.domain.importing.exporting import fet_omissions
from scheduling.domain.importing.plans import ImportPlan, summary
from scheduling.exchange.preview import count_lines, describe
from scheduling.exchange.tabular.faults import MAX_FAULTS
from scheduling.forms.files import AnswersForm, SheetForm, UploadForm
from scheduling.forms.mending import MendingForm
from scheduling.models import Term
from scheduling.models.imports import Upload
from scheduling.tables.files import PreviewTable
from scheduling.views.access import term_view
from scheduling.views.lists import list_page
from scheduling.wording.names import error_text
from solver.errors import InputError


@term_view(Role.ADMIN, Role.COORDINATOR)
def files(request: SignedIn, term: Term) -> HttpResponse:
    faculties = [] if request.user.is_admin else list(rights.open_faculties(request.user, term))
    is_open = request.user.is_admin or bool(faculties)
    if request.method == "POST" and not is_open:
        raise PermissionDenied
    omissions = fet_omissions(term) if request.user.is_admin else []
    return _choose(
        request, term, "files/files.html", faculties=faculties, is_open=is_open, omissions=omissions
    )


@allow(Role.ADMIN)
def term_upload(request: SignedIn) -> HttpResponse:
    return _choose(request, None, "files/new_term.html")


def _choose(request: SignedIn, term: Term | None, template: str, **context: Any) -> HttpResponse:
    form = UploadForm(request.POST, request.FILES) if request.method == "POST" else UploadForm()
    if form.is_valid():
        answers = matchings.recall(form.source, request.user)
        upload = uploads.keep(form.contents, request.user, term, answers)
        for number, table in enumerate(form.source.tables, start=1):
            if table.is_unsure and table.sheet.label not in answers.tables:
                return redirect("upload_sheet", upload.uid, number)
        return redirect("upload", upload.uid)
    return render(request, template, {"term": term, "form": form, **context})


def upload_view(view: Callable[..., HttpResponse]) -> View:
    """For the user who uploaded, until it is imported. The view gets the Upload in place of its uid."""

    @allow(Role.ADMIN, Role.COORDINATOR)
    @never_cache
    @wraps(view)
    def wrapper(request: SignedIn, uid: UUID, **kwargs: Any) -> HttpResponse:
        upload = get_object_or_404(Upload.objects.select_related("term", "user"), uid=uid, user=request.user)
        if upload.term is None and not request.user.is_admin:
            raise PermissionDenied
        if upload.imported and upload.term:
            messages.info(request, _("These files have been imported."))
            return redirect("term_home", upload.term.slug)
        request.term = upload.term  # type: ignore[attr-defined]
        try:
            return view(request, upload, **kwargs)
        except Refused as refusal:
            messages.error(request, str(refusal))
        except InputError as error:
            messages.error(request, error_text(error))
        return _start(upload)

    return wrapper


def _start(upload: Upload) -> HttpResponse:
    return redirect("files", upload.term.slug) if upload.term else redirect("term_upload")


@upload_view
def preview(request: SignedIn, upload: Upload) -> HttpResponse:
    is_browsing = request.method == "GET" and bool(request.GET)
    plan = uploads.shown_plan(upload) if is_browsing else uploads.plan_of(upload)
    if "forget" in request.POST:
        uploads.forget_answers(upload)
        return redirect("upload", upload.uid)
    posted = request.POST if request.method == "POST" else None
    form, mending = AnswersForm(plan, posted), MendingForm(plan, posted)
    if form.is_valid() and mending.is_valid():
        return _answer(request, upload, plan, form, mending)
    lines = describe(plan.differences, plan.reading.origins, plan.reading.data)
    if query := request.GET.get("q"):
        finds = finder(query)
        lines = [
            line for line in lines if finds(f"{line.kind} {line.code} {getattr(line.change.new, 'name', '')}")
        ]
    return list_page(
        request,
        "files/preview.html",
        PreviewTable(lines),
        upload=upload,
        plan=plan,
        summary=summary(plan),
        form=form,
        mending=mending,
        sheets=list(zip_longest(plan.source.tables, plan.accounts)),
        faults=plan.reading.faults,
        more_faults=len(plan.reading.faults) >= MAX_FAULTS,
        counts=list(count_lines(plan.differences)),
    )


def _answer(
    request: SignedIn, upload: Upload, plan: ImportPlan, form: AnswersForm, mending: MendingForm
) -> HttpResponse:
    """Import only what the preview showed."""
    unchanged = request.POST.get("seen") == plan.digest
    answers = mending.updated(form.updated())
    if "as_written" in request.POST:
        answers = replace(answers, mended={}, skipped={})
    if answers != plan.answers:
        uploads.settle(upload, plan.source, answers, plan.reading.asks_capacity)
    if "skip_all" in request.POST:
        uploads.skip_wrong_rows(upload)
    if "mend" in request.POST:
        return redirect(reverse("upload", args=[upload.uid], fragment="faults"))
    if "import" not in request.POST:
        return redirect("upload", upload.uid)
    seen, changes_preview = plan, form.changes_preview or mending.has_changed()
    if answers != plan.answers and not changes_preview:
        plan = uploads.plan_of(upload)
    # Weeks count from the term's first day.
    if changes_preview or _weeks(plan) != _weeks(seen):
        messages.info(request, _("Your answers changed the preview. Check it, then press Import again."))
        return redirect("upload", upload.uid)
    if plan.reading.faults:
        return redirect("upload", upload.uid)
    try:
        if not unchanged:
            raise Refused(_("The term has changed since the preview. Check it again before you import."))
        uploads.finish(upload, plan)
    except Refused as refusal:
        messages.warning(request, str(refusal))
        return redirect("upload", upload.uid)
    messages.success(request, " ".join([_("The files were imported."), summary(plan)]))
    if count := sum(len(table.skipped) for table in plan.source.tables):
        text = ngettext("%(count)s row was skipped.", "%(count)s rows were skipped.", count)
        messages.warning(request, text % {"count": count})
    term = Term.objects.get(pk=Upload.objects.values_list("term", flat=True).get(pk=upload.pk))
    return redirect("files" if upload.term else "term_home", term.slug)


def _weeks(plan: ImportPlan) -> dict[str, str]:
    return {course.code: course.weeks for course in plan.reading.data.courses}


@upload_view
def sheet(request: SignedIn, upload: Upload, number: int) -> HttpResponse:
    source = uploads.source_of(upload)
    if source.converted or not 1 <= number <= len(source.tables):
        raise Http404
    table = source.tables[number - 1]
    form = SheetForm(table, request.POST if request.method == "POST" else None)
    if form.is_valid():
        form.update(answers := uploads.answers_of(upload))
        if form.reshaped and form.cleaned_data["table"]:
            uploads.answer(upload, answers)
            return redirect("upload_sheet", upload.uid, number)
        uploads.settle(upload, source, answers)
        return redirect("upload", upload.uid)
    return render(request, "files/sheet.html", {"upload": upload, "sheet": table, "form": form})


@upload_view
@require_POST
def discard(request: SignedIn, upload: Upload) -> HttpResponse:
    upload.delete()
    return _start(upload)
